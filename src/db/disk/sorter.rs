//! External merge sort, for more records than memory holds. The sorted runs share a temporary file.

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use rayon::prelude::*;
use tempfile::{SpooledTempFile, spooled_tempfile_in};

use super::{BUFFER, bytes::Bytes};

/// Enough bits for any ordinal, since the tables for more sequences would take 32 TB.
pub(in crate::db) const ORDINAL_BITS: u32 = 40;

const RECORD_BYTES: usize = 12;

/// Collects and sorts records of `N` numbers. A single run stays in memory, and needs no file.
pub(in crate::db) struct Sorter<const N: usize> {
    widths: [u32; N],
    run_len: usize,
    run: Vec<u128>,
    runs: BufWriter<SpooledTempFile>,
}

/// The runs of a [`Sorter`], ready to be merged.
pub(in crate::db) struct Sorted<const N: usize> {
    widths: [u32; N],
    run_len: usize,
    runs: Bytes,
}

impl<const N: usize> Sorter<N> {
    /// `widths` gives the bits in each field. Runs of `run_len` records go to the folder `scratch`.
    pub(in crate::db) fn new(widths: [u32; N], run_len: usize, scratch: &Path) -> Self {
        debug_assert!(widths.iter().sum::<u32>() as usize <= 8 * RECORD_BYTES);
        let spool = spooled_tempfile_in(run_len * RECORD_BYTES, scratch);
        Self {
            widths,
            run_len,
            run: Vec::new(),
            runs: BufWriter::with_capacity(BUFFER, spool),
        }
    }

    pub(in crate::db) fn push(&mut self, record: [u64; N]) -> io::Result<()> {
        if self.run.len() == self.run_len {
            self.write_run()?;
        }
        // Packed into one number, records compare field by field.
        let mut packed = 0;
        for (field, width) in record.into_iter().zip(self.widths) {
            debug_assert!(field >> width == 0);
            packed = packed << width | u128::from(field);
        }
        self.run.push(packed);
        Ok(())
    }

    pub(in crate::db) fn finish(mut self) -> io::Result<Sorted<N>> {
        self.write_run()?;
        Ok(Sorted {
            widths: self.widths,
            run_len: self.run_len,
            runs: Bytes::of_spool(self.runs.into_inner()?)?,
        })
    }

    fn write_run(&mut self) -> io::Result<()> {
        self.run.par_sort_unstable();
        (self.run.drain(..))
            .try_for_each(|packed| self.runs.write_all(&packed.to_le_bytes()[..RECORD_BYTES]))
    }
}

impl<const N: usize> Sorted<N> {
    /// Merges the runs, and yields the records in ascending order.
    pub(in crate::db) fn records(&self) -> impl Iterator<Item = [u64; N]> {
        let (stored, _) = self.runs.as_chunks();
        let mut runs: Vec<_> = (stored.chunks(self.run_len))
            .map(|run| run.iter().map(widen))
            .collect();
        let mut heads: BinaryHeap<Reverse<(u128, usize)>> = (runs.iter_mut().enumerate())
            .filter_map(|(place, run)| Some(Reverse((run.next()?, place))))
            .collect();
        std::iter::from_fn(move || {
            let mut head = heads.peek_mut()?;
            let Reverse((mut packed, place)) = *head;
            match runs[place].next() {
                Some(next) => *head = Reverse((next, place)),
                None => drop(PeekMut::pop(head)),
            }
            let mut record = [0; N];
            for (field, width) in record.iter_mut().zip(self.widths).rev() {
                *field = packed as u64 & ((1 << width) - 1);
                packed >>= width;
            }
            Some(record)
        })
    }
}

#[inline]
fn widen(stored: &[u8; RECORD_BYTES]) -> u128 {
    let mut bytes = [0; size_of::<u128>()];
    bytes[..RECORD_BYTES].copy_from_slice(stored);
    u128::from_le_bytes(bytes)
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn records_come_back_ascending_from_any_number_of_runs() {
        let widths = [ORDINAL_BITS, 16, ORDINAL_BITS];
        let mut random = ChaCha8Rng::seed_from_u64(3);
        let mut field =
            |width: u32| [0_u64, 1, 1 << (width - 1), (1 << width) - 1][random.random_range(0..4)];
        for len in [0, 1, 7, 8, 9, 16, 1000] {
            let mut records: Vec<[u64; 3]> = (0..len).map(|_| widths.map(&mut field)).collect();
            let mut sorter = Sorter::new(widths, 8, &std::env::temp_dir());
            for &record in &records {
                sorter.push(record).unwrap();
            }
            records.sort_unstable();
            assert_eq!(Vec::from_iter(sorter.finish().unwrap().records()), records);
        }
    }
}
