//! The choices that turn an alignment into a profile.

use serde::{Deserialize, Serialize};

use super::{Observations, Pseudocounts, Weights};

/// How an alignment becomes a profile.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    /// The identity, as a fraction, at which a stretch repeats an earlier row and is dropped.
    /// Without it nothing is dropped, not even copies of the query.
    pub purge: Option<f64>,
    /// Narrower blocks are widened to this many columns.
    pub min_block: usize,
    pub weights: Weights,
    pub observations: Observations,
    pub pseudocounts: Pseudocounts,
}

impl Recipe {
    /// Exactly what psiblast does by default.
    pub(crate) fn psiblast() -> Self {
        Self {
            purge: Some(0.94),
            min_block: 1,
            weights: Weights::Blocks,
            observations: Observations::Inverse,
            pseudocounts: Pseudocounts::Psiblast,
        }
    }
}
