//! Finding a profile's seeds in a stored index.
//!
//! Seeds are gathered into buckets by diagonal. A bucket is small enough for a bit set of its
//! diagonals to stay in the cache, and that shows the seeds which have another before them.

use std::cell::Cell;
use std::ops::Range;

use rayon::prelude::*;

use super::profile::{EXTENSION, SeedProfile, UngappedHit, WINDOW};
use crate::align::Point;
use crate::db::IndexBlock;
use crate::simd::prefetch;

/// A bucket's entry has this many bits of the diagonal, and above them the column within its part.
const DIAGONAL_BITS: u32 = 20;
const DIAGONAL_MASK: u32 = (1 << DIAGONAL_BITS) - 1;

/// The most columns that are gathered together. More would put more seeds on one diagonal by chance.
const MAX_PART: usize = 600;

/// A profile is cut into no shorter parts for the sake of threads, since parts overlap.
const MIN_PART: usize = 3 * WINDOW;

/// How many steps ahead of their use words' lists and seeds' residues are prefetched.
const LOOK_AHEAD: usize = 12;

/// The entries in a cache line.
const LINE: usize = 16;

/// The processor fetches the rest of a longer list by itself.
const MAX_PREFETCHED_LINES: usize = 12;

/// One thread's memory.
#[derive(Default)]
struct Buckets {
    entries: Vec<Vec<u32>>,
    seen: Vec<u64>,
    /// The columns and positions of one bucket's seeds that have another before them.
    second: Vec<(u32, u32)>,
}

/// The hits of one profile in one block, in any order. It is cut into at least `parts`, if it is long.
pub(in crate::search::filter) fn search_block(
    profile: &SeedProfile,
    block: IndexBlock,
    parts: usize,
) -> Vec<UngappedHit> {
    let positions = profile.words.positions();
    let parts = parts
        .min(positions / MIN_PART)
        .max(positions.div_ceil(MAX_PART));
    let search = |part: usize| {
        thread_local!(static SPARE: Cell<Buckets> = Cell::default());
        let columns =
            (positions * part / parts).saturating_sub(WINDOW)..positions * (part + 1) / parts;
        let mut buckets = SPARE.take();
        buckets.gather(profile, block, columns.clone());
        let hits = buckets.extend(profile, block, columns);
        SPARE.set(buckets);
        hits
    };
    (0..parts)
        .into_par_iter()
        .with_max_len(1)
        .flat_map_iter(search)
        .collect()
}

impl Buckets {
    /// A seed's diagonal is its position plus its distance from the end of `columns`.
    fn gather(&mut self, profile: &SeedProfile, block: IndexBlock, columns: Range<usize>) {
        let count = ((block.residues.len() + columns.len()) >> DIAGONAL_BITS) + 1;
        self.entries.resize(count, Vec::new());
        self.entries.iter_mut().for_each(Vec::clear);
        let shifted = |column| {
            profile
                .words
                .at(column)
                .iter()
                .map(move |&word| (word, (columns.end - column) as u32))
        };
        let words: Vec<(u32, u32)> = columns.clone().flat_map(shifted).collect();
        for (place, &(word, shift)) in words.iter().enumerate() {
            if let Some(&(later, _)) = words.get(place + 2 * LOOK_AHEAD) {
                prefetch(block.offset(later));
                let soon = block.positions(words[place + LOOK_AHEAD].0);
                for line in soon.chunks(LINE).take(MAX_PREFETCHED_LINES) {
                    prefetch(&line[0]);
                }
                soon.last().inspect(|last| prefetch(*last));
            }
            for &position in block.positions(word) {
                let diagonal = u32::from_le_bytes(position).wrapping_add(shift);
                if let Some(bucket) = self.entries.get_mut((diagonal >> DIAGONAL_BITS) as usize) {
                    bucket
                        .spare_capacity_mut()
                        .get(LINE)
                        .inspect(|next| prefetch(*next));
                    bucket.push((shift << DIAGONAL_BITS) | (diagonal & DIAGONAL_MASK));
                }
            }
        }
    }

    fn extend(
        &mut self,
        profile: &SeedProfile,
        block: IndexBlock,
        columns: Range<usize>,
    ) -> Vec<UngappedHit> {
        let Self {
            entries,
            seen,
            second,
        } = self;
        seen.resize(1 << DIAGONAL_BITS >> 6, 0);
        let seen: &mut [u64; 1 << DIAGONAL_BITS >> 6] =
            (&mut seen[..]).try_into().expect("just resized");
        let (mut best, mut hits) = (Vec::new(), Vec::new());
        for (bucket, entries) in (0_u32..).zip(entries.iter()) {
            seen.fill(0);
            second.clear();
            for &entry in entries {
                let (shift, diagonal) = (entry >> DIAGONAL_BITS, entry & DIAGONAL_MASK);
                let (bits, bit) = (&mut seen[diagonal as usize / 64], 1 << (diagonal % 64));
                if *bits & bit != 0 {
                    let position = (bucket << DIAGONAL_BITS | diagonal).wrapping_sub(shift);
                    second.push((columns.end as u32 - shift, position));
                }
                *bits |= bit;
            }
            let first = (bucket as usize) << DIAGONAL_BITS;
            let block =
                block.narrowed(first.saturating_sub(columns.len())..first + DIAGONAL_MASK as usize);
            let fetch = |&(_, position): &(u32, u32)| {
                let start = (position as usize).saturating_sub(WINDOW);
                [start, start + EXTENSION - 1]
                    .iter()
                    .filter_map(|&at| block.residues.get(at))
                    .for_each(prefetch);
            };
            second.iter().take(LOOK_AHEAD).for_each(fetch);
            for (place, &(column, position)) in second.iter().enumerate() {
                second.get(place + LOOK_AHEAD).inspect(|it| fetch(it));
                let (column, position) = (column as usize, position as usize);
                if profile.is_promising(block.residues, column, position)
                    && let Some((group, span)) = block.locate(position)
                {
                    let seed = Point {
                        query: column,
                        target: position - span.start,
                    };
                    hits.extend(profile.extend(group, &block.residues[span], seed));
                }
            }
            UngappedHit::keep_best(&mut hits);
            best.append(&mut hits);
        }
        best
    }
}
