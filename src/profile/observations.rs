//! How many independent observations a column's rows amount to (Altschul et al. 2009).

use super::blocks::{Block, Tally, symbols};
use crate::alphabet::{AMINO_ACIDS, Frequencies, Residue};
use crate::choice::choice;

choice! {
    /// How to count a column's independent observations.
    pub enum ObservationMethod {
        /// The random draws that would be as diverse as the block, as in psiblast
        Inverse = "inverse",
        /// The block's mean number of distinct residues
        Distinct = "distinct",
        /// The number of rows
        Rows = "rows",
        /// The sum of PSIC's counts
        Psic = "psic",
    }
}

/// The estimate stops here, where f(n) is all but flat.
const MOST: usize = 400;

/// f(n), the distinct amino acids expected among n random draws, for n up to [`MOST`] (equation 3).
pub(super) struct Diversity(Vec<f64>);

impl Diversity {
    pub(super) fn new(background: &Frequencies) -> Self {
        let mut unseen = [1.0; AMINO_ACIDS];
        let expected = (0..=MOST).map(|_| {
            let distinct = AMINO_ACIDS as f64 - unseen.iter().sum::<f64>();
            for (chance, frequency) in unseen.iter_mut().zip(background) {
                *chance *= 1.0 - frequency;
            }
            distinct
        });
        Self(expected.collect())
    }

    /// The inverse of f, linear between integers.
    fn draws(&self, distinct: f64) -> f64 {
        let above = self.0.partition_point(|&expected| expected <= distinct);
        match self.0.get(above) {
            Some(high) => above as f64 - (high - distinct) / (high - self.0[above - 1]),
            None => MOST as f64,
        }
    }

    /// The draws that match the block's more diverse half, since the rest may be under constraint.
    pub(super) fn observations(&self, block: &Block) -> f64 {
        let mut letters: Vec<u32> = block.tallies.iter().map(distinct_letters).collect();
        let half = letters.len().div_ceil(2);
        letters.select_nth_unstable_by(half - 1, |a, b| b.cmp(a));
        let mean = f64::from(letters[..half].iter().sum::<u32>()) / half as f64;
        self.draws(mean).clamp(1.0, block.participants.len() as f64)
    }
}

/// The paper counts the gap as a letter; psiblast does not.
fn distinct_letters(tally: &Tally) -> u32 {
    let has = |residue: Residue| u32::from(tally[residue.index()] > 0);
    (symbols(tally) - has(Residue::GAP) - has(Residue::X)).min(AMINO_ACIDS as u32)
}

/// The mean number of distinct amino acids in the block's columns, the gap being a twenty-first.
pub(super) fn mean_distinct(block: &Block) -> f64 {
    let in_column = |tally: &Tally| distinct_letters(tally) + tally[Residue::GAP.index()].min(1);
    let total: u32 = block.tallies.iter().map(in_column).sum();
    (f64::from(total) / block.tallies.len() as f64).max(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::Matrix;
    use crate::msa::Msa;
    use crate::profile::blocks::sweep;
    use crate::profile::purge::purge;

    #[rustfmt::skip]
    const TABLE_2: [(usize, f64); 40] = [
        (1, 1.000), (2, 1.942), (3, 2.828), (4, 3.664), (5, 4.452), (6, 5.195), (7, 5.897),
        (8, 6.559), (9, 7.184), (10, 7.775), (11, 8.334), (12, 8.862), (13, 9.362), (14, 9.835),
        (15, 10.283), (16, 10.708), (17, 11.110), (18, 11.492), (19, 11.853), (20, 12.197),
        (25, 13.672), (30, 14.820), (35, 15.723), (40, 16.440), (45, 17.014), (50, 17.477),
        (60, 18.163), (70, 18.631), (80, 18.959), (90, 19.194), (100, 19.367), (120, 19.595),
        (140, 19.730), (160, 19.814), (180, 19.869), (200, 19.906), (250, 19.957), (300, 19.979),
        (350, 19.989), (400, 19.995),
    ];

    fn diversity() -> Diversity {
        Diversity::new(&Matrix::blosum62().background)
    }

    fn of_block(rows: &[&str], count: impl Fn(&Block) -> f64) -> f64 {
        let mut counts = Vec::new();
        let msa = Msa::of_rows(rows);
        sweep(&purge(&msa, None), 1, |block| counts.push(count(block)));
        counts[0]
    }

    #[test]
    fn diversity_and_its_inverse_match_table_2() {
        let diversity = diversity();
        for (draws, distinct) in TABLE_2 {
            assert!((diversity.0[draws] - distinct).abs() < 6e-4, "f({draws})");
            let ratio = diversity.draws(distinct) / draws as f64;
            assert!((ratio - 1.0).abs() < 0.02, "inverse of {distinct}");
        }
        assert_eq!(diversity.draws(20.0), 400.0);
    }

    #[test]
    fn the_more_diverse_half_counts_up_to_the_number_of_rows() {
        let inverse = |rows| of_block(rows, |block| diversity().observations(block));
        // Columns of 3, 2 and 1 letters: the mean 2.5 lies between f(2) and f(3).
        let expected = 2.0 + (2.5 - 1.942) / (2.828 - 1.942);
        assert!((inverse(&["AAA", "CAA", "DCX", "D-A"]) - expected).abs() < 1e-3);
        assert_eq!(inverse(&["AA", "CC"]), 2.0);
    }

    #[test]
    fn the_older_mean_counts_gaps() {
        let mean = of_block(&["AAA", "CAA", "DCX", "D-A"], mean_distinct);
        assert_eq!(mean, 7.0 / 3.0);
    }
}
