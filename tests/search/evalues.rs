//! Decoys are not significant, and exact matches are.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use crate::support::Scratch;
use crate::{fasta, random_protein, rows, sequences};

/// A FASTA file's sequences, each shuffled within windows of this length.
fn shuffled(fasta: &str, window: usize) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let decoy = |(number, sequence): (usize, String)| {
        let mut letters: Vec<char> = sequence.chars().collect();
        letters
            .chunks_mut(window)
            .for_each(|window| window.shuffle(&mut rng));
        format!(">{number}\n{}\n", String::from_iter(letters))
    };
    sequences(fasta)
        .into_iter()
        .enumerate()
        .map(decoy)
        .collect()
}

/// The E-value of each decoy that each profile of a set of fixtures finds, and how many profiles there are.
fn chance_hits(set: &str, window: usize, flags: &str) -> (Vec<f64>, usize) {
    let scratch = Scratch::new();
    let (queries, database) = (
        format!("fixtures/{set}/queries.fa"),
        format!("fixtures/{set}/database.fa"),
    );
    scratch
        .psifer(&format!(
            "search -q {queries} -d {database} --out-dir run {flags}"
        ))
        .ok();
    let profiles: Vec<_> = std::fs::read_dir(scratch.path("run"))
        .unwrap()
        .map(|entry| format!("run/{}", entry.unwrap().file_name().display()))
        .collect();
    scratch.write("decoys.fa", shuffled(&scratch.read(&database), window));
    let table = scratch
        .psifer(&format!(
            "search --profile {} -d decoys.fa --rounds 1 {flags}",
            profiles.join(" ")
        ))
        .ok();
    let mut seen = BTreeSet::new();
    let best = rows(&table)
        .into_iter()
        .filter(|row| seen.insert((row[0], row[1])));
    (
        best.map(|row| row[10].parse().unwrap()).collect(),
        profiles.len(),
    )
}

#[test]
fn shuffled_proteins_get_hits_of_the_expected_order() {
    let (evalues, profiles) = chance_hits("demo", usize::MAX, "");
    let ratio = evalues.len() as f64 / (10 * profiles) as f64;
    assert!((0.5..2.0).contains(&ratio), "{ratio}");
    assert!(evalues.iter().all(|&evalue| evalue > 1e-3), "{evalues:?}");
}

#[test]
fn chance_hits_are_as_many_as_expected_at_any_length_and_size() {
    let scratch = Scratch::new();
    let proteins = sequences(&scratch.read("fixtures/demo/database.fa"));
    let reversed = proteins.iter().map(|it| it.chars().rev().collect());
    let kinds = [
        sequences(&shuffled(&fasta("", proteins.iter().cloned()), usize::MAX)),
        reversed.collect(),
    ];
    for (length, count) in [(9, 100), (40, 100), (300, 60), (2000, 12)] {
        scratch.write(
            "q.fa",
            fasta("q", (0..count).map(|seed| random_protein(seed, length))),
        );
        for (decoys, size) in kinds
            .iter()
            .flat_map(|decoys| [(decoys, 30), (decoys, 1000)])
        {
            scratch.write(
                "d.fa",
                fasta("d", decoys.iter().step_by(3).take(size).cloned()),
            );
            let table = scratch.psifer("search -q q.fa -d d.fa --rounds 1").ok();
            for cutoff in [1.0, 10.0] {
                let below = rows(&table)
                    .into_iter()
                    .filter(|row| row[10].parse::<f64>().unwrap() <= cutoff);
                let targets: BTreeSet<_> = below.map(|row| (row[0], row[1])).collect();
                let ratio = targets.len() as f64 / (cutoff * count as f64);
                assert!(
                    (0.25..=2.0).contains(&ratio),
                    "{ratio} at {cutoff}: {length} in {size}"
                );
            }
        }
    }
}

#[test]
fn random_peptides_find_about_as_many_targets_as_the_cutoff() {
    let run = "search -q fixtures/cases/random9.fa -d fixtures/demo/database.fa --rounds 1";
    let scratch = Scratch::new();
    let queries = sequences(&scratch.read("fixtures/cases/random9.fa")).len();
    let hits = rows(&scratch.psifer(run).ok()).len();
    assert!((queries..=11 * queries).contains(&hits), "{hits}");
}

#[test]
fn unrelated_proteins_get_few_hits_and_real_alignments() {
    let file = "fixtures/cases/unrelated.fa";
    let table = Scratch::new()
        .psifer(&format!("search -q {file} -d {file} --evalue 1"))
        .ok();
    let strangers: Vec<_> = rows(&table)
        .into_iter()
        .filter(|row| row[0] != row[1])
        .collect();
    assert!(strangers.len() <= 6, "{table}");
    assert!(
        strangers
            .iter()
            .all(|row| row[3].parse::<u32>().unwrap() > 3),
        "{table}"
    );
}

#[test]
fn chance_does_not_add_up_along_a_long_profile() {
    let scratch = Scratch::new();
    // Unrelated rows make a profile that knows nothing but their composition.
    let records = |seeds: std::ops::Range<u64>| -> String {
        seeds
            .map(|seed| format!(">{seed}\n{}\n", random_protein(seed, 3000)))
            .collect()
    };
    scratch.write("long.a3m", records(0..40));
    scratch.write("decoys.fa", records(40..60));
    let table = scratch
        .psifer("search --profile long.a3m -d decoys.fa --rounds 1 --evalue 0.01")
        .ok();
    assert_eq!(table, "");
}

#[test]
fn a_peptide_finds_its_protein_in_a_large_database() {
    let scratch = Scratch::new();
    // Swiss-Prot holds a given twelve residues by chance less than once in ten million times.
    let database = scratch.read("fixtures/demo/database.fa");
    let (header, protein) = database[1..].split_once('\n').unwrap();
    scratch.write("peptide.fa", &protein[20..32]);
    let table = scratch.psifer("search -q peptide.fa -d fixtures/demo/database.fa --rounds 1 --dbsize 44000000 --evalue 1").ok();
    assert_eq!(rows(&table)[0][1], header);
}

#[test]
fn a_shared_bias_is_not_significant() {
    // Shuffling within windows keeps every low-complexity stretch and membrane helix in its place.
    let significant = |flags| {
        let (evalues, _) = chance_hits("biased", 40, flags);
        evalues.iter().filter(|&&evalue| evalue < 1e-3).count()
    };
    let (with, without) = (significant(""), significant("--without low-complexity"));
    assert!(5 * with < without, "{with} against {without}");
}
