//! Which of a file's letters are in columns, and which are insertions between them.

use super::records::{Record, Records};
use super::rows::insert;
use crate::alphabet::Residue;
use crate::files::Text;
use crate::msa::Insertion;
use crate::sequence::id_of;
use crate::{Error, Result};

/// An alignment over all of its columns.
pub(super) struct Table {
    pub name: Option<String>,
    /// At least one, all of the same width.
    pub rows: Vec<TableRow>,
    /// Whether the file itself tells columns from insertions, as A2M and A3M do.
    pub marks_insertions: bool,
}

pub(super) struct TableRow {
    pub title: String,
    pub line: u64,
    /// A letter or gap for each column.
    pub columns: Vec<Residue>,
    /// The columns whose letter is in lower case.
    pub lower_case: Vec<usize>,
    pub insertions: Vec<Insertion>,
}

impl Table {
    pub(super) fn new(records: Records, text: &Text) -> Result<Self> {
        if let Some(remark) = records.sampling() {
            log::info!("{}", text.error(remark));
        }
        let marks_insertions = marks_insertions(&records.rows)?;
        let rows = records.rows.into_iter();
        Ok(Self {
            name: records.name,
            rows: rows
                .map(|row| TableRow::new(row, marks_insertions))
                .collect(),
            marks_insertions,
        })
    }

    /// Whether the first row only sums up the others. HH-suite names such a row with `_consensus`;
    /// HMMER and [`super::Master::Consensus`] end its name in `-consensus`.
    pub(super) fn has_consensus_row(&self) -> bool {
        let id = id_of(&self.rows[0].title);
        self.rows.len() > 1 && (id.contains("_consensus") || id.ends_with("-consensus"))
    }
}

impl TableRow {
    fn new(record: Record, marks_insertions: bool) -> Self {
        let mut row = Self {
            title: record.title,
            line: record.line,
            columns: Vec::with_capacity(record.letters.len()),
            lower_case: Vec::new(),
            insertions: Vec::new(),
        };
        for letter in record.letters {
            let residue = Residue::from_letter(letter).unwrap_or(Residue::GAP);
            let column = row.columns.len();
            if !(marks_insertions && is_inserted(letter)) {
                row.lower_case
                    .extend(letter.is_ascii_lowercase().then_some(column));
                row.columns.push(residue);
            } else if residue != Residue::GAP {
                insert(&mut row.insertions, column, residue);
            }
        }
        row
    }
}

fn is_inserted(letter: u8) -> bool {
    letter == b'.' || letter.is_ascii_lowercase()
}

/// Whether lower case and dots mean insertions. Among rows of one length they may just be a
/// program's way of writing residues and gaps, so there they must keep to columns of their own.
fn marks_insertions(rows: &[Record]) -> Result<bool> {
    let first = rows
        .first()
        .ok_or_else(|| Error::input("the alignment has no rows"))?;
    let holds = |test: fn(&u8) -> bool| rows.iter().any(|row| row.letters.iter().any(test));
    let has_columns = !first.letters.iter().copied().all(is_inserted);
    if rows
        .iter()
        .all(|row| row.letters.len() == first.letters.len())
    {
        let agrees = |row: &Record| {
            let mut pairs = row.letters.iter().zip(&first.letters);
            pairs.all(|(&a, &b)| is_inserted(a) == is_inserted(b))
        };
        return Ok(has_columns && holds(|&letter| letter == b'.') && rows.iter().all(agrees));
    }
    let is_a3m = has_columns && holds(u8::is_ascii_lowercase);
    let width = |row: &Record| {
        let in_column = |&&letter: &&u8| !(is_a3m && is_inserted(letter));
        row.letters.iter().filter(in_column).count()
    };
    let expected = width(first);
    match rows.iter().find(|row| width(row) != expected) {
        Some(row) => {
            let expectation = format!("the first row has {expected}; the rows are not aligned");
            Err(row.wrong_width(width(row), &expectation))
        }
        None => Ok(true),
    }
}
