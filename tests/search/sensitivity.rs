//! Iteration finds more, and stays with its query.

use std::collections::BTreeSet;

use crate::support::Scratch;
use crate::{DEMO, random_protein, rows};

#[test]
fn later_rounds_find_a_yeast_globin_from_a_human_one() {
    // Yeast's flavohemoglobin.
    const YHB1: &str = "P39676";
    let scratch = Scratch::new();
    let finds = |rounds: u32| {
        let table = scratch
            .psifer(&format!("{DEMO} --evalue 1e-5 --rounds {rounds}"))
            .ok();
        rows(&table).iter().any(|row| row[1] == YHB1)
    };
    assert_eq!([finds(1), finds(3)], [false, true]);
}

#[test]
fn close_relatives_of_biased_queries_stay_on_top_for_five_rounds() {
    let scratch = Scratch::new();
    let run = scratch.psifer("search -q fixtures/biased/queries.fa -d fixtures/biased/database.fa --rounds 5 --dbsize 178000000");
    assert!(!run.stderr.contains("drift"), "{}", run.stderr);
    let (table, database) = (run.ok(), scratch.read("fixtures/biased/database.fa"));
    for query in ["P35637", "P09493", "P02699", "P02795", "P12931"] {
        let label = format!(" close to {query}");
        let close: BTreeSet<_> = database
            .lines()
            .filter_map(|line| line.strip_prefix('>')?.strip_suffix(&label))
            .collect();
        let mut ranking: Vec<_> = rows(&table)
            .iter()
            .filter(|row| row[0] == query)
            .map(|row| row[1])
            .collect();
        ranking.dedup();
        assert!(!close.is_empty());
        assert_eq!(
            ranking[..close.len()]
                .iter()
                .copied()
                .collect::<BTreeSet<_>>(),
            close,
            "{query}"
        );
    }
}

#[test]
fn a_biased_query_aligns_with_its_close_relative_from_end_to_end() {
    let flags = "-d fixtures/biased/database.fa --rounds 1 --format table,qseqid,qcovhsp";
    let table = Scratch::new()
        .psifer(&format!("search -q fixtures/biased/queries.fa {flags}"))
        .ok();
    let fus = rows(&table).into_iter().find(|row| row[0] == "P35637");
    assert!(fus.unwrap()[1].parse::<u32>().unwrap() > 90, "{table}");
}

#[test]
fn a_profile_of_strangers_gets_a_warning() {
    let scratch = Scratch::new();
    scratch
        .psifer(&format!("{DEMO} --out-dir run --write a3m"))
        .ok();
    let globins = scratch.read("run/P68871.a3m");
    let stranger = format!(">stranger\n{}\n{globins}", random_protein(1, 147));
    scratch.write("stranger.a3m", stranger);
    let warns = |alignment| {
        let run = scratch.psifer(&format!(
            "search --profile {alignment} -d fixtures/demo/database.fa"
        ));
        run.stderr.contains("the profile drifted")
    };
    assert_eq!(["run/P68871.a3m", "stranger.a3m"].map(warns), [false, true]);
}

#[test]
fn each_part_of_the_forward_method_can_be_switched_off() {
    let scratch = Scratch::new();
    let whole = scratch
        .psifer(&format!("{DEMO} --rounds 2 --inclusion 50"))
        .ok();
    for part in [
        "ends",
        "composition",
        "low-complexity",
        "neighbours",
        "column-gaps",
        "guard",
    ] {
        assert_ne!(
            scratch
                .psifer(&format!(
                    "{DEMO} --rounds 2 --inclusion 50 --without {part}"
                ))
                .ok(),
            whole,
            "{part}"
        );
    }
    let retired = scratch.psifer(&format!(
        "{DEMO} --rounds 2 --inclusion 50 --without posterior,softening"
    ));
    assert_eq!(retired.stderr.matches("changes nothing").count(), 2);
    assert_eq!(retired.ok(), whole);
    scratch
        .psifer(&format!("{DEMO} --without ends --method psiblast"))
        .fails(2, "--without needs");
}
