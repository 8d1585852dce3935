//! Stacking the included hits into the query-anchored alignment.

use rayon::prelude::*;

use crate::align::{Alignment, Step};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::msa::{Cell, Insertion, Msa, Row};
use crate::sequence::Sequence;
use crate::units::Ordinal;

/// A target and some of its alignments, best first.
pub(crate) struct Aligned {
    pub ordinal: Ordinal,
    pub alignments: Vec<Alignment>,
}

/// The alignment of `hits`, in their order.
pub(crate) fn stack(query: &Sequence, hits: &[Aligned], database: &Database) -> Msa {
    let mut msa = Msa::new(query.clone());
    let row = |hit: &Aligned| {
        let title = database.title(hit.ordinal).into_owned();
        let mut row = Row::empty(title, query.residues.len());
        for alignment in &hit.alignments {
            lay(alignment, database.residues(hit.ordinal), &mut row);
        }
        row.insertions.sort_by_key(|insertion| insertion.before);
        row.target = Some(hit.ordinal);
        row
    };
    (msa.rows).par_extend(hits.par_iter().with_min_len(32).map(row));
    msa
}

/// The row of one pairwise alignment, under a query of `width` positions.
pub(crate) fn row_of(
    title: String,
    alignment: &Alignment,
    target: &[Residue],
    width: usize,
) -> Row {
    let mut row = Row::empty(title, width);
    lay(alignment, target, &mut row);
    row
}

/// Writes an alignment into the cells of `row` that no better alignment has taken.
fn lay(alignment: &Alignment, target: &[Residue], row: &mut Row) {
    let (mut column, mut position) = (alignment.query.start, alignment.target.start);
    let mut owns_previous = false;
    for &(step, count) in &alignment.runs {
        let count = count as usize;
        if step == Step::Insert {
            if owns_previous && row.cells[column] == Cell::UNCOVERED {
                row.insertions.push(Insertion {
                    before: column,
                    residues: target[position..][..count].to_vec(),
                });
            }
            position += count;
            continue;
        }
        for cell in &mut row.cells[column..][..count] {
            owns_previous = *cell == Cell::UNCOVERED;
            if owns_previous {
                *cell = if step == Step::Match {
                    cell_of(target[position])
                } else {
                    Cell::GAP
                };
            }
            position += usize::from(step == Step::Match);
        }
        column += count;
    }
}

/// A damaged database may hold any code; a code that is no letter counts as X.
fn cell_of(residue: Residue) -> Cell {
    Cell::of(Residue::of(residue.letter() as u8))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;

    #[test]
    fn the_better_alignment_wins_where_two_overlap() {
        use Step::{Delete, Insert, Match};
        let target = encode("ACDEFGHIK");
        let mut row = Row::empty(String::new(), 8);
        lay(
            &Alignment::from_steps(1, 0, [Match, Insert, Match, Delete, Match]),
            &target,
            &mut row,
        );
        lay(
            &Alignment::from_steps(3, 4, [Match, Insert, Match, Match, Match]),
            &target,
            &mut row,
        );
        assert_eq!(
            row.cells,
            Msa::of_rows(&["AAAAAAAA", " AD-EIK "]).rows[1].cells
        );
        assert_eq!(
            row.insertions,
            [Insertion {
                before: 2,
                residues: encode("C")
            }]
        );
    }
}
