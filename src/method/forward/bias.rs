//! Taking from a profile what the composition of its stretches alone would earn.
//!
//! A stretch rich in glutamine scores well against every other such stretch. Once some are in the
//! profile, the rest score better still, and the next round finds thousands.

use super::tuning::{FITTED, WINDOW};
use crate::alphabet::{BACKGROUND, CODES, Residue};

/// A value for each residue code.
pub(crate) type Odds = [f64; CODES];

/// Divides each position's odds by a share of the mean odds around it. `share` sees the advantage
/// of each residue there: how far its mean odds exceed 1.
pub(crate) fn discounted(odds: &[Odds], share: impl Fn(&Odds) -> f64) -> Vec<Odds> {
    let mut advantage = [0.0; CODES];
    let mut slide = |column: usize, sign: f64| {
        let entering = odds.get(column).into_iter().flatten();
        for (mean, odds) in advantage.iter_mut().zip(entering) {
            *mean += sign * (odds - 1.0) / (2 * WINDOW + 1) as f64;
        }
        advantage
    };
    (0..WINDOW).for_each(|column| _ = slide(column, 1.0));
    let row = |(column, odds): (usize, &Odds)| {
        slide(column.wrapping_sub(WINDOW + 1), -1.0);
        let advantage = slide(column + WINDOW, 1.0);
        let share = share(&advantage);
        std::array::from_fn(|code| odds[code] / (1.0 + share * advantage[code]))
    };
    odds.iter().enumerate().map(row).collect()
}

/// A share that rises from 0 to 1 as a stretch's composition leaves the background.
pub(super) fn share_by_bias(advantage: &Odds) -> f64 {
    share_beyond(FITTED.biased_stretch, advantage)
}

/// As [`share_by_bias`]. The share is a half where a stretch is `midpoint` nats from the background.
pub(crate) fn share_beyond(midpoint: f64, advantage: &Odds) -> f64 {
    // The relative entropy, to second order.
    let bias = background_mean(&advantage.map(|excess| excess * excess / 2.0));
    let excess = (bias / midpoint).powi(3);
    excess / (1.0 + excess)
}

pub(crate) fn background_mean(values: &Odds) -> f64 {
    let terms = Residue::amino_acids().zip(BACKGROUND);
    terms.map(|(residue, p)| p * values[residue.index()]).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;
    use crate::matrix::Matrix;

    /// The odds of the middle letter against itself, as a share of what the matrix gives.
    fn kept(letters: &str) -> f64 {
        let (query, matrix) = (encode(letters), Matrix::blosum62());
        let odds: Vec<_> = query.iter().map(|it| matrix.odds[it.index()]).collect();
        let (middle, code) = (query.len() / 2, query[query.len() / 2].index());
        discounted(&odds, share_by_bias)[middle][code] / odds[middle][code]
    }

    #[test]
    fn a_homopolymer_earns_nothing() {
        let glutamine = Residue::of(b'Q');
        let left = kept(&"Q".repeat(61)) * Matrix::blosum62().odds(glutamine, glutamine);
        assert!((left - 1.0).abs() < 0.01, "{left}");
    }

    #[test]
    fn a_globular_domain_keeps_its_odds() {
        let ubiquitin = "MQIFVKTLTGKTITLEVEPSDTIENVKAKIQDKEGIPPDQQRLIFAGKQLEDGRTLSDYNIQKESTLHLV";
        assert!(kept(ubiquitin) > 0.9, "{}", kept(ubiquitin));
    }
}
