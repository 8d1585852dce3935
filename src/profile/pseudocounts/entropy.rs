//! Fewer pseudocounts for columns that are far from the background (Altschul et al. 2009).

use super::{Estimate, blend, constant};
use crate::alphabet::{Frequencies, Residue};
use crate::matrix::Matrix;
use crate::profile::relative_entropy;
use crate::profile::sample::Sample;

/// n', the observations at which a column's share of pseudocounts is judged.
pub(super) const ASSUMED_OBSERVATIONS: f64 = 500.0;

/// The power law α = a D^-b, with D in bits (equation 12).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EntropyRule {
    /// m0, the pseudocounts that are added before D is measured.
    pub initial: f64,
    /// a.
    pub scale: f64,
    /// b.
    pub exponent: f64,
}

impl EntropyRule {
    /// The values that did best on the paper's training set.
    pub(crate) const PAPER: Self = Self {
        initial: 5.5,
        scale: 0.061,
        exponent: 0.8,
    };

    pub(super) fn estimate(&self, sample: &Sample, matrix: &Matrix) -> Estimate {
        with_share(sample, matrix, self.share(sample, matrix))
    }

    /// α, the share of pseudocounts among n' observations.
    pub(super) fn share(&self, sample: &Sample, matrix: &Matrix) -> f64 {
        let smoothed = smoothed(sample, matrix, self.initial);
        let entropy = relative_entropy(&smoothed, &matrix.background).0.max(0.0);
        self.scale * entropy.powf(-self.exponent)
    }
}

/// M f: where the matrix takes `frequencies`. Its fixed point is the matrix's own background.
pub(super) fn transform(frequencies: &Frequencies, matrix: &Matrix) -> Frequencies {
    std::array::from_fn(|amino| {
        let odds = &matrix.odds[Residue::from_amino(amino).index()];
        let terms = Residue::amino_acids().zip(frequencies);
        matrix.background[amino] * terms.map(|(seen, f)| f * odds[seen.index()]).sum::<f64>()
    })
}

/// f', the frequencies after `initial` pseudocounts have removed their zeros (equation 10).
pub(super) fn smoothed(sample: &Sample, matrix: &Matrix, initial: f64) -> Frequencies {
    let observed = sample.frequencies();
    let share = constant::share(initial, sample.observations);
    blend(&observed, &transform(&observed, matrix), share)
}

/// m, the number of pseudocounts that has this share among n' observations (equation 8).
pub(super) fn count_of_share(share: f64) -> f64 {
    // A share of 1 would be infinitely many.
    let share = share.clamp(1e-9, 1.0 - 1e-9);
    (ASSUMED_OBSERVATIONS - 1.0) * share / (1.0 - share)
}

/// The estimate with that number of pseudocounts (equation 11).
pub(super) fn with_share(sample: &Sample, matrix: &Matrix, share: f64) -> Estimate {
    constant::estimate(sample, matrix, count_of_share(share))
}
