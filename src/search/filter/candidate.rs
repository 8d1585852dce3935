//! What the filters hand to the scorer.

use crate::align::ByteScore;
use crate::units::Ordinal;

/// A target that passed the filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub ordinal: Ordinal,
    /// In the gapped filter.
    pub score: ByteScore,
    /// Whether a representative stands for it.
    pub is_member: bool,
}
