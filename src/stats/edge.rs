//! The edge effect: an alignment needs room, so it cannot start near the end of a sequence.

use crate::alphabet::BACKGROUND;
use crate::matrix::{Matrix, ScoreDistribution};

/// How much of each sequence a chance alignment takes up, under the names that BLAST prints.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EdgeEffect {
    /// Its mean length is `a * score + beta`.
    pub a: f64,
    pub beta: f64,
    /// The variance of its length, per unit of score.
    pub alpha: f64,
    /// The covariance of its two lengths, per unit of score.
    pub sigma: f64,
}

/// An ungapped alignment is a random walk, so renewal theory gives its length's mean and variance.
pub(super) fn ungapped_edge(matrix: &Matrix) -> EdgeEffect {
    let chance = ScoreDistribution::of_pairs(&matrix.scores, &BACKGROUND, &BACKGROUND);
    let [mean, square] = [1, 2].map(|power| chance.aligned_moment(matrix.ungapped.lambda, power));
    let alpha = (square - mean * mean) / mean.powi(3);
    EdgeEffect {
        a: mean.recip(),
        beta: 0.0,
        alpha,
        sigma: alpha,
    }
}
