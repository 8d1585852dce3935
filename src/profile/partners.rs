//! Which rows of an alignment may be near-duplicates, without comparing every pair.
//!
//! Columns are cut into words of eight. A stretch that differs from another row in at most d cells
//! shares with it one of any d + 1 of its words. So a row needs comparing only with those that share
//! one of its rarest words, which is known as prefix filtering.

use std::ops::Range;

use rayon::prelude::*;

use crate::msa::Cell;

const WORD: usize = 8;

/// A row with more partners is compared with every later row, which bounds the memory.
const MAX_PARTNERS: usize = 256;

/// For each row, the later rows that may have `identity` with it over one of its stretches, in
/// ascending order. `None` stands for all of them. `wildcard` equals any cell.
pub(super) fn partners(
    rows: &[(&[Cell], &[Range<usize>])],
    identity: f64,
    wildcard: Cell,
) -> Vec<Option<Vec<u32>>> {
    let slots = rows.first().map_or(0, |row| row.0.len() / WORD);
    let index: Vec<_> = (0..slots)
        .into_par_iter()
        .map(|slot| Slot::new(rows, slot))
        .collect();
    let wild: Vec<u32> = (0..)
        .zip(rows)
        .filter(|(_, row)| row.0.contains(&wildcard))
        .map(|it| it.0)
        .collect();
    let of_row = |(row, (_, stretches)): (usize, &(&[Cell], &[Range<usize>]))| {
        let later_wild = &wild[wild.partition_point(|&other| other < row as u32)..];
        if later_wild.first() == Some(&(row as u32)) || later_wild.len() > MAX_PARTNERS {
            return None;
        }
        let mut partners = later_wild.to_vec();
        for stretch in *stretches {
            // The other row may reach further, and lose some of its identity there.
            let differences = (stretch.len() as f64 * (1.0 - identity) / identity + 1e-6) as usize;
            let slots = index.get(stretch.start.div_ceil(WORD)..stretch.end / WORD)?;
            let mut sharing: Vec<_> = slots
                .iter()
                .map(|slot| slot.later_with_word_of(row))
                .collect();
            sharing.sort_unstable_by_key(|rows| rows.len());
            for rows in sharing.get(..=differences)? {
                if rows.len() > MAX_PARTNERS {
                    return None;
                }
                partners.extend(*rows);
            }
        }
        partners.sort_unstable();
        partners.dedup();
        (partners.len() <= MAX_PARTNERS).then_some(partners)
    };
    rows.par_iter().enumerate().map(of_row).collect()
}

/// The rows, sorted by their word in some eight columns.
struct Slot {
    sorted: Vec<u32>,
    /// For each row, the part of `sorted` that follows it and has its word.
    later: Vec<Range<u32>>,
}

impl Slot {
    fn new(rows: &[(&[Cell], &[Range<usize>])], slot: usize) -> Self {
        let word = |cells: &[Cell]| {
            u64::from_le_bytes(std::array::from_fn(|at| {
                cells[slot * WORD + at].index() as u8
            }))
        };
        let covers = |cells: &[Cell]| cells[slot * WORD] != Cell::UNCOVERED;
        let covering = rows.iter().zip(0..).filter(|(row, _)| covers(row.0));
        let mut words: Vec<(u64, u32)> =
            covering.map(|(row, place)| (word(row.0), place)).collect();
        words.sort_unstable();
        let (mut later, mut start) = (vec![0..0; rows.len()], 0);
        for same in words.chunk_by(|a, b| a.0 == b.0) {
            let end = start + same.len() as u32;
            (start..)
                .zip(same)
                .for_each(|(at, &(_, row))| later[row as usize] = at + 1..end);
            start = end;
        }
        Self {
            sorted: words.into_iter().map(|it| it.1).collect(),
            later,
        }
    }

    fn later_with_word_of(&self, row: usize) -> &[u32] {
        &self.sorted[self.later[row].start as usize..self.later[row].end as usize]
    }
}
