//! What a search finds.

mod alignments;
mod chance;
mod deep;
mod evalues;
mod exact;
mod formats;
mod seeds;
mod sensitivity;
mod spans;
#[path = "../support/mod.rs"]
mod support;
mod whole;

use rand::RngExt;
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

/// A copy in which this share of the residues is drawn anew.
fn mutant(protein: &str, seed: u64, share: f64) -> String {
    let (mut rng, others) = (
        ChaCha8Rng::seed_from_u64(!seed),
        random_protein(!seed, protein.len()),
    );
    let pairs = protein.chars().zip(others.chars());
    pairs
        .map(|(old, new)| if rng.random_bool(share) { new } else { old })
        .collect()
}

/// Records named `name` and a number.
fn fasta(name: &str, sequences: impl Iterator<Item = String>) -> String {
    let records = sequences.enumerate();
    records
        .map(|(number, letters)| format!(">{name}{number}\n{letters}\n"))
        .collect()
}

/// The letters of each record.
fn sequences(fasta: &str) -> Vec<String> {
    let records = fasta.split("\n>");
    records
        .map(|record| record.lines().skip(1).collect())
        .collect()
}

const METHODS: [&str; 2] = ["forward", "psiblast"];
