//! Libraries of profiles: `makedb --profiles`, and searching what it makes.

mod building;
mod domains;
mod names;
mod reports;
mod searching;
#[path = "../support/mod.rs"]
mod support;

use support::Scratch;

const FAMILIES: &str = "fixtures/library/families.sto.gz";
const SRC: &str = "fixtures/library/src.fa";
const QUERIES: &str = "fixtures/demo/queries.fa";
const SEQUENCES: &str = "fixtures/formats/targets.fa";

/// A folder with the bundled library as `folds.psdb`.
fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .psifer(&format!("makedb --profiles {FAMILIES} -o folds.psdb"))
        .ok();
    scratch
}

/// The cells of a table.
fn rows(table: &str) -> Vec<Vec<&str>> {
    table
        .lines()
        .map(|line| line.split('\t').collect())
        .collect()
}

/// The sequences of a FASTA or PIR file, each under its first line.
fn records(text: &str) -> Vec<(&str, String)> {
    let records = text.strip_prefix('>').unwrap().split("\n>");
    let records = records.map(|record| record.split_once('\n').unwrap());
    records
        .map(|(title, body)| (title, body.replace('\n', "")))
        .collect()
}
