//! The files for structure predictors, on the made-up proteins of `fixtures/complexes/`.

use std::collections::BTreeSet;

use super::support::Scratch;
use super::{records, snapshot};

const DATABASE: &str = "fixtures/complexes/database.fa";

/// A folder with the record `x`, of these chains, in `q.fa`.
fn project(chains: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("q.fa", record(&scratch, "x", chains));
    scratch
}

fn record(scratch: &Scratch, id: &str, chains: &str) -> String {
    let trimer = records(&scratch.read("fixtures/complexes/query.fa"))[0]
        .1
        .clone();
    let chain = |letter: u8| trimer.split(':').nth(usize::from(letter - b'A')).unwrap();
    format!(
        ">{id}\n{}\n",
        Vec::from_iter(chains.bytes().map(chain)).join(":")
    )
}

/// ColabFold's file for `q.fa`, from a fresh folder.
fn colabfold(scratch: &Scratch, flags: &str) -> String {
    let _ = std::fs::remove_dir_all(scratch.path("run"));
    (scratch.psifer(&format!(
        "search -q q.fa --out-dir run --write colabfold {flags}"
    )))
    .ok();
    scratch.read("run/x.colabfold.a3m")
}

/// The entries of each paired row, such as `A031 B031 -`.
fn pairs(a3m: &str) -> Vec<String> {
    let titles = a3m
        .lines()
        .filter(|it| it.starts_with(">") && it.contains('\t'));
    let entry = |title: &str| {
        title
            .split('|')
            .nth(2)
            .map_or("-", |it| &it[..4])
            .to_owned()
    };
    let entries = |titles: &str| Vec::from_iter(titles.split('\t').map(entry)).join(" ");
    titles.skip(1).map(entries).collect()
}

/// The partners that all of the species 1 to 12 have, by the fixture's README.
fn trimers() -> BTreeSet<String> {
    let copies = (1..=12).map(|it| (it, 1)).chain((1..=4).map(|it| (it, 2)));
    let entries = |(species, copy)| ["A", "B", "C"].map(|it| format!("{it}{species:02}{copy}"));
    copies.map(|it| entries(it).join(" ")).collect()
}

#[test]
fn every_pair_is_right_by_taxids_and_by_mnemonics() {
    let scratch = project("ABC");
    let dimers = [
        "A181 B181 -",
        "A241 B241 -",
        "A131 - C131",
        "A191 - C191",
        "- B141 C141",
        "- B201 C201",
    ];
    let database = scratch.read(DATABASE);
    scratch.write("mnemonics.fa", database.replace(" OX=", " NO="));
    scratch.write("taxids.fa", database.replace("_SP", "-SP"));
    for database in ["mnemonics.fa", "taxids.fa"] {
        let greedy = pairs(&colabfold(&scratch, &format!("-d {database}")));
        assert_eq!(BTreeSet::from_iter(greedy[..16].to_vec()), trimers());
        assert!(greedy[12..16].iter().all(|pair| pair.ends_with('2')));
        assert_eq!(
            BTreeSet::from_iter(greedy[16..].iter().map(String::as_str)),
            dimers.into()
        );
        let complete = colabfold(&scratch, &format!("-d {database} --pairing complete"));
        assert_eq!(pairs(&complete), greedy[..16]);
    }
}

#[test]
fn identical_chains_are_counted_and_every_row_spans_the_distinct_ones() {
    for (chains, head, width, paired) in [
        ("ABA", "#70,90\t2,1\n>101\t102\n", 160, 18),
        ("CC", "#60\t2\n>101\n", 60, 0),
        ("B", "#90\t1\n>101\n", 90, 0),
    ] {
        let a3m = colabfold(&project(chains), &format!("-d {DATABASE}"));
        assert!(a3m.starts_with(head), "{a3m}");
        assert_eq!(pairs(&a3m).len(), paired);
        let columns = |row: &str| row.chars().filter(|it| !it.is_lowercase()).count();
        assert!(
            a3m.lines()
                .skip(2)
                .step_by(2)
                .all(|row| columns(row) == width)
        );
    }
}

#[test]
fn a_database_without_taxa_gets_a_warning_where_there_is_something_to_pair() {
    for (chains, is_warned) in [("AB", true), ("AA", false)] {
        let search =
            "search -q q.fa -d fixtures/complexes/environmental.fa --out-dir run --write af3";
        let run = project(chains).psifer(search);
        let warning = "warning: x: no rows can be paired, as the database has no taxa";
        assert_eq!(
            (run.code, run.stderr.contains(warning)),
            (Some(0), is_warned)
        );
    }
}

#[test]
fn shards_and_a_resumed_run_give_the_same_files_and_other_files_do_not_change() {
    let scratch = Scratch::new();
    let records = [("x", "ABC"), ("x", "C"), ("y", "BA")];
    scratch.write(
        "q.fa",
        String::from_iter(records.map(|it| record(&scratch, it.0, it.1))),
    );
    let search = |flags: &str| {
        (scratch.psifer(&format!(
            "search -q q.fa -d {DATABASE} --max-depth 5 {flags}"
        )))
        .ok()
    };
    search("--out-dir whole --write a3m,colabfold,af3");
    search("--out-dir later --write a3m");
    let (whole, before) = (snapshot(&scratch, "whole"), snapshot(&scratch, "later"));
    assert!(before.iter().all(|(name, hash)| whole[name] == *hash));
    assert!(whole.contains_key("x~2.af3.json") && whole.len() == before.len() + 6);
    assert_eq!(pairs(&scratch.read("whole/x.colabfold.a3m")).len(), 22);

    search("--out-dir later --write colabfold,af3 --resume");
    for shard in 1..=3 {
        search(&format!(
            "--out-dir parts --write a3m,colabfold,af3 --shard {shard}/3"
        ));
    }
    assert_eq!(
        [snapshot(&scratch, "later"), snapshot(&scratch, "parts")],
        [whole.clone(), whole]
    );
}

#[test]
fn a_complex_with_a_bad_chain_gets_no_files_and_the_others_do() {
    let scratch = project("AB");
    let bad = format!(">bad\nMKVLAW:{}\n", "ACGT".repeat(20));
    scratch.write("q.fa", bad + &scratch.read("q.fa"));
    let run = scratch.psifer(&format!(
        "search -q q.fa -d {DATABASE} --out-dir run --write boltz"
    ));
    run.fails(1, "q.fa:1: bad_2: this is a nucleotide sequence");
    let files = snapshot(&scratch, "run")
        .into_keys()
        .filter(|it| it.contains("boltz"));
    assert!(files.eq(["x.boltz.A.csv", "x.boltz.B.csv", "x.boltz.yaml"]));
}

#[test]
fn flags_without_an_effect_are_refused() {
    let scratch = project("AB");
    for (flags, cause) in [
        ("--write a3m --pairing complete", "--pairing needs --write"),
        (
            "--write boltz --rows all",
            "--rows has no effect on a predictor's files",
        ),
        (
            "--write af3 -d fixtures/formats/v2-library.psdb",
            "--write af3 has no effect",
        ),
    ] {
        let database = if flags.contains(" -d ") {
            ""
        } else {
            "-d fixtures/complexes/templates.fa"
        };
        let run = scratch.psifer(&format!("search -q q.fa {database} --out-dir run {flags}"));
        run.fails(2, cause);
    }
}
