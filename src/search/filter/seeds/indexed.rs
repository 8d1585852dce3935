//! Finding a profile's seeds in a stored index.
//!
//! Seeds are gathered into buckets by diagonal, a few columns at a time, so that the buckets stay in
//! the cache. A bit set of one bucket's diagonals then shows the *second seeds*: the seeds that have
//! another before them on their diagonal.

use std::cell::Cell;
use std::ops::Range;

use rayon::prelude::*;

use super::profile::{SeedProfile, UngappedHit};
use crate::align::Point;
use crate::db::IndexBlock;
use crate::search::filter::tuning::{EXTENSION, WINDOW};
use crate::simd::prefetch;

/// A bucket's entry has this many bits of the diagonal, and above those bits the seed's shift.
const DIAGONAL_BITS: u32 = 20;
const DIAGONAL_MASK: u32 = (1 << DIAGONAL_BITS) - 1;

/// A bit for each diagonal of a bucket.
type DiagonalSet = [u64; 1 << DIAGONAL_BITS >> 6];

/// The most columns that one task searches.
const MAX_PART: usize = 1000;

/// The columns that are gathered together. More would leave the cache, and would put more seeds on
/// one diagonal by chance.
const STEP: usize = 3 * WINDOW;

/// A profile is cut into no shorter parts for the sake of threads, since parts overlap.
const MIN_PART: usize = 3 * WINDOW;

/// A word's positions and a seed's residues are prefetched this many steps ahead.
const LOOK_AHEAD: usize = 12;

/// The entries in a cache line.
const LINE: usize = 16;

/// The processor fetches the rest of a longer list by itself.
const MAX_PREFETCHED_LINES: usize = 12;

/// The seeds that move to their bucket together.
const BUFFER: usize = 128;

/// One thread's memory.
#[derive(Default)]
struct Buckets {
    /// For each bucket, the seeds of the latest columns, in the columns' order.
    seeds: Vec<Vec<u32>>,
    /// Seeds on their way to the buckets. The buffers lie together, and so stay in a near cache.
    buffers: Vec<[u32; BUFFER]>,
    /// How many seeds each buffer holds.
    buffered: Vec<u8>,
    /// For each bucket, its second seeds.
    second: Vec<Vec<u32>>,
}

/// The hits of one profile in one block, in any order. A long profile is cut into at least `parts`.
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
        buckets.reset(((block.residues.len() + columns.len()) >> DIAGONAL_BITS) + 1);
        let shift = |column: usize| (columns.end - column) as u32;
        for first in columns.clone().step_by(STEP) {
            let step = first..columns.end.min(first + STEP);
            let words = step.clone().flat_map(|column| {
                let words = profile.words.at(column).iter();
                words.map(move |&word| (word, shift(column)))
            });
            buckets.gather(block, &Vec::from_iter(words));
            buckets.pair(shift(step.end)..shift(step.start));
        }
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
    fn reset(&mut self, count: usize) {
        self.buffers.resize(count, [0; BUFFER]);
        self.buffered.resize(count, 0);
        for buckets in [&mut self.seeds, &mut self.second] {
            buckets.resize(count, Vec::new());
            buckets.iter_mut().for_each(Vec::clear);
        }
    }

    /// Puts the seeds of these words into their buckets. Each word comes with its shift: its column's
    /// distance from the end of the part. A seed's diagonal is its position plus its shift.
    fn gather(&mut self, block: IndexBlock, words: &[(u32, u32)]) {
        let buffers = &mut self.buffers[..];
        let buffered = &mut self.buffered[..buffers.len()];
        for (place, &(word, shift)) in words.iter().enumerate() {
            if let Some(&(later, _)) = words.get(place + 2 * LOOK_AHEAD) {
                prefetch(block.offset(later));
                let (soon, _) = words[place + LOOK_AHEAD];
                let soon = block.positions(soon);
                for line in soon.chunks(LINE).take(MAX_PREFETCHED_LINES) {
                    prefetch(&line[0]);
                }
                soon.last().inspect(|last| prefetch(*last));
            }
            for &position in block.positions(word) {
                let diagonal = u32::from_le_bytes(position).wrapping_add(shift);
                let bucket = (diagonal >> DIAGONAL_BITS) as usize;
                if let Some(buffer) = buffers.get_mut(bucket) {
                    let count = usize::from(buffered[bucket]) % BUFFER;
                    buffer[count] = (shift << DIAGONAL_BITS) | (diagonal & DIAGONAL_MASK);
                    buffered[bucket] = ((count + 1) % BUFFER) as u8;
                    if count + 1 == BUFFER {
                        flush(buffer, &mut self.seeds[bucket]);
                    }
                }
            }
        }
        for ((buffer, count), seeds) in buffers.iter().zip(buffered).zip(&mut self.seeds) {
            flush(&buffer[..std::mem::take(count).into()], seeds);
        }
    }

    /// Notes the second seeds of the columns just gathered, whose shifts are above the start of
    /// `shifts` and up to its end. Then forgets the seeds that are too far back to pair again.
    fn pair(&mut self, shifts: Range<u32>) {
        let mut seen: DiagonalSet = [0; 1 << DIAGONAL_BITS >> 6];
        let place = |entry: u32| ((entry & DIAGONAL_MASK) as usize / 64, 1 << (entry % 64));
        for (seeds, second) in self.seeds.iter_mut().zip(&mut self.second) {
            seen.fill(0);
            for &entry in seeds.iter() {
                let (word, bit) = place(entry);
                if seen[word] & bit != 0 && entry >> DIAGONAL_BITS <= shifts.end {
                    second.push(entry);
                }
                seen[word] |= bit;
            }
            let is_stale = |entry: &u32| entry >> DIAGONAL_BITS > shifts.start + WINDOW as u32;
            seeds.drain(..seeds.partition_point(is_stale));
        }
    }

    fn extend(
        &self,
        profile: &SeedProfile,
        block: IndexBlock,
        columns: Range<usize>,
    ) -> Vec<UngappedHit> {
        let (mut best, mut hits) = (Vec::new(), Vec::new());
        for (bucket, second) in (0_u32..).zip(&self.second) {
            let column_and_position = |entry: u32| {
                let shift = entry >> DIAGONAL_BITS;
                let diagonal = bucket << DIAGONAL_BITS | entry & DIAGONAL_MASK;
                (
                    columns.end - shift as usize,
                    diagonal.wrapping_sub(shift) as usize,
                )
            };
            let first = (bucket as usize) << DIAGONAL_BITS;
            let block =
                block.narrowed(first.saturating_sub(columns.len())..first + DIAGONAL_MASK as usize);
            let fetch = |&entry: &u32| {
                let (_, position) = column_and_position(entry);
                let start = position.saturating_sub(WINDOW);
                [start, start + EXTENSION - 1]
                    .iter()
                    .filter_map(|&at| block.residues.get(at))
                    .for_each(prefetch);
            };
            second.iter().take(LOOK_AHEAD).for_each(fetch);
            for (place, &entry) in second.iter().enumerate() {
                second.get(place + LOOK_AHEAD).inspect(|later| fetch(later));
                let (column, position) = column_and_position(entry);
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

/// Moves seeds to their bucket, and prefetches the room for the next seeds. It is out of line, so that the
/// gathering loop keeps its values in registers.
#[cold]
#[inline(never)]
fn flush(buffer: &[u32], seeds: &mut Vec<u32>) {
    seeds.extend_from_slice(buffer);
    let room = seeds.spare_capacity_mut().chunks(LINE);
    room.take(BUFFER / LINE).for_each(|line| prefetch(&line[0]));
}
