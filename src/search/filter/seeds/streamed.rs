//! Finding a batch's seeds without an index, by reading every word of the database.

use std::cell::Cell;
use std::ops::Range;

use super::profile::{SeedProfile, UngappedHit};
use crate::align::Point;
use crate::alphabet::Residue;
use crate::db::{Database, WORDS, WordReader};
use crate::search::filter::tuning::WINDOW;
use crate::simd::{Backend, BitTable, Kernel, Simd, prefetch};

/// A word's list of columns is prefetched this many words ahead, and its offset twice as many.
const LOOK_AHEAD: usize = 16;

/// So many residues go through each step together, so that their cache misses overlap.
const STRETCH: usize = 8192;

/// The words of some profiles, which stand side by side with [`WINDOW`] empty columns between them.
pub(in crate::search::filter) struct WordTable<'a> {
    backend: Backend,
    /// Each profile with its first column.
    profiles: Vec<(usize, &'a SeedProfile)>,
    /// For each column, its profile's place.
    owners: Vec<u32>,
    /// A bit for each word that is a seed anywhere: 400 KB, which stay in the cache.
    present: Box<BitTable>,
    /// For each run of 32 words, how many earlier words are present.
    ranks: Vec<u32>,
    /// For each present word, where its part of `columns` starts; then the end.
    offsets: Vec<u32>,
    columns: Vec<u32>,
}

/// One thread's memory.
#[derive(Default)]
struct Stream {
    /// Some representatives, back to back.
    residues: Vec<Residue>,
    /// Where each representative ends.
    ends: Vec<usize>,
    reader: WordReader,
    /// A bit for each word, which says whether it is present.
    masks: Vec<u64>,
    /// The positions of the present words.
    positions: Vec<u32>,
    /// The ranks of the present words among the table's words.
    ranks: Vec<u32>,
    /// For each diagonal, wrapped around, its latest seed's position on the running count.
    latest: Vec<u32>,
    /// The running count of residues. If it wraps, the worst outcome is a needless extension.
    count: u32,
    /// The columns and positions of the seeds that have another before them on their diagonal.
    second: Vec<(u32, u32)>,
}

impl<'a> WordTable<'a> {
    pub(in crate::search::filter) fn new(
        backend: Backend,
        profiles: impl Iterator<Item = &'a SeedProfile>,
    ) -> Self {
        let mut table = Self {
            backend,
            profiles: Vec::new(),
            owners: Vec::new(),
            present: bytemuck::zeroed_box(),
            ranks: Vec::new(),
            offsets: Vec::new(),
            columns: Vec::new(),
        };
        let mut seeds: Vec<(u32, u32)> = Vec::new();
        for (place, profile) in (0..).zip(profiles) {
            let first = table.owners.len();
            table.profiles.push((first, profile));
            table
                .owners
                .resize(first + profile.words.positions() + WINDOW, place);
            for position in 0..profile.words.positions() {
                let (words, column) = (profile.words.at(position), (first + position) as u32);
                seeds.extend(words.iter().map(|&word| (word, column)));
            }
        }
        for &(word, _) in &seeds {
            table.present[word as usize / 32] |= 1 << (word % 32);
        }
        let mut distinct = 0;
        for bits in &table.present[..WORDS / 32] {
            table.ranks.push(distinct);
            distinct += bits.count_ones();
        }
        // A counting sort of the columns, by their words' ranks.
        table.offsets = vec![0; distinct as usize + 1];
        for (word, _) in &mut seeds {
            *word = table.rank(*word);
            table.offsets[*word as usize] += 1;
        }
        for rank in 1..table.offsets.len() {
            table.offsets[rank] += table.offsets[rank - 1];
        }
        table.columns = vec![0; seeds.len()];
        for (rank, column) in seeds {
            table.offsets[rank as usize] -= 1;
            table.columns[table.offsets[rank as usize] as usize] = column;
        }
        table
    }

    /// How many present words are below this one.
    #[inline(always)]
    fn rank(&self, word: u32) -> u32 {
        let below = self.present[word as usize / 32] & ((1 << (word % 32)) - 1);
        self.ranks[word as usize / 32] + below.count_ones()
    }

