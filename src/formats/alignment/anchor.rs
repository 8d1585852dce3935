//! From all of an alignment's columns to those of its master.

use std::convert::Infallible;
use std::str::FromStr;

use super::records::{MAX_LETTERS, fault, quoted};
use super::rows::insert;
use super::rules::Rules;
use super::table::{Table, TableRow};
use crate::alphabet::{AMINO_ACIDS, Residue};
use crate::msa::{Cell, Msa, Row};
use crate::sequence::{MAX_QUERY_LENGTH, Sequence, id_of, is_nucleotide};
use crate::{Error, Result};

/// A gap this long means that the row was not aligned there, as in psiblast.
const LONG_GAP: usize = 10;

/// The sequence whose residues become the profile's positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Master {
    /// The first row.
    #[default]
    First,
    /// The row with this number, counted from 1.
    Number(usize),
    /// The first row with this id.
    Named(String),
    /// The commonest residue of each column that is not mostly gaps. It is not counted as a row.
    Consensus,
}

impl FromStr for Master {
    type Err = Infallible;

    fn from_str(word: &str) -> Result<Self, Infallible> {
        Ok(word
            .parse()
            .map_or_else(|_| Self::Named(word.to_owned()), Self::Number))
    }
}

/// Where each of a table's columns goes.
struct Mapping {
    query: Sequence,
    /// For each column and for the end: the query position that it is, or that comes next.
    positions: Vec<usize>,
    kept: Vec<bool>,
}

pub(super) fn anchor(mut table: Table, master: &Master, rules: Rules) -> Result<Msa> {
    let place = match master {
        Master::First => Some(0),
        Master::Number(number) => Some(numbered(&table, *number)?),
        Master::Named(name) => Some(named(&table, name)?),
        Master::Consensus => None,
    };
    let has_consensus_row = rules != Rules::Psiblast && table.has_consensus_row();
    let master = place.map(|place| table.rows.remove(place));
    if has_consensus_row && place != Some(0) {
        let title = table.rows.remove(0).title;
        let family = id_of(&title).trim_end_matches("_consensus");
        (table.name).get_or_insert(family.trim_end_matches("-consensus").to_owned());
    }
    let master = match master {
        None => return anchor_on(&consensus(&table), &table, |_| false),
        Some(row) if has_consensus_row && place == Some(0) => {
            return anchor_on(&row, &table, |_| false);
        }
        Some(row) => row,
    };
    let is_left_out =
        |column| rules == Rules::Psiblast && master.lower_case.binary_search(&column).is_ok();
    anchor_on(&master, &table, |column| !column.is_some_and(is_left_out))
}

/// `is_counted` says whether a residue of the master counts in the profile. It is given the residue's
/// column, or `None` if the residue is inserted.
fn anchor_on(
    master: &TableRow,
    others: &Table,
    is_counted: impl Fn(Option<usize>) -> bool,
) -> Result<Msa> {
    let mapping = Mapping::new(master);
    check(&mapping.query, others.rows.len(), master.line)?;
    let mut msa = Msa::new(mapping.query.clone());
    let mut columns = vec![None; msa.width()];
    for column in (0..master.columns.len()).filter(|&column| mapping.kept[column]) {
        columns[mapping.positions[column]] = Some(column);
    }
    for (cell, column) in msa.rows[0].cells.iter_mut().zip(columns) {
        if !is_counted(column) {
            *cell = Cell::UNCOVERED;
        }
    }
    msa.rows
        .extend(others.rows.iter().map(|row| mapping.project(row)));
    Ok(msa)
}

fn numbered(table: &Table, number: usize) -> Result<usize> {
    let rows = table.rows.len();
    let cause = || format!("there is no row {number}: the rows are numbered from 1 to {rows}");
    let row = number.checked_sub(1).filter(|&row| row < rows);
    row.ok_or_else(|| Error::input(cause()))
}

fn named(table: &Table, name: &str) -> Result<usize> {
    let row = table.rows.iter().position(|row| id_of(&row.title) == name);
    row.ok_or_else(|| Error::input(format!("no row is named {}", quoted(name))))
}

