//! An alignment on its way to another process. No file format tells a gap from an unaligned stretch.

use super::msa::Msa;
use crate::alphabet::{Residue, spell};
use crate::error::{Error, Result};
use crate::msa::{self, Cell, Insertion, Row};
use crate::sequence::{Flanks, MAX_QUERY_LENGTH, Sequence};

/// The query's title, letters and flanks, and the rows.
type Packed = (String, String, [u32; 2], Vec<PackedRow>);

/// A title, a letter for each cell, and each insertion's column and letters.
type PackedRow = (String, String, Vec<(usize, String)>);

const UNCOVERED: char = ' ';

impl Msa {
    /// All of it, for [`Self::from_bytes`] of the same release. To keep it, use [`Self::save`].
    pub fn to_bytes(&self) -> Vec<u8> {
        let query = &self.0.query;
        let rows = self.0.rows.iter().map(pack_row).collect();
        let flanks = [query.flanks.before, query.flanks.after].map(|it| it as u32);
        let packed: Packed = (query.title.clone(), spell(&query.residues), flanks, rows);
        let mut bytes = Vec::new();
        ciborium::into_writer(&packed, &mut bytes).expect("plain data, written to memory");
        bytes
    }

    /// The alignment that [`Self::to_bytes`] was given.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let msa = ciborium::from_reader(bytes).ok().and_then(unpack);
        let refusal = || Error::input("these bytes are no alignment of this release of psifer");
        msa.map(Self).ok_or_else(refusal)
    }
}

fn pack_row(row: &Row) -> PackedRow {
    let letter = |cell: &Cell| cell.residue().map_or(UNCOVERED, Residue::letter);
    let insertions = row.insertions.iter();
    (
        row.title.clone(),
        row.cells.iter().map(letter).collect(),
        (insertions.map(|it| (it.before, spell(&it.residues)))).collect(),
    )
}

fn unpack((title, letters, flanks, rows): Packed) -> Option<msa::Msa> {
    let residues = encode(&letters)?;
    let width = residues.len();
    let rows = rows.into_iter().map(|row| unpack_row(row, width));
    let rows: Vec<Row> = rows.collect::<Option<_>>()?;
    let [before, after] = flanks.map(|it| it as usize);
    let query = Sequence {
        title,
        residues,
        flanks: Flanks { before, after },
    };
    ((1..=MAX_QUERY_LENGTH).contains(&width) && !rows.is_empty())
        .then_some(msa::Msa { query, rows })
}

fn unpack_row((title, letters, insertions): PackedRow, width: usize) -> Option<Row> {
    let cell = |letter: u8| match char::from(letter) {
        UNCOVERED => Some(Cell::UNCOVERED),
        '-' => Some(Cell::GAP),
        _ => Residue::from_letter(letter).map(Cell::of),
    };
    let insertion = |(before, letters): (usize, String)| {
        let residues = encode(&letters)?;
        (before <= width).then_some(Insertion { before, residues })
    };
    let cells = letters.bytes().map(cell).collect::<Option<_>>()?;
    let insertions = insertions.into_iter().map(insertion);
    let row = Row::new(title, cells, insertions.collect::<Option<_>>()?);
    (row.cells.len() == width && row.insertions.is_sorted_by_key(|it| it.before)).then_some(row)
}

fn encode(letters: &str) -> Option<Vec<Residue>> {
    let residue = |letter| Residue::from_letter(letter).filter(|&it| it != Residue::GAP);
    letters.bytes().map(residue).collect()
}
