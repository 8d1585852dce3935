//! Writing an index, by a counting sort that holds only part of a block in memory at a time.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use super::layout::{BlockEntry, HEADER, Trailer};
use crate::alphabet::Residue;
use crate::db::index::words::{WORDS, WordReader};
use crate::db::interruption;
use crate::db::store::psdb::Psdb;
use crate::simd::Backend;

/// The most residues in a block. Larger blocks have longer lists, and so fewer cache misses for
/// each seed. A batch of queries searches one block at a time, so a block and its lists must fit in
/// memory: 2.5 GB.
pub(in crate::db) const BLOCK_RESIDUES: u64 = 1 << 29;

/// How many positions are sorted in one pass. They take 256 MB.
const PASS_POSITIONS: u32 = 1 << 26;

/// The most threads that count words, each in a table of its own.
const MAX_COUNTERS: usize = 16;

/// A run of groups whose representatives are contiguous in the database.
struct Block<'a> {
    backend: Backend,
    residues: &'a [Residue],
    /// Where each representative starts, and where the last one ends.
    starts: Vec<u32>,
}

/// Writes the index of `psdb`, in blocks of at most `limit` residues. The output does not depend on
/// the number of threads.
pub(in crate::db) fn write(
    backend: Backend,
    psdb: &Psdb,
    limit: u64,
    out: &mut dyn Write,
) -> io::Result<()> {
    let damaged = || io::Error::other("the database is damaged");
    out.write_all(&HEADER)?;
    let (mut table, mut group, mut written) = (Vec::new(), 0, HEADER.len() as u64);
    while group < psdb.groups() {
        let span_of = |group| psdb.span(psdb.representative(group)?);
        let mut span = span_of(group).ok_or_else(damaged)?;
        let mut starts = vec![0, (span.end - span.start) as u32];
        while let Some(next) = span_of(group + starts.len() as u64 - 1)
            && next.start == span.end
            && next.end - span.start <= limit
        {
            span.end = next.end;
            starts.push((span.end - span.start) as u32);
        }
        let groups = starts.len() as u64 - 1;
        let residues = psdb.stretch(span.clone()).ok_or_else(damaged)?;
        let (first_byte, mut checksum) = (written, Xxh3::new());
        Block {
            backend,
            residues,
            starts,
        }
        .write(|entries| {
            interruption::check()?;
            entries.iter_mut().for_each(|entry| *entry = entry.to_le());
            let bytes = bytemuck::cast_slice(entries);
            written += bytes.len() as u64;
            checksum.update(bytes);
            out.write_all(bytes)
        })?;
        let bytes = first_byte..written;
        table.push(BlockEntry::new(groups, span, bytes, checksum.digest()));
        group += groups;
    }
    out.write_all(&Trailer::write(&table, psdb.layout_digest()))
}

impl Block<'_> {
    fn write(&self, mut put: impl FnMut(&mut [u32]) -> io::Result<()>) -> io::Result<()> {
        let offsets = self.offsets();
        put(&mut self.starts.clone())?;
        put(&mut offsets.clone())?;
        let (mut first, mut positions) = (0, Vec::new());
        while first < WORDS {
            let fitting =
                offsets[first..].partition_point(|&end| end - offsets[first] <= PASS_POSITIONS);
            let words = first..first + (fitting - 1).max(1);
            positions.resize((offsets[words.end] - offsets[first]) as usize, 0);
            let threads = rayon::current_num_threads();
            self.sort(words.clone(), &offsets, &mut positions, threads);
            put(&mut positions)?;
            first = words.end;
        }
        Ok(())
    }

    /// Calls `visit` with the start and the words of the representative of each of `groups`.
    fn each(&self, groups: Range<usize>, mut visit: impl FnMut(u32, &[u32])) {
        let mut reader = WordReader::default();
        for span in self.starts[groups.start..=groups.end].windows(2) {
            let residues = &self.residues[span[0] as usize..span[1] as usize];
            visit(span[0], reader.read(self.backend, residues));
        }
    }

    /// Where each word's list of positions starts, and where the last list ends.
    fn offsets(&self) -> Vec<u32> {
        let groups = self.starts.len() - 1;
        let parts = rayon::current_num_threads().min(MAX_COUNTERS);
        let count = |part: usize| {
            let mut counts = vec![0; WORDS];
            let own = groups * part / parts..groups * (part + 1) / parts;
            self.each(own, |_, words| {
                words.iter().for_each(|&word| counts[word as usize] += 1)
            });
            counts
        };
        let counts: Vec<Vec<u32>> = (0..parts).into_par_iter().map(count).collect();
        let mut offsets = vec![0; WORDS + 1];
        for word in 0..WORDS {
            offsets[word + 1] = offsets[word] + counts.iter().map(|part| part[word]).sum::<u32>();
        }
        offsets
    }

    /// Fills `positions` with the lists of `words`. The threads divide the words between them, and
    /// each thread reads the whole block.
    fn sort(&self, words: Range<usize>, offsets: &[u32], positions: &mut [u32], threads: usize) {
        let base = offsets[words.start];
        if threads > 1 && words.len() > 1 {
            let share = (positions.len() * (threads / 2) / threads) as u32;
            let middle = words.start
                + offsets[words.clone()].partition_point(|&offset| offset - base < share);
            let middle = middle.clamp(words.start + 1, words.end - 1);
            let (low, high) = positions.split_at_mut((offsets[middle] - base) as usize);
            rayon::join(
                || self.sort(words.start..middle, offsets, low, threads / 2),
                || self.sort(middle..words.end, offsets, high, threads - threads / 2),
            );
            return;
        }
        let mut next: Vec<u32> = offsets[words.clone()]
            .iter()
            .map(|offset| offset - base)
            .collect();
        let mut own = Vec::new();
        self.each(0..self.starts.len() - 1, |start, all| {
            // Picking this thread's words first, branch-free, overlaps the next loop's cache misses.
            own.resize(all.len().max(own.len()), (0, 0));
            let mut count = 0;
            for (position, &word) in (start..).zip(all) {
                let own_word = word.wrapping_sub(words.start as u32);
                own[count] = (own_word, position);
                count += usize::from((own_word as usize) < words.len());
            }
            for &(word, position) in &own[..count] {
                positions[next[word as usize] as usize] = position;
                next[word as usize] += 1;
            }
        });
    }
}
