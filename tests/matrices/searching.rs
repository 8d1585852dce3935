//! `--matrix` and gap costs in a search.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Run, Scratch};

const SEARCH: &str = "search -q fixtures/demo/query.fa -d fixtures/demo/database.fa --rounds 1";

fn targets(table: &str) -> BTreeSet<&str> {
    table
        .lines()
        .filter_map(|line| line.split('\t').nth(1))
        .collect()
}

#[test]
fn a_matrix_derived_from_searches_finds_what_blosum62_finds() {
    let scratch = Scratch::new();
    let families = "search -q fixtures/demo/queries.fa -d fixtures/demo/database.fa --rounds 2";
    scratch
        .psifer(&format!("{families} --out-dir run --write a3m"))
        .ok();
    let files = fs::read_dir(scratch.path("run")).unwrap();
    let names = files.map(|file| format!("run/{}", file.unwrap().file_name().display()));
    let alignments: Vec<String> = names.filter(|name| name.ends_with(".a3m")).collect();
    scratch
        .psifer(&format!(
            "matrix {} --occupancy 70 -o own.mat",
            alignments.join(" ")
        ))
        .ok();

    let usual = scratch.psifer(&format!("{SEARCH} --evalue 1e-8")).ok();
    let own = scratch
        .psifer(&format!("{SEARCH} --evalue 1e-3 --matrix own.mat"))
        .ok();
    assert!(targets(&usual).len() > 1);
    assert!(targets(&own).is_superset(&targets(&usual)));
}

#[test]
fn scoring_without_a_local_regime_is_refused() {
    let scratch = Scratch::new();
    let blosum62 = include_str!("../../src/matrix/data/BLOSUM62.scores");
    scratch.write("positive.mat", blosum62.replace('-', " "));
    scratch
        .psifer(&format!("{SEARCH} --matrix positive.mat"))
        .fails(1, "negative expected score");
    scratch
        .psifer(&format!("{SEARCH} --gap-open 2"))
        .fails(2, "too cheap for BLOSUM62");
}

#[test]
#[ignore = "needs psiblast"]
fn every_published_choice_has_psiblasts_statistics() {
    let scratch = Scratch::new();
    let statistics = |report: String| -> Vec<f64> {
        let from_gapped = report.lines().skip_while(|line| *line != "Gapped");
        let words = from_gapped.take(5).flat_map(str::split_whitespace);
        words.filter_map(|word| word.parse().ok()).collect()
    };
    for line in include_str!("../../src/stats/published.tsv").lines() {
        let fields: Vec<&str> = line.split('\t').collect();
        if line.starts_with('#') || fields[1] == "-" {
            continue;
        }
        let arguments = format!(
            "-query fixtures/demo/query.fa -subject fixtures/demo/queries.fa \
             -matrix {} -gapopen {} -gapextend {}",
            fields[0], fields[1], fields[2]
        );
        let theirs = Run::of(scratch.command("psiblast").args(arguments.split(' ')));
        let ours = statistics(scratch.psifer(&format!("psiblast {arguments}")).ok());
        assert_eq!(ours.len(), 7, "six parameters and the search space");
        assert_eq!(ours, statistics(theirs.ok()), "{line}");
    }
}
