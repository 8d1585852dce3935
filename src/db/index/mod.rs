//! The seed index: a file beside a `.psdb` that lists where each word occurs in the database's
//! representatives. `docs/reference/binary-formats.md` describes the format.

mod layout;
#[cfg(test)]
mod tests;
pub(super) mod words;
mod writer;

use std::ops::Range;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use self::layout::{BlockEntry, HEADER, Trailer, damaged};
use self::words::{WORDS, first_word};
pub(super) use self::writer::{BLOCK_RESIDUES, write};
use super::disk::bytes::Bytes;
use super::store::psdb::Psdb;
use crate::alphabet::Residue;
use crate::error::{Error, Result};
use crate::files::with_suffix;

/// A database with fewer residues in its representatives is scanned, and has no use for an index.
pub(crate) const MIN_RESIDUES_TO_SEED: u64 = 1 << 24;

/// A list with at least this many positions is checked against the residues. Damaged offsets could
/// assign most of a block to one word, whose seeds would then exhaust the memory.
const LONG_LIST: usize = 4096;

/// A little-endian `u32` that needs no alignment.
pub(crate) type Entry = [u8; 4];

#[inline]
fn value_of(entry: &Entry) -> usize {
    u32::from_le_bytes(*entry) as usize
}

/// An open index. Opening checks only the sizes, so every entry is checked when it is used.
pub(super) struct Index {
    pub bytes: Bytes,
    blocks: Vec<BlockEntry>,
}

/// The index of a run of groups whose representatives are contiguous in the database.
#[derive(Clone, Copy)]
pub(crate) struct IndexBlock<'a> {
    /// The representatives' residues. Positions count from the start of this slice.
    pub residues: &'a [Residue],
    first_group: u64,
    /// Where each representative starts, and where the last one ends.
    starts: &'a [Entry],
    /// Where each word's list starts in `positions`, and where the last list ends.
    offsets: &'a [Entry],
    positions: &'a [Entry],
}

/// The path of a database's index.
pub(super) fn path_beside(database: &Path) -> PathBuf {
    with_suffix(database, ".seeds")
}

/// Whether a file claims to be an index of this version.
pub(super) fn is_index(file: &[u8]) -> bool {
    file.starts_with(&HEADER)
}

/// Reads a file made of `HEADER`, `blocks`, the block table `table` and a valid trailer.
#[cfg(fuzzing)]
pub(super) fn read_table(blocks: &[u8], table: &[u8]) -> Result<()> {
    let entries = table.chunks_exact(size_of::<BlockEntry>());
    let entries: Vec<BlockEntry> = entries.map(bytemuck::pod_read_unaligned).collect();
    let file = [&HEADER, blocks, &Trailer::write(&entries, 0)].concat();
    let (_, blocks) = Trailer::read(&file)?;
    for block in blocks {
        std::hint::black_box(&file[block.bytes()]);
    }
    Ok(())
}

impl Index {
    pub(super) fn new(bytes: Bytes, psdb: &Psdb) -> Result<Self> {
        let (trailer, blocks) = Trailer::read(&bytes)?;
        if trailer.database.get() != psdb.layout_digest() {
            return Err(Error::database("it is the index of another database"));
        }
        let index = Self { bytes, blocks };
        let groups: u64 = index.blocks.iter().map(|block| block.groups.get()).sum();
        if groups != psdb.groups() || index.blocks(psdb).count() != index.blocks.len() {
            return Err(damaged("its blocks do not fit the database"));
        }
        Ok(index)
    }

    pub(super) fn blocks<'a>(&'a self, psdb: &'a Psdb) -> impl Iterator<Item = IndexBlock<'a>> {
        self.blocks.iter().scan(0, |group, block| {
            let entries: &[Entry] = bytemuck::cast_slice(&self.bytes[block.bytes()]);
            let (starts, rest) = entries.split_at_checked(block.groups.get() as usize + 1)?;
            let (offsets, positions) = rest.split_at_checked(WORDS + 1)?;
            let first_group = std::mem::replace(group, *group + block.groups.get());
            let residues = psdb.stretch(block.residues())?;
            Some(IndexBlock {
                residues,
                first_group,
                starts,
                offsets,
                positions,
            })
        })
    }

    /// Checks each block against its checksum.
    pub(super) fn verify(&self) -> Result<()> {
        let is_whole =
            |block: &BlockEntry| xxh3_64(&self.bytes[block.bytes()]) == block.checksum.get();
        match self.blocks.par_iter().all(is_whole) {
            true => Ok(()),
            false => Err(damaged("a block fails its checksum")),
        }
    }
}

impl<'a> IndexBlock<'a> {
    /// The entry that [`Self::positions`] reads first, for prefetching.
    #[inline]
    pub(crate) fn offset(&self, word: u32) -> &'a Entry {
        &self.offsets[word as usize]
    }

    /// The positions at which `word` starts, in ascending order.
    #[inline]
    pub(crate) fn positions(&self, word: u32) -> &'a [Entry] {
        let [start, end] = [word, word + 1].map(|word| value_of(self.offset(word)));
        let list = self.positions.get(start..end).unwrap_or_default();
        match list.len() < LONG_LIST || self.is_list_of(word, list) {
            true => list,
            false => &[],
        }
    }

    /// Lists are in word order, so a list that starts and ends with `word` holds no other word.
    #[cold]
    fn is_list_of(&self, word: u32, list: &[Entry]) -> bool {
        let word_at = |entry: &Entry| first_word(self.residues.get(value_of(entry)..)?);
        [list.first(), list.last()].map(|entry| word_at(entry?)) == [Some(word); 2]
    }

    /// Restricts [`Self::locate`] to `positions`, which makes its binary search shorter.
    pub(crate) fn narrowed(self, positions: Range<usize>) -> Self {
        let first = self.starts_up_to(positions.start).saturating_sub(1);
        let end = (self.starts_up_to(positions.end) + 1).clamp(first, self.starts.len());
        Self {
            first_group: self.first_group + first as u64,
            starts: &self.starts[first..end],
            ..self
        }
    }

    /// The group whose representative holds a position, and where that representative lies.
    pub(crate) fn locate(&self, position: usize) -> Option<(u64, Range<usize>)> {
        let place = self.starts_up_to(position).checked_sub(1)?;
        let span = value_of(&self.starts[place])..value_of(self.starts.get(place + 1)?);
        let fits = span.contains(&position) && span.end <= self.residues.len();
        fits.then_some((self.first_group + place as u64, span))
    }

    /// How many entries of `starts` are at or before `position`.
    #[inline]
    fn starts_up_to(&self, position: usize) -> usize {
        self.starts
            .partition_point(|start| value_of(start) <= position)
    }
}
