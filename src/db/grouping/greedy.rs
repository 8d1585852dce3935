//! Choosing the representatives of one segment.
//!
//! The method is greedy and longest first, like CD-HIT's: a sequence joins a representative that
//! aligns with its whole length at high identity, or else becomes a representative. A member is
//! always compared with the representative itself, never accepted through another member.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::census::Census;
use super::compare::{self, Comparer};
use super::sequences::Sequences;
use super::sketch::{Sketch, SketchIndex};
use crate::db::interruption;

/// How many sequences are assigned in parallel. A fixed size makes groups independent of threads.
const BATCH: usize = 256;

/// How hard to try to keep the representatives few. The rules for membership do not change.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// For a database of one segment, whose grouping a search may be waiting for.
    Quick,
    /// Among equally long sequences, the most typical is taken first. A sequence that finds no
    /// representative directly also tries the representatives of the members that it resembles.
    Thorough,
}

/// For each sequence, its representative, which may be itself.
pub(super) fn choose_representatives(segment: &Sequences, effort: Effort) -> Vec<usize> {
    let order = longest_first(segment, effort);
    let mut representative_of: Vec<usize> = (0..segment.len()).collect();
    let new_index = || SketchIndex::for_residues(segment.total_residues());
    let mut earlier = new_index();
    // This index maps each member's k-mers to the member's representative.
    let mut members = (effort == Effort::Thorough).then(new_index);
    let mut comparer = Comparer::default();
    for batch in (order.chunks(BATCH)).take_while(|_| interruption::check().is_ok()) {
        let tried: Vec<(Sketch, Option<usize>)> = batch
            .par_iter()
            .map_init(Comparer::default, |comparer, &index| {
                let sketch = Sketch::of(segment.get(index));
                let found = place(segment, index, earlier.candidates(&sketch), comparer);
                (sketch, found)
            })
            .collect();

        // Sequences that found no earlier representative may still join one from the same batch.
        let batch_residues = batch.iter().map(|&index| segment.get(index).len()).sum();
        let mut fresh = SketchIndex::for_residues(batch_residues);
        for (&index, (sketch, found)) in batch.iter().zip(tried) {
            let mut place_by = |sketches: &SketchIndex| {
                place(segment, index, sketches.candidates(&sketch), &mut comparer)
            };
            let found = found
                .or_else(|| place_by(&fresh))
                .or_else(|| place_by(members.as_ref()?));
            match found {
                Some(representative) => {
                    representative_of[index] = representative;
                    if let Some(members) = &mut members {
                        members.insert(&sketch, representative);
                    }
                }
                None => {
                    fresh.insert(&sketch, index);
                    earlier.insert(&sketch, index);
                }
            }
        }
    }
    representative_of
}

/// The sequences that are eligible for grouping, in the order in which they are assigned.
fn longest_first(segment: &Sequences, effort: Effort) -> Vec<usize> {
    let mut order: Vec<usize> = (0..segment.len())
        .into_par_iter()
        .filter(|&index| compare::is_distinctive(segment.get(index)))
        .collect();
    let census = (effort == Effort::Thorough).then(|| Census::of(segment, &order));
    // Remaining ties are broken by a hash. Relatives are often neighbours in the input, and
    // relatives in the same batch cannot be assigned in parallel.
    order.par_sort_by_cached_key(|&index| {
        let sequence = segment.get(index);
        let typicality = census.as_ref().map(|census| census.typicality(sequence));
        let scatter = xxh3_64(&(index as u64).to_le_bytes());
        (std::cmp::Reverse((sequence.len(), typicality)), scatter)
    });
    order
}

/// The first of the candidates that can represent sequence `index`.
fn place(
    segment: &Sequences,
    index: usize,
    candidates: Vec<usize>,
    comparer: &mut Comparer,
) -> Option<usize> {
    if candidates.is_empty() {
        return None;
    }
    let mut member = comparer.member(segment.get(index));
    candidates
        .into_iter()
        .find(|&candidate| member.is_covered_by(segment.get(candidate)))
}
