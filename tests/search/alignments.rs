//! Repeats, very long sequences, and the back ends.

use crate::support::{PSIFER, Run, Scratch};
use crate::{DEMO, METHODS, random_protein, rows};

#[test]
fn every_copy_of_a_repeat_is_found() {
    let scratch = Scratch::new();
    let (domain, spacer) = (random_protein(1, 90), |seed| random_protein(seed, 150));
    scratch.write("q.fa", format!(">q\n{domain}\n"));
    scratch.write(
        "d.fa",
        format!(">t\n{domain}{}{domain}{}{domain}\n", spacer(2), spacer(3)),
    );
    for method in METHODS {
        let table = scratch
            .psifer(&format!(
                "search -q q.fa -d d.fa --rounds 1 --evalue 1e-5 --method {method}"
            ))
            .ok();
        let mut spans: Vec<_> = rows(&table).iter().map(|row| (row[8], row[9])).collect();
        spans.sort_unstable();
        assert_eq!(
            spans,
            [("1", "90"), ("241", "330"), ("481", "570")],
            "{method}"
        );
    }
}

#[test]
fn domains_in_another_order_are_found_apart() {
    let scratch = Scratch::new();
    let (first, second) = (random_protein(4, 120), random_protein(5, 80));
    scratch.write("q.fa", format!(">q\n{first}{second}\n"));
    scratch.write("d.fa", format!(">t\n{second}{first}\n"));
    for method in METHODS {
        let table = scratch
            .psifer(&format!(
                "search -q q.fa -d d.fa --rounds 1 --evalue 1e-5 --method {method}"
            ))
            .ok();
        let spans: Vec<_> = rows(&table)
            .iter()
            .map(|row| row[6..10].join(" "))
            .collect();
        assert_eq!(spans, ["1 120 81 200", "121 200 1 80"], "{method}");
    }
}

#[test]
fn an_ungapped_search_reports_no_gaps() {
    let scratch = Scratch::new();
    for method in METHODS {
        let line = "search -q fixtures/demo/queries.fa -d fixtures/demo/database.fa --ungapped";
        let table = scratch
            .psifer(&format!("{line} --rounds 2 --method {method}"))
            .ok();
        assert!(
            rows(&table).len() > 100 && rows(&table).iter().all(|row| row[5] == "0"),
            "{method}"
        );
    }
}

#[test]
fn titin_against_titin_fits_in_a_gigabyte() {
    let scratch = Scratch::new();
    let titin = random_protein(6, 35_000);
    scratch.write("q.fa", format!(">q\n{titin}\n"));
    scratch.write(
        "d.fa",
        format!(">t\n{}{}\n", &titin[..20_000], &titin[20_010..]),
    );
    for method in METHODS {
        let line = format!(
            r#"ulimit -v 1000000; exec "$0" search -q q.fa -d d.fa --rounds 1 --evalue 1e-5 --threads 2 --method {method}"#
        );
        let table = Run::of(scratch.command("sh").args(["-c", &line, PSIFER])).ok();
        assert_eq!(
            rows(&table)[0][3..10],
            ["35000", "0", "1", "1", "35000", "1", "34990"],
            "{method}"
        );
    }
}

#[test]
fn the_portable_back_end_gives_the_same_bytes() {
    let scratch = Scratch::new();
    let line = "search -q fixtures/demo/query.fa -d fixtures/ncbi/targets.fa";
    let with = |backend: &str| {
        let mut command = scratch.command(PSIFER);
        command
            .args(line.split(' '))
            .args(["--out-dir", backend])
            .env("PSIFER_SIMD", backend);
        Run::of(&mut command)
    };
    assert_eq!(
        with("portable").ok(),
        scratch.psifer(&format!("{line} --out-dir widest")).ok()
    );
    let checkpoint =
        |folder: &str| std::fs::read(scratch.path(folder).join("P68871.ckpt")).unwrap();
    assert!(checkpoint("portable") == checkpoint("widest"));
    with("mmx").fails(2, "PSIFER_SIMD");
}

#[test]
fn the_filters_keep_what_an_exhaustive_search_finds() {
    let scratch = Scratch::new();
    for method in METHODS {
        let line = format!("{DEMO} --rounds 2 --evalue 0.001 --method {method}");
        assert_eq!(
            scratch.psifer(&line).ok(),
            scratch.psifer(&format!("{line} --exhaustive")).ok(),
            "{method}"
        );
    }
}