    /// The hits among these groups' representatives, each with its profile's place in the table.
    pub(in crate::search::filter) fn search(
        &self,
        database: &Database,
        mut groups: Range<u64>,
    ) -> Vec<(usize, UngappedHit)> {
        thread_local!(static SPARE: Cell<Stream> = Cell::default());
        let (mut stream, mut hits) = (SPARE.take(), vec![Vec::new(); self.profiles.len()]);
        stream
            .latest
            .resize(self.owners.len().next_power_of_two(), 0);
        while !groups.is_empty() {
            let first = groups.start;
            stream.residues.clear();
            stream.ends.clear();
            while stream.residues.len() < STRETCH
                && let Some(group) = groups.next()
            {
                stream
                    .residues
                    .extend(database.residues(database.representative(group)));
                stream.ends.push(stream.residues.len());
            }
            self.backend.run(Propose {
                table: self,
                stream: &mut stream,
            });
            for &(column, position) in &stream.second {
                let place = self.owners[column as usize] as usize;
                let (first_column, profile) = self.profiles[place];
                let (column, position) = (column as usize - first_column, position as usize);
                if profile.is_promising(&stream.residues, column, position) {
                    let target = stream.ends.partition_point(|&end| end <= position);
                    let start = target
                        .checked_sub(1)
                        .map_or(0, |before| stream.ends[before]);
                    let seed = Point {
                        query: column,
                        target: position - start,
                    };
                    let hit = profile.extend(
                        first + target as u64,
                        &stream.residues[start..stream.ends[target]],
                        seed,
                    );
                    hits[place].extend(hit);
                }
            }
        }
        SPARE.set(stream);
        hits.iter_mut().for_each(UngappedHit::keep_best);
        let placed = |(place, hits): (_, Vec<_>)| hits.into_iter().map(move |hit| (place, hit));
        hits.into_iter().enumerate().flat_map(placed).collect()
    }
}

/// Finds a stretch's seeds that have another before them on their diagonal.
struct Propose<'a> {
    table: &'a WordTable<'a>,
    stream: &'a mut Stream,
}

impl Kernel for Propose<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let table = self.table;
        let Stream {
            residues,
            reader,
            masks,
            positions,
            ranks,
            latest,
            count,
            second,
            ..
        } = self.stream;
        let words = reader.read(table.backend, residues);
        let positions = present(simd, &table.present, words, masks, positions);
        ranks.resize(positions.len(), 0);
        for (rank, &position) in ranks.iter_mut().zip(positions) {
            *rank = table.rank(words[position as usize]);
        }

        second.clear();
        let mask = latest.len() - 1;
        let (offsets, columns) = (&table.offsets[..], &table.columns[..]);
        for (place, (&rank, &position)) in ranks.iter().zip(positions).enumerate() {
            if let Some(&later) = ranks.get(place + 2 * LOOK_AHEAD) {
                prefetch(&offsets[later as usize]);
                prefetch(&columns[offsets[ranks[place + LOOK_AHEAD] as usize] as usize]);
            }
            let (start, end) = (offsets[rank as usize], offsets[rank as usize + 1]);
            let now = count.wrapping_add(position);
            for &column in &columns[start as usize..end as usize] {
                let before =
                    std::mem::replace(&mut latest[now.wrapping_sub(column) as usize & mask], now);
                if now.wrapping_sub(before) <= WINDOW as u32 {
                    second.push((column, position));
                }
            }
        }
        *count = count.wrapping_add(residues.len() as u32);
    }
}

/// The positions of the words that `table` has.
#[inline(always)]
fn present<'a, S: Simd>(
    simd: S,
    table: &BitTable,
    words: &[u32],
    masks: &mut Vec<u64>,
    positions: &'a mut Vec<u32>,
) -> &'a [u32] {
    let (whole, rest) = words.as_chunks();
    let mut last = [WORDS as u32; 8];
    last[..rest.len()].copy_from_slice(rest);
    masks.clear();
    masks.resize(words.len() / 64 + 1, 0);
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(masks);
    for (byte, words) in bytes.iter_mut().zip(whole) {
        *byte = simd.bits_at(table, words);
    }
    bytes[whole.len()] = simd.bits_at(table, &last);

    positions.resize(positions.len().max(words.len() + 64), 0);
    let mut count = 0;
    for (first, &mask) in (0_u32..).step_by(64).zip(masks.iter()) {
        let (mut mask, end) = (u64::from_le(mask), count + mask.count_ones() as usize);
        // Four bits at a time, even if fewer are set, since a branch on each bit is often mispredicted.
        for slots in positions[count..][..64].as_chunks_mut::<4>().0 {
            for slot in slots {
                *slot = first + mask.trailing_zeros();
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
        count = end;
    }
    &positions[..count]
}
