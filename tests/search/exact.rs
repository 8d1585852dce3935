//! No filter, group or crowd of relatives hides a target that holds the query.

use crate::support::Scratch;
use crate::{METHODS, fasta, mutant, random_protein, rows};

/// Builds a database that is large enough to be grouped and filtered. Gives its members' letters.
fn grouped_database(scratch: &Scratch) -> Vec<String> {
    let representatives = (0..6000).map(|seed| random_protein(seed, 400));
    let members: Vec<_> = (0..40)
        .map(|seed| mutant(&random_protein(seed, 400)[2..], seed, 0.35))
        .collect();
    scratch.write(
        "d.fa",
        fasta("r", representatives) + &fasta("m", members.iter().cloned()),
    );
    scratch.psifer("makedb d.fa -o d.psdb").ok();
    let info = scratch.psifer("info d.psdb").ok();
    let groups = info
        .lines()
        .find_map(|line| line.strip_prefix("groups"))
        .unwrap();
    assert!(groups.trim().parse::<u32>().unwrap() < 6020, "{info}");
    members
}

#[test]
fn a_piece_of_a_groups_member_finds_it_first() {
    let scratch = Scratch::new();
    let members = grouped_database(&scratch);
    let exact = |(number, it): (usize, &String)| it[100..108 + number].to_owned();
    let inexact = |(seed, it): (usize, &String)| mutant(&it[100..140], seed as u64, 0.15);
    let grafted =
        |(seed, it): (usize, &String)| random_protein(9000 + seed as u64, 200) + &it[100..130];
    for (kind, piece) in [&exact as &dyn Fn(_) -> _, &inexact, &grafted]
        .into_iter()
        .enumerate()
    {
        scratch.write("q.fa", fasta("m", members.iter().enumerate().map(piece)));
        let table = scratch
            .psifer("search -q q.fa -d d.psdb --rounds 1 --max-hits 1")
            .ok();
        let found = rows(&table)
            .iter()
            .filter(|row| row[0] == row[1] && row[10].parse::<f64>().unwrap() < 0.1)
            .count();
        assert_eq!(found, members.len(), "kind {kind}: {table}");
    }
}

#[test]
fn a_forced_target_is_included_though_the_filters_drop_it() {
    let scratch = Scratch::new();
    grouped_database(&scratch);
    scratch.write("q.fa", random_protein(7000, 200));
    scratch.write("ids", "r77\nm5\n");
    for method in METHODS {
        let flags = format!(
            "--rounds 1 --method {method} --out-dir {method} --write a3m --include-ids ids"
        );
        scratch
            .psifer(&format!("search -q q.fa -d d.psdb {flags}"))
            .ok();
        let a3m = scratch.read(&format!("{method}/Query_1.a3m"));
        assert!(
            a3m.contains(">r77\n") && a3m.contains(">m5\n"),
            "{method}: {a3m}"
        );
    }
}

#[test]
fn a_query_stays_in_its_own_report_when_the_profile_prefers_its_relatives() {
    let scratch = Scratch::new();
    let ancestor = random_protein(1, 300);
    let query = mutant(&ancestor, 999, 0.4);
    scratch.write("q.fa", format!(">q\n{query}\n"));
    scratch.write(
        "d.fa",
        fasta("d", (0..200).map(|seed| mutant(&ancestor, seed, 0.15))) + &scratch.read("q.fa"),
    );
    for method in METHODS {
        let table = scratch
            .psifer(&format!(
                "search -q q.fa -d d.fa --max-hits 5 --evalue 1e-5 --method {method}"
            ))
            .ok();
        let targets: Vec<_> = rows(&table).iter().map(|row| row[1]).collect();
        assert!(
            targets.len() == 5 && targets.contains(&"q"),
            "{method}: {table}"
        );
    }
}

#[test]
fn a_homopolymer_finds_itself() {
    let scratch = Scratch::new();
    scratch.write("q.fa", format!(">q\n{}\n", "Q".repeat(70)));
    let table = scratch.psifer("search -q q.fa -d q.fa --evalue 1e-5").ok();
    assert_eq!(rows(&table)[0][..4], ["q", "q", "100.000", "70"]);
}
