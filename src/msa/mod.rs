//! The query-anchored multiple alignment.

pub(crate) mod filter;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::alphabet::{CODES, Residue};
use crate::sequence::Sequence;
use crate::units::Ordinal;

/// What a row holds in one query column: a letter, a gap, or nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Cell(u8);

impl Cell {
    /// The row does not reach this column.
    pub(crate) const UNCOVERED: Self = Self(31);
    /// The row spans this column with a deletion.
    pub(crate) const GAP: Self = Self::of(Residue::GAP);

    pub(crate) const fn of(residue: Residue) -> Self {
        Self(residue.index() as u8)
    }

    /// The letter or gap, if the row covers this column.
    pub(crate) fn residue(self) -> Option<Residue> {
        (self != Self::UNCOVERED).then_some(Residue::from_code(self.0))
    }

    /// The residue's place in a 20-vector, if the cell holds a standard amino acid.
    pub(crate) fn amino(self) -> Option<usize> {
        self.residue()?.amino()
    }

    /// The cell's place in a table of [`CODES`] entries: its residue's, if it has one.
    #[inline(always)]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize % CODES
    }
}

/// Residues of a row that fall between two query columns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Insertion {
    /// The column that follows them.
    pub before: usize,
    pub residues: Vec<Residue>,
}

/// One aligned sequence.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub title: String,
    /// One per query column.
    pub cells: Vec<Cell>,
    /// In column order. Profiles ignore them; exports keep them.
    pub insertions: Vec<Insertion>,
    /// The sequence of the searched database that it stands for, if it stands for a whole one.
    pub target: Option<Ordinal>,
}

impl Row {
    /// A row that covers none of so many columns.
    pub(crate) fn empty(title: String, width: usize) -> Self {
        Self::new(title, vec![Cell::UNCOVERED; width], Vec::new())
    }

    pub(crate) fn new(title: String, cells: Vec<Cell>, insertions: Vec<Insertion>) -> Self {
        Self {
            title,
            cells,
            insertions,
            target: None,
        }
    }

    /// The maximal runs of covered columns, left to right.
    pub(crate) fn stretches(&self) -> Vec<Range<usize>> {
        let mut stretches = Vec::new();
        let mut start = self.end_of_run(0, false);
        while start < self.cells.len() {
            let end = self.end_of_run(start, true);
            stretches.push(start..end);
            start = self.end_of_run(end, false);
        }
        stretches
    }

    /// Where the run of covered, or of uncovered, columns from `start` on ends.
    fn end_of_run(&self, start: usize, is_covered: bool) -> usize {
        const CHUNK: usize = 16;
        let goes_on = |cell: &Cell| (*cell != Cell::UNCOVERED) == is_covered;
        // Without an early exit, the test of a chunk takes one vector.
        let is_within =
            |chunk: &&[Cell; CHUNK]| chunk.iter().fold(true, |all, it| all & goes_on(it));
        let chunks = self.cells[start..].as_chunks().0.iter();
        let near = start + CHUNK * chunks.take_while(is_within).count();
        near + self.cells[near..]
            .iter()
            .take_while(|it| goes_on(it))
            .count()
    }
}

/// Sequences aligned to a query, over the query's columns only.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Msa {
    pub query: Sequence,
    /// The first row is the query, uncovered where its residue is not to count in the profile.
    pub rows: Vec<Row>,
}

impl Msa {
    /// The alignment of a query alone.
    pub(crate) fn new(query: Sequence) -> Self {
        let cells = query.residues.iter().copied().map(Cell::of).collect();
        let rows = vec![Row::new(query.title.clone(), cells, Vec::new())];
        Self { query, rows }
    }

    /// The number of columns.
    pub(crate) fn width(&self) -> usize {
        self.query.residues.len()
    }
}
