//! Gathering similar sequences under representatives, so that a round can scan those alone.
//!
//! The method is greedy and longest first, like CD-HIT's: a sequence joins a representative that
//! aligns with all of it at high identity, or else becomes one. A member is compared with its
//! representative itself, never through another member.

mod block;
mod compare;
mod sketch;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use self::compare::Comparer;
use self::sketch::{Sketch, SketchIndex};
use crate::alphabet::Residue;

/// The most residues that are grouped together. It bounds memory and keeps time linear.
const SEGMENT_RESIDUES: usize = 1 << 28;

/// The most sequences that are grouped together.
const SEGMENT_SEQUENCES: usize = 1 << 21;

/// A segment with fewer residues is scanned whole in no time, and is left ungrouped.
const MIN_RESIDUES_TO_GROUP: usize = 2_000_000;

/// How many sequences are placed in parallel. It is fixed, so groups do not depend on the threads.
const BATCH: usize = 256;

/// A run of a database's sequences.
#[derive(Default)]
pub(super) struct Segment {
    residues: Vec<Residue>,
    ends: Vec<usize>,
}

/// A representative and the sequences that it stands for, as ascending places in their segment.
#[derive(Debug, PartialEq)]
pub(super) struct Group {
    pub representative: usize,
    pub members: Vec<usize>,
}

impl Segment {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn has_room_for(&self, sequence: &[Residue]) -> bool {
        self.len() < SEGMENT_SEQUENCES && self.residues.len() + sequence.len() <= SEGMENT_RESIDUES
    }

    pub(super) fn push(&mut self, sequence: &[Residue]) {
        self.residues.extend_from_slice(sequence);
        self.ends.push(self.residues.len());
    }

    pub(super) fn sequence(&self, index: usize) -> &[Residue] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.residues[start..self.ends[index]]
    }

    /// The groups, in the order of their representatives.
    pub(super) fn groups(&self) -> Vec<Group> {
        let representative_of = if self.residues.len() < MIN_RESIDUES_TO_GROUP {
            (0..self.len()).collect()
        } else {
            self.choose_representatives()
        };
        let mut groups: Vec<Group> = (0..self.len())
            .map(|representative| Group {
                representative,
                members: Vec::new(),
            })
            .collect();
        for (index, &representative) in representative_of.iter().enumerate() {
            if representative != index {
                groups[representative].members.push(index);
            }
        }
        groups.retain(|group| representative_of[group.representative] == group.representative);
        groups
    }

    /// For each sequence, its representative, which may be itself.
    fn choose_representatives(&self) -> Vec<usize> {
        let mut representative_of: Vec<usize> = (0..self.len()).collect();
        let mut earlier = SketchIndex::for_residues(self.residues.len());
        let mut comparer = Comparer::new();
        for batch in self.longest_first().chunks(BATCH) {
            let tried: Vec<(Sketch, Option<usize>)> = batch
                .par_iter()
                .map_init(Comparer::new, |comparer, &index| {
                    let sketch = Sketch::of(self.sequence(index));
                    let found = self.place(index, earlier.candidates(&sketch), comparer);
                    (sketch, found)
                })
                .collect();

            // Those left over may yet join each other.
            let batch_residues = batch.iter().map(|&index| self.sequence(index).len()).sum();
            let mut fresh = SketchIndex::for_residues(batch_residues);
            for (&index, (sketch, found)) in batch.iter().zip(tried) {
                match found.or_else(|| self.place(index, fresh.candidates(&sketch), &mut comparer))
                {
                    Some(representative) => representative_of[index] = representative,
                    None => {
                        fresh.insert(&sketch, index);
                        earlier.insert(&sketch, index);
                    }
                }
            }
        }
        representative_of
    }

    /// The sequences that may be grouped at all.
    fn longest_first(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.len())
            .into_par_iter()
            .filter(|&index| compare::is_distinctive(self.sequence(index)))
            .collect();
        // Sequences of equal length are scattered, because relatives are often neighbours in the
        // input, and relatives within one batch have to be placed one after another.
        order.par_sort_by_cached_key(|&index| {
            let scatter = xxh3_64(&(index as u64).to_le_bytes());
            (std::cmp::Reverse(self.sequence(index).len()), scatter)
        });
        order
    }

    /// The first of the candidates that can represent sequence `index`.
    fn place(
        &self,
        index: usize,
        candidates: Vec<usize>,
        comparer: &mut Comparer,
    ) -> Option<usize> {
        if candidates.is_empty() {
            return None;
        }
        let mut member = comparer.member(self.sequence(index));
        candidates
            .into_iter()
            .find(|&candidate| member.is_covered_by(self.sequence(candidate)))
    }
}
