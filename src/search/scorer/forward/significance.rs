//! What a Forward score means.
//!
//! Chance exceeds a score s with a probability in proportion to exp(-s), whatever the profile (Eddy
//! 2008). The factor follows the two lengths; `docs/sensitivity.md` has its fit to decoys.

use crate::align::Alignment;
use crate::matrix::Karlin;
use crate::search::hit::Hsp;
use crate::stats::Correction;
use crate::units::{EValue, Nats};

/// The chance of a score of zero, for each place where an alignment may lie.
const TAIL: f64 = 1.8;

/// Added to a target's length. One alignment can reach both ends of a short target.
const SHORT_TARGET: f64 = 300.0;

/// A short query has too few residues to score high by chance. At this length it does so half as often.
const PEPTIDE: f64 = 36.0;

/// Below this length, the weight of the ends outdoes the residues, and chance falls no further.
const SHORTEST: f64 = 12.0;

/// Two long sequences have room for long, faint alignments. With this much room, those are half
/// of the chance hits.
const AMPLE_ROOM: f64 = 165.0;

/// More room than this adds none.
const MOST_ROOM: f64 = 1500.0;

/// The E-values of one profile in one database.
#[derive(Clone, Copy)]
pub(super) struct Significance {
    /// How many targets E-values assume.
    pub targets: f64,
    pub columns: usize,
    /// The extra weight of the profile's ends, in columns.
    pub query_ends: f64,
    /// The extra weight of a target's ends, in residues.
    pub target_ends: f64,
    /// The scale of raw scores.
    pub karlin: Karlin,
}

impl Significance {
    /// A chance score against a target of this length exceeds s with this times exp(-s).
    fn factor(&self, length: usize) -> f64 {
        let (m, n) = (self.columns as f64, length as f64);
        let places = (m + self.query_ends) * (n + self.target_ends + SHORT_TARGET);
        let room = (m.recip() + n.recip() + MOST_ROOM.recip()).recip();
        let long = (room / AMPLE_ROOM).powi(3);
        let short = (PEPTIDE / m.max(SHORTEST)).powi(3);
        TAIL * places * (1.0 + long) / (1.0 + short)
    }

    pub(super) fn evalue(&self, score: Nats, length: usize) -> EValue {
        EValue(self.targets * self.factor(length) * (-score.0).exp())
    }

    /// Bits and the raw score mean what they do in BLAST: E = m n 2^-bits for each target.
    pub(super) fn hsp(&self, score: Nats, alignment: Alignment, length: usize) -> Hsp {
        let cells = self.columns as f64 * length as f64;
        let normalised = Nats(score.0 - (self.factor(length) / cells).ln());
        let Karlin { lambda, k, .. } = self.karlin;
        Hsp {
            alignment,
            score: ((normalised.0 + k.ln()) / lambda).round() as i32,
            bits: normalised.into(),
            evalue: self.evalue(score, length),
            correction: Correction::Scaled,
        }
    }
}
