//! Substitution matrices and gap costs.

use serde::{Deserialize, Serialize};

use crate::alphabet::{CODES, Frequencies};

/// The score of a pair that must never align.
pub(crate) const FORBIDDEN: i32 = -32768;

/// One position's score for each residue, by [`crate::alphabet::Residue::index`].
pub(crate) type ScoreRow = [i32; CODES];

/// A substitution matrix. Both tables are indexed by residue code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Matrix {
    pub name: String,
    /// The gap and the unused codes score [`FORBIDDEN`].
    pub scores: Vec<ScoreRow>,
    /// The real-valued odds q(a, b) / (p(a) p(b)) that the scores round.
    pub odds: Vec<[f64; CODES]>,
    /// The matrix's own background, which solves odds · b = 1.
    pub background: Frequencies,
    /// The ungapped statistics of `scores` under [`crate::alphabet::BACKGROUND`].
    pub ungapped: Karlin,
}

/// Karlin-Altschul parameters: E = K m n exp(-lambda S), and H nats per aligned pair.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Karlin {
    pub lambda: f64,
    pub k: f64,
    pub h: f64,
}

/// Affine gap costs: a gap of length k costs `open + k * extend`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct GapCosts {
    pub open: i32,
    pub extend: i32,
}
