//! Position-specific independent counts (Sunyaev et al. 1999).
//!
//! The rows that share a residue in one column count as n observations of it, where n random
//! sequences would agree as often as those rows do in the other columns.

use std::sync::LazyLock;

use rayon::prelude::*;

use super::subfamilies::{self, Clustering, Coded, Subfamilies};
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, Frequencies};
use crate::msa::Cell;
use crate::profile::purge::PurgedRow;

/// t_u, the fraction of the columns that may be too divergent besides those expected by chance.
const TOLERATED: f64 = 0.01;

/// Equation 10 is tabulated at this many points per observation, from 1 up to [`MOST`].
const STEPS: usize = 64;
const MOST: usize = 9;

/// After this many columns, counting stops to check whether too many of them are divergent.
const BATCH: usize = 16;

/// The independent counts of one column.
#[derive(Default)]
struct Counts {
    effective: Frequencies,
    /// Whether some residue's rows agree in no other column.
    is_divergent: bool,
}

/// n(a, j) for every column j, summed over subfamilies (equation 11).
pub(super) fn counts(purged: &[PurgedRow], subfamilies: &Subfamilies) -> Vec<Frequencies> {
    let code = |cell: &Cell| cell.amino().map_or(0, |amino| amino as u8 + 1);
    let rows: Vec<Coded> = purged
        .iter()
        .map(|row| row.cells.iter().map(code).collect())
        .collect();
    let width = rows.first().map_or(0, Vec::len);
    if let Subfamilies::Given(labels) = subfamilies {
        let groups = subfamilies::by_label(purged, labels);
        return within_limit(&rows, &groups, width)
            .expect("no more divergent columns than columns");
    }
    let mut clustering = Clustering::new(&rows);
    loop {
        let number = clustering.len();
        if let Some(counts) = within_limit(&rows, &clustering.groups(), threshold(number, width)) {
            return counts;
        }
        // The paper adds one at a time, which deep alignments would repeat hundreds of times.
        clustering.grow_to(number + (number / 8).max(1));
    }
}

/// The counts, unless more than `limit` columns are divergent.
fn within_limit(rows: &[Coded], groups: &[Vec<usize>], limit: usize) -> Option<Vec<Frequencies>> {
    let columns = Vec::from_iter(0..rows.first().map_or(0, Vec::len));
    let (mut all, mut divergent) = (Vec::new(), 0);
    for batch in columns.chunks(BATCH) {
        let counted = batch
            .par_iter()
            .map(|&column| of_column(rows, groups, column));
        for counts in counted.collect::<Vec<_>>() {
            divergent += usize::from(counts.is_divergent);
            all.push(counts.effective);
        }
        if divergent > limit {
            return None;
        }
    }
    Some(all)
}

fn of_column(rows: &[Coded], groups: &[Vec<usize>], column: usize) -> Counts {
    let mut counts = Counts::default();
    let mut holders: [Vec<&[u8]>; AMINO_ACIDS + 1] = Default::default();
    for group in groups {
        for &row in group {
            holders[usize::from(rows[row][column])].push(&rows[row]);
        }
        for (effective, holders) in counts.effective.iter_mut().zip(&holders[1..]) {
            let observed = holders.len() as f64;
            if holders.len() < 2 {
                *effective += observed;
                continue;
            }
            let (identical, compared) = agreement(holders);
            let estimate = random_sequences(identical.max(1) as f64 / compared.max(1) as f64);
            // With no agreement at all, take the integer above what one agreement would give.
            counts.is_divergent |= identical == 0;
            *effective += observed.min(if identical == 0 {
                estimate.floor() + 1.0
            } else {
                estimate
            });
        }
        holders.iter_mut().for_each(Vec::clear);
    }
    counts
}

/// l and m of equation 8: the other columns where all rows are identical, and where none has a gap.
fn agreement(rows: &[&[u8]]) -> (u32, u32) {
    let (mut lowest, mut highest) = (rows[0].to_vec(), rows[0].to_vec());
    for row in &rows[1..] {
        for ((low, high), &code) in lowest.iter_mut().zip(&mut highest).zip(*row) {
            (*low, *high) = (code.min(*low), code.max(*high));
        }
    }
    let (mut identical, mut compared) = (0, 0);
    for (&low, &high) in lowest.iter().zip(&highest) {
        identical += u32::from((low != 0) & (low == high));
        compared += u32::from(low != 0);
    }
    (identical - 1, compared - 1)
}

/// The chance that `sequences` random ones agree in a column (equation 9).
fn chance_of_agreement(sequences: f64) -> f64 {
    BACKGROUND.iter().map(|q| q.powf(sequences)).sum()
}

