//! What the filters hand to the scorer.

use serde::{Deserialize, Serialize};

use crate::align::ByteScore;
use crate::units::Ordinal;

/// A target that passed the filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Packed", into = "Packed")]
pub(crate) struct Candidate {
    pub ordinal: Ordinal,
    /// In the gapped filter.
    pub score: ByteScore,
    /// Whether a representative stands for it.
    pub is_member: bool,
}

/// A checkpoint holds thousands of candidates, and need not name their fields each time.
type Packed = (Ordinal, ByteScore, bool);

impl From<Packed> for Candidate {
    fn from((ordinal, score, is_member): Packed) -> Self {
        Self {
            ordinal,
            score,
            is_member,
        }
    }
}

impl From<Candidate> for Packed {
    fn from(candidate: Candidate) -> Self {
        (candidate.ordinal, candidate.score, candidate.is_member)
    }
}
