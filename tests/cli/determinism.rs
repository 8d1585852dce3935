//! What must not change a result: threads, company, shards and reporting flags.

use crate::{SEARCH, column, project, query, snapshot};

const METHODS: [&str; 2] = ["--method forward", "--method psiblast"];
const EXPORTS: &str = "--write pssm,asn,a3m";

#[test]
fn later_rounds_find_more() {
    let scratch = project();
    let [first, third] = [1, 3].map(|rounds| {
        let table = scratch
            .psifer(&format!("{SEARCH} --evalue 1e-3 --rounds {rounds}"))
            .ok();
        assert_eq!(column(&table, 0), ["a", "b", "c"].into());
        assert!(table.lines().all(|line| line.split('\t').count() == 12));
        column(&table, 1).len()
    });
    assert!(third > first, "{first} then {third}");
}

#[test]
fn the_thread_count_changes_nothing() {
    for method in METHODS {
        let scratch = project();
        let [one, two, seven] = [1, 2, 7].map(|n| {
            let flags = format!("{method} --threads {n} --out-dir run{n} {EXPORTS}");
            let input = "-q fixtures/demo/query.fa -d fixtures/demo/database.fa --rounds 2";
            let demo = scratch.psifer(&format!("search {input} {flags}")).ok();
            let batch = scratch.psifer(&format!("{SEARCH} {flags}")).ok();
            (demo, batch, snapshot(&scratch, &format!("run{n}")))
        });
        assert!(!one.0.is_empty() && one.2.len() >= 16);
        assert!(one == two && one == seven, "{method}");
    }
}

#[test]
fn a_query_alone_gets_what_it_gets_in_a_batch() {
    for method in METHODS {
        let scratch = project();
        let together = scratch
            .psifer(&format!("{SEARCH} {method} --out-dir batch {EXPORTS}"))
            .ok();
        let alone = (0..3).map(|place| {
            scratch.write("one.fa", query(&scratch, place));
            let line = format!("search -q one.fa -d db.fa {method} --out-dir alone {EXPORTS}");
            scratch.psifer(&line).ok()
        });
        assert_eq!(alone.collect::<String>(), together);
        assert_eq!(snapshot(&scratch, "alone"), snapshot(&scratch, "batch"));
    }
}

#[test]
fn reporting_flags_change_no_profile() {
    for method in METHODS {
        let scratch = project();
        let run = |folder: &str, flags: &str| {
            let line = format!("{SEARCH} {method} --out-dir {folder} {EXPORTS} {flags}");
            (scratch.psifer(&line).ok(), snapshot(&scratch, folder))
        };
        let (table, files) = run("plain", "");
        for (folder, flags) in [
            ("strict", "--evalue 1e-20"),
            ("short", "--max-hits 1"),
            (
                "long",
                "--evalue 1000 --max-hits 9999 --all-rounds --format xml",
            ),
        ] {
            let (other_table, other_files) = run(folder, flags);
            assert_ne!(other_table, table, "{flags}");
            assert_eq!(other_files, files, "{method} {flags}");
        }
        assert_eq!(scratch.psifer(&format!("{SEARCH} {method}")).ok(), table);
    }
}

#[test]
fn shards_add_up_to_a_single_run() {
    let scratch = project();
    // Repeated ids are numbered across the whole input.
    scratch.write("q.fa", scratch.read("q.fa").repeat(2));
    let whole = scratch.psifer(&format!("{SEARCH} --out-dir whole")).ok();
    for count in [2, 4, 9] {
        let shard = |number| {
            let line = format!("{SEARCH} --out-dir of{count} --shard {number}/{count}");
            scratch.psifer(&line).ok()
        };
        let tables: Vec<String> = (1..=count).map(shard).collect();
        assert!(tables.iter().all(|table| table.len() <= whole.len() / 2));
        assert_eq!(tables.concat(), whole);
        assert_eq!(
            snapshot(&scratch, &format!("of{count}")),
            snapshot(&scratch, "whole")
        );
    }
}

#[test]
fn a_saved_profile_searches_as_the_next_round_would() {
    let scratch = project();
    let scoring = "--matrix BLOSUM45 --gap-open 15 --gap-extend 2";
    scratch.write("a.fa", query(&scratch, 0));
    scratch.write("b.fa", query(&scratch, 1));
    let mut second_rounds = String::new();
    for flags in [format!("-q a.fa {scoring}"), "-q b.fa".into()] {
        let search = format!("search {flags} -d db.psdb --method psiblast");
        scratch
            .psifer(&format!("{search} --rounds 1 --out-dir run"))
            .ok();
        second_rounds += &scratch.psifer(&format!("{search} --rounds 2")).ok();
    }
    // Each file brings its own matrix and gap costs.
    let run = scratch
        .psifer("search --profile run/a.ckpt run/b.ckpt -d db.fa --method psiblast --rounds 1");
    assert!(run.stderr.contains("a: round 1:"), "{}", run.stderr);
    assert_eq!(run.ok(), second_rounds);
}
