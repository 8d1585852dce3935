//! The methods that ignore how many rows there are (Henikoff and Henikoff 1996, equations 1 to 4).

use super::{Estimate, normalised};
use crate::alphabet::{BACKGROUND, Frequencies, Residue};
use crate::matrix::Matrix;
use crate::profile::sample::Sample;

/// The odds of a residue that was never seen. The paper's zero has no logarithm.
const LEAST_ODDS: f64 = 0.01;

fn without_pseudocounts(target: Frequencies) -> Estimate {
    Estimate {
        target,
        pseudocounts: 0.0,
    }
}

/// The observed frequencies themselves (equation 1).
pub(super) fn odds_ratio(sample: &Sample) -> Estimate {
    let observed = sample.frequencies();
    let floored = |amino: usize| observed[amino].max(LEAST_ODDS * BACKGROUND[amino]);
    without_pseudocounts(normalised(std::array::from_fn(floored)))
}

/// The mean of the observed residues' unrounded scores (equation 2). Making frequencies of them
/// adds one constant to the column's scores.
pub(super) fn average_score(sample: &Sample, matrix: &Matrix) -> Estimate {
    let observed = sample.frequencies();
    let target = std::array::from_fn(|amino| {
        let score = |seen| matrix.odds(seen, Residue::from_amino(amino)).ln();
        let terms = Residue::amino_acids()
            .zip(observed)
            .filter(|(_, f)| *f > 0.0);
        BACKGROUND[amino] * terms.map(|(seen, f)| f * score(seen)).sum::<f64>().exp()
    });
    without_pseudocounts(normalised(target))
}

/// The mean of the observed residues' odds (equation 4).
pub(super) fn average_odds(sample: &Sample, matrix: &Matrix) -> Estimate {
    without_pseudocounts(sample.substituted(matrix))
}
