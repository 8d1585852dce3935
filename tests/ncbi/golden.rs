//! Each layout against what NCBI's psiblast wrote for the same flags.

use crate::{run, workspace};

/// A line without its 15-digit real, if it has one, and that real.
fn split_real(line: &str) -> (String, f64) {
    let split = || {
        let spelling = match line.contains("kappa>") || line.contains("\"kappa\"") {
            true => &line[line.find("0.")?..=line.rfind(char::is_numeric)?],
            false => line.split_once("{ ")?.1.split_once(" }")?.0,
        };
        let real = spelling.replace(", 10, ", "e").parse().ok()?;
        Some((line.replace(spelling, "REAL"), real))
    };
    split().unwrap_or_else(|| (line.to_owned(), 0.0))
}

fn assert_golden(program: &str) {
    let scratch = workspace();
    let cases = scratch.read("golden.tsv");
    assert_eq!(cases.lines().count(), 14);
    for (file, flags) in cases.lines().map(|line| line.split_once('\t').unwrap()) {
        run(&scratch, &format!("{program} {flags}")).ok();
        let (expected, actual) = (scratch.read(file), scratch.read("OUT"));
        for (expected, (actual, line)) in expected.split('\n').zip(actual.split('\n').zip(1..)) {
            let [(actual, ours), (expected, theirs)] = [actual, expected].map(split_real);
            assert_eq!(actual, expected, "{file}:{line}");
            assert!(
                (ours - theirs).abs() <= 1e-6 * theirs,
                "{file}:{line}: {ours}"
            );
        }
        assert_eq!(actual.lines().count(), expected.lines().count(), "{file}");
    }
}

#[test]
fn every_layout_is_psiblasts() {
    assert_golden("psifer psiblast");
}

#[test]
#[ignore = "needs psiblast"]
fn the_golden_files_are_genuine() {
    assert_golden("psiblast");
}

#[test]
fn the_native_search_has_the_same_writers() {
    let scratch = workspace();
    let search = "psifer search -q query.fa -d plain --method psiblast --rounds 2 --evalue 1e-5";
    let golden = scratch.read("pairwise.txt");
    let first_round = |report: &str| {
        report
            .split("Results from round")
            .nth(1)
            .unwrap()
            .to_owned()
    };
    let report = run(
        &scratch,
        &format!("{search} --all-rounds --format pairwise"),
    )
    .ok();
    assert_eq!(first_round(&report), first_round(&golden));

    let table = run(
        &scratch,
        &format!("{search} --all-rounds --format csv,round,sseqid,included"),
    )
    .ok();
    assert!(
        table.starts_with("1,P0AA30,1\n") && table.contains("\n2,P0AA30,1\n"),
        "{table}"
    );
    let table = run(&scratch, search).ok();
    assert!(
        table
            .lines()
            .all(|row| row.starts_with("P0AA25\t") && row.split('\t').count() == 12)
    );
}
