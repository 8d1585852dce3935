//! Position-based weights (Henikoff and Henikoff 1994): a column shares one unit equally among
//! its k symbols, and each symbol's part equally among the n rows that hold it.

use crate::alphabet::CODES;
use crate::msa::Cell;
use crate::profile::blocks::{Block, Tally, symbols};
use crate::profile::purge::PurgedRow;

/// For each symbol, what one column contributes to the weight of a row that holds it.
type Contributions = [f64; CODES];

/// Divides `unit` among the rows, 1 / (k n) of it to each.
fn column_contributions(tally: &Tally, unit: f64) -> Contributions {
    let part = unit / f64::from(symbols(tally).max(1));
    tally.map(|rows| part / f64::from(rows.max(1)))
}

fn total_contribution(contributions: &[Contributions], cells: &[Cell]) -> f64 {
    // Four sums, so that one addition need not wait for the last.
    let mut sums = [0.0; 4];
    let ((contributions, last_columns), (cells, last_cells)) =
        (contributions.as_chunks::<4>(), cells.as_chunks::<4>());
    for (contributions, cells) in contributions.iter().zip(cells) {
        for lane in 0..4 {
            sums[lane] += contributions[lane][cells[lane].index()];
        }
    }
    for (contributions, cell) in last_columns.iter().zip(last_cells) {
        sums[0] += contributions[cell.index()];
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// Each participant's mean contribution over the block. Gap and X are symbols.
///
/// In a widened block a column's unit is in proportion to the participants that cover it, so that
/// reaching further than the others earns a row nothing.
pub(super) fn within(block: &Block) -> Vec<f64> {
    let of_column =
        |tally: &Tally| column_contributions(tally, f64::from(tally.iter().sum::<u32>()));
    let contributions: Vec<Contributions> = block.tallies.iter().map(of_column).collect();
    let extent = &block.extent;
    let weights = block.participants.iter().map(|it| {
        let columns = it.stretch.start.max(extent.start)..it.stretch.end.min(extent.end);
        let contributions = &contributions[columns.start - extent.start..][..columns.len()];
        total_contribution(contributions, &it.cells[columns]) / contributions.len() as f64
    });
    weights.collect()
}

/// Each row's mean contribution over the columns where it has a residue, as in HMMER.
pub(in crate::profile) fn overall(rows: &[PurgedRow]) -> Vec<f64> {
    let is_residue = |cell: &&Cell| **cell != Cell::GAP && **cell != Cell::UNCOVERED;
    let width = rows.first().map_or(0, |row| row.cells.len());
    let mut tallies = vec![[0; CODES]; width];
    for row in rows {
        for (tally, cell) in tallies.iter_mut().zip(row.cells.iter()) {
            tally[cell.index()] += u32::from(is_residue(&cell));
        }
    }
    let mut contributions: Vec<Contributions> = tallies
        .iter()
        .map(|tally| column_contributions(tally, 1.0))
        .collect();
    for column in &mut contributions {
        column[Cell::GAP.index()] = 0.0;
        column[Cell::UNCOVERED.index()] = 0.0;
    }
    let weights = rows.iter().map(|row| {
        let length = row.cells.iter().filter(is_residue).count();
        total_contribution(&contributions, &row.cells) / length.max(1) as f64
    });
    weights.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::msa::Msa;
    use crate::profile::blocks::sweep;
    use crate::profile::purge::purge;

    fn assert_proportional(weights: &[f64], expected: &[f64]) {
        assert_eq!(weights.len(), expected.len());
        for (weight, part) in weights.iter().zip(expected) {
            let wanted = part / expected[0];
            assert!((weight / weights[0] - wanted).abs() < 1e-12, "{weights:?}");
        }
    }

    fn first_block(rows: &[&str], min_width: usize) -> Vec<f64> {
        let mut blocks = Vec::new();
        let msa = Msa::of_rows(rows);
        sweep(&purge(&msa, None), min_width, |block| {
            blocks.push(within(block));
        });
        blocks.swap_remove(0)
    }

    #[test]
    fn a_gapless_block_has_the_same_weights_both_ways() {
        // The first row gets 1/4 + 1/6 + 1/3 + 1/4 + 1/3, the third 1/4 + 1/6 + 1/6 + 1/4 + 1/6.
        let rows = ["GYVGS", "GFDGF", "GYDGF", "GYQGG"];
        let expected = [16.0, 16.0, 12.0, 16.0];
        assert_proportional(&first_block(&rows, 1), &expected);
        assert_proportional(&overall(&purge(&Msa::of_rows(&rows), None)), &expected);
    }

    #[test]
    fn a_gap_is_a_symbol_in_a_block_but_not_overall() {
        let rows = ["AC", "AC", "A-"];
        assert_proportional(&first_block(&rows, 1), &[7.0, 7.0, 10.0]);
        let weights = overall(&purge(&Msa::of_rows(&rows), None));
        assert_proportional(&weights, &[5.0, 5.0, 4.0]);
    }

    #[test]
    fn a_widened_block_does_not_favour_long_rows() {
        assert_proportional(&first_block(&["ACDE", "ACDE", "A   "], 4), &[1.0; 3]);
    }
}
