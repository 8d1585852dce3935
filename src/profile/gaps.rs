//! Where the rows of an alignment open their gaps.

use super::purge::PurgedRow;
use crate::msa::Cell;

/// For each column, the weighted share of the rows there that open a gap of either kind after it.
pub(super) fn openings(rows: &[PurgedRow], weights: &[f64], width: usize) -> Vec<f64> {
    let (mut opening, mut covering) = (vec![0.0; width], vec![0.0; width]);
    for (row, weight) in rows.iter().zip(weights) {
        for stretch in &row.stretches {
            covering[stretch.clone()]
                .iter_mut()
                .for_each(|total| *total += weight);
            for (column, pair) in stretch.clone().zip(row.cells[stretch.clone()].windows(2)) {
                if pair[1] == Cell::GAP && pair[0] != Cell::GAP {
                    opening[column] += weight;
                }
            }
        }
        let is_covered = |cells: &[Cell]| !cells.contains(&Cell::UNCOVERED);
        for insertion in row.insertions {
            if let Some(column) = insertion.before.checked_sub(1)
                && row.cells.get(column..column + 2).is_some_and(is_covered)
            {
                opening[column] += weight;
            }
        }
    }
    let share = |(opening, covering): (f64, f64)| {
        if opening > 0.0 {
            (opening / covering).min(1.0)
        } else {
            0.0
        }
    };
    opening.into_iter().zip(covering).map(share).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;
    use crate::msa::{Insertion, Msa};
    use crate::profile::purge::purge;

    #[test]
    fn a_gap_counts_once_at_the_column_before_it() {
        let mut msa = Msa::of_rows(&["AAAAAA", "C--CCC"]);
        msa.rows[1].insertions.push(Insertion {
            before: 4,
            residues: encode("DD"),
        });
        let found = openings(&purge(&msa, None), &[3.0, 1.0], 6);
        assert_eq!(found, [0.25, 0.0, 0.0, 0.25, 0.0, 0.0]);
    }
}
