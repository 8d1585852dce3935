//! Finding likely relatives across a whole database by sorting a few k-mers of each sequence, as
//! Linclust does (Steinegger and Söding 2018).

use std::io;
use std::path::Path;

use rayon::prelude::*;

use super::compare::is_distinctive;
use super::sequences::Sequences;
use super::sketch::Sketch;
use crate::db::disk::sorter::{ORDINAL_BITS, Sorted, Sorter};
use crate::db::interruption;

/// The k-mers are longer than within a segment, since a whole database offers more chance matches.
const K: usize = 14;

/// About how many k-mers of a sequence are sorted.
const KMERS: usize = 32;

/// How many bits of a k-mer's hash are kept. A collision only adds a poor link.
const HASH_BITS: u32 = 40;

/// How many sequences are sketched in parallel.
const BATCH: usize = 1 << 14;

/// The bits that hold a sequence's length. The few sequences that are longer count as equally long.
const LENGTH_BITS: u32 = 16;

/// A relative difference in length is rounded up to one of this many steps.
const LENGTH_STEPS: u64 = 256;

/// Pairs of sequences that share a k-mer.
///
/// Among the sequences with a k-mer, each is paired only with the next in order of length, so a
/// common k-mer costs no more per sequence than a rare k-mer.
pub(super) struct Links(Sorted<3>);

impl Links {
    /// Sorts `run_len` records at a time, in the directory `scratch`.
    pub(super) fn find(sequences: &Sequences, run_len: usize, scratch: &Path) -> io::Result<Self> {
        let kmers = sorted_kmers(sequences, run_len, scratch)?;
        let mut links = Sorter::new([LENGTH_BITS, ORDINAL_BITS, ORDINAL_BITS], run_len, scratch);
        let mut before = None;
        for record @ [hash, len, ordinal] in kmers.records() {
            if let Some([other_hash, other_len, other]) = before.replace(record)
                && other_hash == hash
                && other != ordinal
            {
                let difference = (LENGTH_STEPS * (len - other_len)).div_ceil(len);
                links.push([difference, other, ordinal])?;
            }
        }
        links.finish().map(Self)
    }

    /// The pairs of ordinals, most similar in length first. Sequences that share only a chance
    /// match or a domain seldom agree in length, so such pairs come late.
    pub(super) fn best_first(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.0.records()).map(|[_, a, b]| (a as usize, b as usize))
    }
}

/// The hash of each chosen k-mer, with its sequence's length and ordinal.
fn sorted_kmers(sequences: &Sequences, run_len: usize, scratch: &Path) -> io::Result<Sorted<3>> {
    let mut kmers = Sorter::new([HASH_BITS, LENGTH_BITS, ORDINAL_BITS], run_len, scratch);
    for start in (0..sequences.len()).step_by(BATCH) {
        interruption::check()?;
        let sketches: Vec<(usize, Sketch)> = (start..sequences.len().min(start + BATCH))
            .into_par_iter()
            .filter(|&ordinal| is_distinctive(sequences.get(ordinal)))
            .map(|ordinal| (ordinal, Sketch::new(sequences.get(ordinal), K, KMERS)))
            .collect();
        for (ordinal, sketch) in sketches {
            let len = sequences.get(ordinal).len().min((1 << LENGTH_BITS) - 1);
            for hash in sketch.hashes {
                kmers.push([hash >> (u64::BITS - HASH_BITS), len as u64, ordinal as u64])?;
            }
        }
    }
    kmers.finish()
}
