//! The relative-entropy rule as psiblast has it. Unlike the paper it works in nats, and takes its
//! initial pseudocounts from the background.

use super::{Estimate, blend, constant, normalised};
use crate::matrix::Matrix;
use crate::profile::sample::Sample;

const INITIAL: f64 = 5.5;
const SCALE: f64 = 0.0457;
const EXPONENT: f64 = 0.8;
const MULTIPLIER: f64 = 500.0;
const EPSILON: f64 = 1e-4;
/// The count that is reported for a column so like the background that its data are ignored.
const FEATURELESS: f64 = 30.0;

pub(super) fn estimate(sample: &Sample, matrix: &Matrix) -> Estimate {
    let share = constant::share(INITIAL, sample.observations);
    let smoothed = normalised(blend(&sample.observed(), &matrix.background, share));
    let terms = smoothed.iter().zip(&matrix.background);
    let entropy: f64 = terms
        .filter(|(f, _)| **f > EPSILON)
        .map(|(f, background)| f * (f / background).ln())
        .sum();
    let alpha = SCALE / entropy.max(EPSILON).powf(EXPONENT);
    if alpha < 1.0 - EPSILON {
        constant::estimate(sample, matrix, MULTIPLIER * alpha / (1.0 - alpha))
    } else {
        Estimate {
            target: sample.substituted(matrix),
            pseudocounts: FEATURELESS,
        }
    }
}
