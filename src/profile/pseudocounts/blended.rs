//! The geometric mean of the entropy rule's estimate and a Dirichlet mixture's.
//!
//! The matrix knows which residues replace each other, and the mixture what kinds of column there
//! are. Both get more weight than in their papers, because a search looks for relatives that are
//! more distant than any of the rows.

use super::dirichlet::Prior;
use super::entropy::{self, EntropyRule};
use super::{Estimate, blend, constant, normalised};
use crate::alphabet::BACKGROUND;
use crate::matrix::Matrix;
use crate::profile::sample::Sample;
use crate::profile::weights::by_code;

/// The factor by which the entropy rule's number of pseudocounts is multiplied.
const PSEUDOCOUNTS: f64 = 3.0;

pub(super) fn estimate(sample: &Sample, matrix: &Matrix, prior: &Prior) -> Estimate {
    let amino_weights = sample.amino_weights();
    let present: f64 = amino_weights.iter().sum();
    let shares = if present > 0.0 {
        normalised(amino_weights)
    } else {
        BACKGROUND
    };
    let gapless = Sample {
        weights: by_code(&shares),
        ..sample.clone()
    };

    let pseudocounts =
        PSEUDOCOUNTS * entropy::count_of_share(EntropyRule::PAPER.share(&gapless, matrix));
    let by_matrix = constant::estimate(&gapless, matrix, pseudocounts).target;
    let by_mixture = prior
        .estimate(&Sample {
            observations: sample.observations.sqrt(),
            ..gapless
        })
        .target;
    let mean = normalised(std::array::from_fn(|amino| {
        (by_matrix[amino] * by_mixture[amino]).sqrt()
    }));
    // A column that many rows skip says little about any residue.
    Estimate {
        target: blend(&mean, &BACKGROUND, 1.0 - present),
        pseudocounts,
    }
}
