//! A given number of data-dependent pseudocounts (Altschul et al. 2009, equations 1 and 2).

use super::{Estimate, blend};
use crate::matrix::Matrix;
use crate::profile::sample::Sample;

/// The pseudocounts' share α. It is 1 for one observation, which then scores as in the matrix.
pub(super) fn share(count: f64, observations: f64) -> f64 {
    count / (count + observations - 1.0)
}

pub(super) fn estimate(sample: &Sample, matrix: &Matrix, count: f64) -> Estimate {
    let share = share(count, sample.observations);
    Estimate {
        target: blend(&sample.observed(), &sample.substituted(matrix), share),
        pseudocounts: count,
    }
}
