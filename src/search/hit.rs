//! What a round finds.

use super::state::RoundSummary;
use crate::align::Alignment;
use crate::matrix::Karlin;
use crate::stats::Correction;
use crate::units::{Bits, EValue, Ordinal};

/// One local alignment with a target, and its significance.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hsp {
    pub alignment: Alignment,
    /// At the scale of the matrix.
    pub score: i32,
    pub bits: Bits,
    pub evalue: EValue,
    pub correction: Correction,
}

/// A target and its alignments, which share none of its residues.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hit {
    pub ordinal: Ordinal,
    /// Best first; never empty.
    pub hsps: Vec<Hsp>,
    /// Whether the next profile is built from it.
    pub included: bool,
    /// Whether the profile that found it was built from it.
    pub was_included: bool,
}

/// The Karlin-Altschul figures that BLAST's reports print for a round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoundStatistics {
    pub ungapped: Karlin,
    pub gapped: Karlin,
}

/// The report of one round for one query.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Round {
    pub summary: RoundSummary,
    /// Best first, cut to the reporting limits.
    pub hits: Vec<Hit>,
    pub statistics: RoundStatistics,
}
