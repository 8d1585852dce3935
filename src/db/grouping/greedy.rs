//! Choosing the representatives of one segment.
//!
//! The method is greedy and longest first, like CD-HIT's: a sequence joins a representative that
//! aligns with all of it at high identity, or else becomes one. A member is compared with its
//! representative itself, never through another member.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::census::Census;
use super::compare::{self, Comparer};
use super::sequences::Sequences;
use super::sketch::{Sketch, SketchIndex};
use crate::db::interruption;

/// How many sequences are placed in parallel. It is fixed, so groups do not depend on the threads.
const BATCH: usize = 256;

/// How hard to look for few representatives. The rules for membership are the same.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// For a database of one segment, which a search may be waiting for.
    Quick,
    /// Of equally long sequences the most typical leads, and a sequence that finds no
    /// representative by itself tries those of the members that it resembles.
    Thorough,
}

/// For each sequence, its representative, which may be itself.
pub(super) fn choose_representatives(segment: &Sequences, effort: Effort) -> Vec<usize> {
    let order = longest_first(segment, effort);
    let mut representative_of: Vec<usize> = (0..segment.len()).collect();
    let new_index = || SketchIndex::for_residues(segment.total_residues());
    let mut earlier = new_index();
    // It holds each member's sketch under the name of its representative.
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

        // Those left over may yet join each other.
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

/// The sequences that may be grouped at all.
fn longest_first(segment: &Sequences, effort: Effort) -> Vec<usize> {
    let mut order: Vec<usize> = (0..segment.len())
        .into_par_iter()
        .filter(|&index| compare::is_distinctive(segment.get(index)))
        .collect();
    let census = (effort == Effort::Thorough).then(|| Census::of(segment, &order));
    // Other ties are scattered, because relatives are often neighbours in the input, and
    // relatives within one batch have to be placed one after another.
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
