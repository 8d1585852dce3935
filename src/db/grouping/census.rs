//! Counting k-mers to find the most typical of several relatives, which can represent the most.

use rayon::prelude::*;

use super::sequences::Sequences;
use super::sketch::{Sketch, slot_of};
use crate::alphabet::Residue;
use crate::db::interruption;

/// A census has one counter for this many residues, which gives more counters than sketched k-mers.
const RESIDUES_PER_COUNTER: usize = 2;

/// How many sequences are sketched in parallel.
const BATCH: usize = 1 << 12;

/// Typicality is a mean count in fixed point, with this many units to a count of 1.
const PRECISION: usize = 256;

/// About how many sketches contain each k-mer. K-mers may share a counter, and counters saturate.
pub(super) struct Census(Vec<u8>);

impl Census {
    /// Counts the k-mers of the sequences at these `places` of `segment`.
    pub(super) fn of(segment: &Sequences, places: &[usize]) -> Self {
        let mut census = Self(vec![0; segment.total_residues() / RESIDUES_PER_COUNTER + 1]);
        for batch in (places.chunks(BATCH)).take_while(|_| interruption::check().is_ok()) {
            let sketches: Vec<Sketch> = (batch.par_iter())
                .map(|&place| Sketch::of(segment.get(place)))
                .collect();
            for sketch in &sketches {
                for &hash in &sketch.hashes {
                    let counter = slot_of(hash, census.0.len());
                    census.0[counter] = census.0[counter].saturating_add(1);
                }
            }
        }
        census
    }

    /// The mean count of the k-mers in a sequence's sketch. Each mutation that the sequence does
    /// not share with its relatives lowers the mean.
    pub(super) fn typicality(&self, sequence: &[Residue]) -> usize {
        let sketch = Sketch::of(sequence);
        let count = |&hash: &u64| usize::from(self.0[slot_of(hash, self.0.len())]);
        PRECISION * sketch.hashes.iter().map(count).sum::<usize>() / sketch.hashes.len().max(1)
    }
}
