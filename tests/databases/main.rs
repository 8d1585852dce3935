//! `psifer makedb`, and databases of every kind as the command line meets them.

mod blast;
mod companion;
mod fetch;
mod makedb;
#[path = "../support/mod.rs"]
mod support;
mod taxonomy;

use support::Scratch;

const DEMO: &str = "fixtures/demo/database.fa";

/// The value that `psifer info` prints after `label`.
#[track_caller]
fn fact(info: &str, label: &str) -> String {
    let value = info.lines().find_map(|line| line.strip_prefix(label));
    value.unwrap().trim().to_owned()
}

/// The table of a two-round search, which must have found something.
#[track_caller]
fn search(scratch: &Scratch, query: &str, database: &str) -> String {
    let table = scratch
        .psifer(&format!("search -q {query} -d {database} --rounds 2"))
        .ok();
    assert!(table.lines().count() > 5, "{table}");
    table
}