fn check(query: &Sequence, other_rows: usize, line: u64) -> Result<()> {
    let length = query.residues.len();
    let problem = if length == 0 {
        "has no residues".to_owned()
    } else if length > MAX_QUERY_LENGTH {
        format!("has more than the limit of {MAX_QUERY_LENGTH} residues")
    } else if length.saturating_mul(other_rows) > MAX_LETTERS {
        format!("makes an alignment of more than the limit of {MAX_LETTERS} letters")
    } else if is_nucleotide(&query.residues) {
        "is a nucleotide sequence, not a protein".to_owned()
    } else {
        return Ok(());
    };
    Err(fault(
        format!("the master {} {problem}", quoted(&query.title)),
        line,
    ))
}

/// Where the file marks insertions, its choice of columns stands, however many gaps they hold.
fn consensus(table: &Table) -> TableRow {
    let first = &table.rows[0];
    let mut tallies = vec![([0_usize; AMINO_ACIDS], 0); first.columns.len()];
    for row in &table.rows {
        for ((counts, letters), &residue) in tallies.iter_mut().zip(&row.columns) {
            *letters += usize::from(residue != Residue::GAP);
            if let Some(amino) = residue.amino() {
                counts[amino] += 1;
            }
        }
    }
    let quorum = if table.marks_insertions {
        1
    } else {
        table.rows.len().div_ceil(2)
    };
    let columns = tallies.iter().map(|(counts, letters)| {
        let seen = (0..AMINO_ACIDS).rev().filter(|&amino| counts[amino] > 0);
        match seen.max_by_key(|&amino| counts[amino]) {
            _ if *letters < quorum => Residue::GAP,
            commonest => commonest.map_or(Residue::X, Residue::from_amino),
        }
    });
    let family = id_of(table.name.as_ref().unwrap_or(&first.title));
    TableRow {
        title: format!("{family}-consensus"),
        line: first.line,
        columns: columns.collect(),
        lower_case: Vec::new(),
        insertions: Vec::new(),
    }
}

impl Mapping {
    /// The master keeps its own insertions, as positions to which no other row is aligned.
    fn new(master: &TableRow) -> Self {
        let kept: Vec<bool> = master
            .columns
            .iter()
            .map(|&it| it != Residue::GAP)
            .collect();
        let (mut residues, mut positions) = (Vec::new(), Vec::new());
        let mut insertions = master.insertions.iter().peekable();
        for (column, &is_kept) in kept.iter().chain([&false]).enumerate() {
            if let Some(insertion) = insertions.next_if(|it| it.before == column) {
                residues.extend(&insertion.residues);
            }
            positions.push(residues.len());
            residues.extend(master.columns.get(column).filter(|_| is_kept));
        }
        let title = master.title.clone();
        Self {
            query: Sequence::new(title, residues),
            positions,
            kept,
        }
    }

    fn project(&self, row: &TableRow) -> Row {
        let mut cells = vec![Cell::GAP; self.query.residues.len()];
        let mut insertions = Vec::new();
        let mut own = row.insertions.iter().peekable();
        for (column, &position) in self.positions.iter().enumerate() {
            if let Some(insertion) = own.next_if(|it| it.before == column) {
                for &residue in &insertion.residues {
                    insert(&mut insertions, position, residue);
                }
            }
            match row.columns.get(column) {
                None | Some(&Residue::GAP) => {}
                Some(&residue) if self.kept[column] => cells[position] = Cell::of(residue),
                Some(&residue) => insert(&mut insertions, position, residue),
            }
        }
        uncover_long_gaps(&mut cells);
        Row::new(row.title.clone(), cells, insertions)
    }
}

/// Gaps at a row's ends, and long ones within it, are not evidence of deletion.
fn uncover_long_gaps(cells: &mut [Cell]) {
    let (mut start, width) = (0, cells.len());
    for gap in cells.split_mut(|&cell| cell != Cell::GAP) {
        let end = start + gap.len();
        if start == 0 || end == width || gap.len() >= LONG_GAP {
            gap.fill(Cell::UNCOVERED);
        }
        start = end + 1;
    }
}