/// The solution of equation 10. The logarithm of its right side is all but linear.
fn random_sequences(agreement: f64) -> f64 {
    static CURVE: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let at = |step| chance_of_agreement(step as f64 / STEPS as f64).ln();
        (STEPS..=MOST * STEPS).map(at).collect()
    });
    let wanted = agreement.ln();
    let step = CURVE
        .partition_point(|&it| it > wanted)
        .clamp(1, CURVE.len() - 1)
        - 1;
    let fraction = (wanted - CURVE[step]) / (CURVE[step + 1] - CURVE[step]);
    (1.0 + (step as f64 + fraction) / STEPS as f64).max(1.0)
}

/// t0, the divergent columns that are tolerated among so many subfamilies (equations 12 and 13).
fn threshold(subfamilies: usize, width: usize) -> usize {
    let by_chance = (2..=MOST).map(|rows| {
        let chance = chance_of_agreement(rows as f64);
        width as f64 * chance * (1.0 - chance).powf(width as f64 - 1.0)
    });
    let most = by_chance.fold(0.0, f64::max);
    (most * subfamilies as f64 + 1.0) as usize + (TOLERATED * width as f64 + 1.0) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::msa::Msa;
    use crate::profile::purge::purge;

    /// The independent counts of A in the first column.
    fn alanines(rows: &[impl AsRef<str>], subfamilies: &Subfamilies) -> f64 {
        counts(&purge(&Msa::of_rows(rows), None), subfamilies)[0][0]
    }

    fn one_family() -> Subfamilies {
        Subfamilies::Given(Default::default())
    }

    #[test]
    fn equation_10_is_solved() {
        for sequences in [1.0, 1.003, 1.7, 2.0, 3.456, 5.9] {
            let solution = random_sequences(chance_of_agreement(sequences));
            assert!(
                (solution - sequences).abs() < 1e-4,
                "{solution} for {sequences}"
            );
        }
    }

    #[test]
    fn identical_rows_count_once() {
        let count = alanines(&["ACDEF"; 5], &Subfamilies::Automatic);
        assert!((count - 1.0).abs() < 1e-9);
    }

    #[test]
    fn only_gapless_columns_of_the_rows_with_the_residue_are_compared() {
        let count = alanines(&["ACDEFGH", "ACKLM-H", "ACNPQR ", "WWWWWWW"], &one_family());
        assert!((chance_of_agreement(count) - 1.0 / 4.0).abs() < 1e-5);
    }

    #[test]
    fn rows_that_agree_nowhere_get_the_papers_four() {
        let rows = ["C", "D", "E", "F", "G", "H"].map(|letter| format!("A{}", letter.repeat(400)));
        assert_eq!(alanines(&rows, &one_family()), 4.0);
        assert_eq!(alanines(&rows[..3], &one_family()), 3.0);
    }

    #[test]
    fn given_subfamilies_add_up() {
        let labels = [("row0", "x"), ("row1", "y")].map(|(id, label)| (id.into(), label.into()));
        let count = alanines(&["ACDEF"; 5], &Subfamilies::Given(labels.into()));
        assert!((count - 3.0).abs() < 1e-9);
    }

    #[test]
    fn a_family_with_many_divergent_columns_is_divided() {
        // Six clades of two identical rows, and a column for each three of them to share an A in.
        let patterns = (0..64_u32).filter(|pattern| pattern.count_ones() == 3);
        let row = |clade: usize| {
            let letter = |pattern: u32| match pattern >> clade & 1 {
                1 => 'A',
                _ => char::from(b"CDEFGH"[clade]),
            };
            patterns.clone().map(letter).collect::<String>()
        };
        let rows: Vec<String> = (0..12).map(|number| row(number / 2)).collect();
        let counts = counts(&purge(&Msa::of_rows(&rows), None), &Subfamilies::Automatic);
        // Clades 1, 2 and 3 split off before few enough columns are divergent. Column 4 has the A
        // of clade 1, and that of clades 0 and 4, which agree in 3 of the other 19 columns.
        assert!((chance_of_agreement(counts[4][0] - 1.0) - 3.0 / 19.0).abs() < 1e-5);
    }

    #[test]
    fn the_threshold_follows_equation_13() {
        // Equation 12 peaks near 1/e when the width is the reciprocal of a chance of agreement.
        let width = (1.0 / chance_of_agreement(3.0)) as usize;
        assert_eq!(threshold(1, width), 1 + 3);
        assert_eq!(threshold(10, width), 4 + 3);
    }
}
