//! B pseudocounts added to N counts (Henikoff and Henikoff 1996, equation 5).

use super::{Estimate, blend};
use crate::alphabet::{BACKGROUND, Frequencies};
use crate::matrix::Matrix;
use crate::profile::sample::Sample;

/// Pseudocounts in the background's proportions (equation 7).
pub(super) fn background(sample: &Sample, count: Option<f64>) -> Estimate {
    add(sample, &BACKGROUND, count)
}

/// Pseudocounts for the residues that those observed tend to be replaced by (equation 9).
pub(super) fn substitution(sample: &Sample, matrix: &Matrix, count: Option<f64>) -> Estimate {
    add(sample, &sample.substituted(matrix), count)
}

/// The same, in proportion to the number of different residues in the column (equation 12).
pub(super) fn position_based(sample: &Sample, matrix: &Matrix, per_residue: f64) -> Estimate {
    let weights = sample.amino_weights();
    let distinct = weights.iter().filter(|&&weight| weight > 0.0).count();
    substitution(sample, matrix, Some(per_residue * distinct.max(1) as f64))
}

/// Without a `count`, B is √N.
fn add(sample: &Sample, prior: &Frequencies, count: Option<f64>) -> Estimate {
    let count = count.unwrap_or(sample.observations.sqrt());
    let share = count / (sample.observations + count);
    Estimate {
        target: blend(&sample.frequencies(), prior, share),
        pseudocounts: count,
    }
}
