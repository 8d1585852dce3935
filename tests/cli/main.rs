//! `psifer search` and `psifer info`, run as a user runs them.

mod complexes;
mod damage;
mod determinism;
mod families;
mod faults;
mod flags;
mod forms;
mod names;
mod positions;
mod records;
mod resume;
#[cfg(feature = "serve")]
mod serve;
mod shaping;
#[path = "../support/mod.rs"]
mod support;
mod updates;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use support::Scratch;

/// The start of most command lines.
const SEARCH: &str = "search -q q.fa -d db.psdb";

/// A folder with the queries `a`, `b` and `c` in `q.fa`, and a database as `db.fa` and `db.psdb`.
///
/// Each query heads a chain `a1`, `a2`, ... in which every link is a mutant of the one before, so
/// that each round reaches further along it.
fn project() -> Scratch {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let residue = |rng: &mut ChaCha8Rng| *b"ACDEFGHIKLMNPQRSTVWY".choose(rng).unwrap() as char;
    let (mut queries, mut database) = (String::new(), String::new());
    for (family, length) in [("a", 60), ("b", 80), ("c", 50)] {
        let mut link: String = (0..length).map(|_| residue(&mut rng)).collect();
        queries += &format!(">{family} the head of a chain\n{link}\n");
        for number in 1..=40 {
            let mutate = |old| {
                if rng.random_bool(0.12) {
                    residue(&mut rng)
                } else {
                    old
                }
            };
            link = link.chars().map(mutate).collect();
            database += &format!(">{family}{number}\n{link}\n");
        }
    }
    let scratch = Scratch::new();
    scratch.write("q.fa", queries);
    scratch.write("db.fa", database);
    scratch.psifer("makedb db.fa -o db.psdb").ok();
    scratch
}

/// The record of `q.fa` at this place.
fn query(scratch: &Scratch, place: usize) -> String {
    format!(
        ">{}",
        scratch.read("q.fa").split('>').nth(place + 1).unwrap()
    )
}

/// Every file of a folder, hidden ones too, as its name and a hash of its bytes.
fn snapshot(scratch: &Scratch, folder: &str) -> BTreeMap<String, u64> {
    let entries = fs::read_dir(scratch.path(folder)).into_iter().flatten();
    let files = entries.map(Result::unwrap).map(|entry| {
        let hash = xxhash_rust::xxh3::xxh3_64(&fs::read(entry.path()).unwrap());
        (entry.file_name().into_string().unwrap(), hash)
    });
    files.collect()
}

/// The distinct values in one column of a table.
fn column(table: &str, place: usize) -> BTreeSet<&str> {
    let cells = table.lines().map(|line| line.split('\t').nth(place));
    cells.map(Option::unwrap).collect()
}

/// The id and the letters of each record of a FASTA file.
fn records(fasta: &str) -> Vec<(&str, String)> {
    let records = fasta.split('>').filter_map(|it| it.split_once('\n'));
    (records.map(|(title, letters)| (title.split(' ').next().unwrap(), letters.replace('\n', ""))))
        .collect()
}
