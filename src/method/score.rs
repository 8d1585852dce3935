//! How good an alignment is.

use std::cmp::Ordering;

use crate::matrix::Karlin;
use crate::stats::{Correction, Scoring};
use crate::units::{Bits, EValue, Nats};

/// BLAST prints smaller E-values as zero, and orders them by score.
const NEGLIGIBLE: f64 = 1e-180;

/// An alignment's significance, as reports state it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score {
    /// At the scale of the matrix.
    pub raw: i32,
    pub bits: Bits,
    pub evalue: EValue,
    pub correction: Correction,
}

impl Score {
    /// The score of a Forward sum. `normalised` is the bit score in nats, so that as in BLAST
    /// E = m n exp(-normalised) for each target.
    pub(crate) fn of_forward(
        normalised: Nats,
        evalue: EValue,
        statistics: RoundStatistics,
    ) -> Self {
        let Karlin { lambda, k, .. } = statistics.gapped;
        Self {
            raw: ((normalised.0 + k.ln()) / lambda).round() as i32,
            bits: normalised.into(),
            evalue,
            correction: Correction::Forward,
        }
    }

    /// The more significant first.
    pub(crate) fn by_evalue(&self, other: &Self) -> Ordering {
        let [own, other] = [self, other].map(|score| score.evalue.0.max(NEGLIGIBLE));
        own.total_cmp(&other)
    }

    /// The more significant first, and of two equals the higher.
    pub(crate) fn by_evalue_and_score(&self, other: &Self) -> Ordering {
        self.by_evalue(other).then(other.raw.cmp(&self.raw))
    }
}

/// The Karlin-Altschul figures that BLAST's reports print for a round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoundStatistics {
    pub ungapped: Karlin,
    pub gapped: Karlin,
}

impl RoundStatistics {
    /// The figures of the plain matrix, for a method that has none of its own.
    pub(crate) fn of_matrix(scoring: &Scoring) -> Self {
        Self {
            ungapped: scoring.matrix.ungapped,
            gapped: scoring.karlin,
        }
    }
}
