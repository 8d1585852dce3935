//! Rows with their insertions: building them, and spelling them out.

use crate::alphabet::Residue;
use crate::msa::{Insertion, Row};

/// Adds a residue to the insertion before a column. Columns must come in order.
pub(super) fn insert(insertions: &mut Vec<Insertion>, before: usize, residue: Residue) {
    match insertions.last_mut() {
        Some(last) if last.before == before => last.residues.push(residue),
        _ => insertions.push(Insertion {
            before,
            residues: vec![residue],
        }),
    }
}

/// The room that a set of rows needs for its insertions: before each column, and after the last.
pub(crate) struct Padding(Vec<usize>);

impl Padding {
    pub(crate) fn new(width: usize) -> Self {
        Self(vec![0; width + 1])
    }

    /// Makes room for the insertions of `row`.
    pub(crate) fn fit(&mut self, row: &Row) {
        for Insertion { before, residues } in &row.insertions {
            self.0[*before] = residues.len().max(self.0[*before]);
        }
    }

    pub(super) fn widths(&self) -> &[usize] {
        &self.0
    }

    /// The letters of a row that has been fitted, with `-` in the room that it leaves.
    pub(crate) fn spell(&self, row: &Row, letter: impl Fn(Residue) -> char) -> String {
        spell(row, &letter, |column, inserted, letters| {
            letters.extend(inserted.iter().copied().map(&letter));
            letters.extend(std::iter::repeat_n('-', self.0[column] - inserted.len()));
        })
    }
}

/// A row's residues with its insertions, and without its gaps.
pub(crate) fn unaligned(row: &Row) -> String {
    let insert = |_, inserted: &[Residue], letters: &mut String| {
        letters.extend(inserted.iter().map(|it| it.letter()));
    };
    spell(row, Residue::letter, insert).replace('-', "")
}

/// A row's letters. `insert` spells the residues before each column, and those after the last.
pub(super) fn spell(
    row: &Row,
    letter: impl Fn(Residue) -> char,
    insert: impl Fn(usize, &[Residue], &mut String),
) -> String {
    let mut letters = String::new();
    let mut insertions = row.insertions.iter().peekable();
    for column in 0..=row.cells.len() {
        let insertion = insertions.next_if(|it| it.before == column);
        insert(
            column,
            insertion.map_or(&[], |it| &it.residues),
            &mut letters,
        );
        let cell = row.cells.get(column);
        letters.extend(cell.map(|cell| cell.residue().map_or('-', &letter)));
    }
    letters
}
