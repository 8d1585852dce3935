//! From scores to E-values.

use serde::{Deserialize, Serialize};

use crate::matrix::{GapCosts, Karlin, Matrix};

/// A matrix, gap costs, and the statistics of their local alignments.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scoring {
    pub matrix: Matrix,
    /// `None` forbids gaps.
    pub gaps: Option<GapCosts>,
    /// With `gaps`; the ungapped values when there are none.
    pub karlin: Karlin,
}

/// How scores are corrected for a pair's amino-acid composition: psiblast's modes 0 to 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum CompositionMode {
    Off,
    /// Rescale the scores (Schäffer et al. 2001).
    Scale,
    /// Adjust the matrix where the pair suits it, else rescale (Yu and Altschul 2005).
    Conditional,
    /// Always adjust the matrix.
    Universal,
}

/// The correction that one pair received.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Correction {
    None,
    Scaled,
    Adjusted,
}
