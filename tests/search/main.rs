//! What a search finds.

mod alignments;
mod evalues;
mod formats;
mod narrowing;
mod sensitivity;
#[path = "../support/mod.rs"]
mod support;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;

const DEMO: &str = "search -q fixtures/demo/query.fa -d fixtures/demo/database.fa";

/// The fields of each line of a table.
fn rows(table: &str) -> Vec<Vec<&str>> {
    table
        .lines()
        .map(|line| line.split('\t').collect())
        .collect()
}

fn random_protein(seed: u64, length: usize) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..length)
        .map(|_| char::from(*b"AACDEEFGGHIKLLMNPQRSSTVVWY".choose(&mut rng).unwrap()))
        .collect()
}
