//! HMMER's bit scores, as nearly as straight lines give them.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::units::Bits;

/// `benches/bit_scores.py --fit` rewrites these.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fitted {
    /// A domain's score by -log2 of its P-value. HMMER has another kind of model after round 1.
    first_round: Line,
    later_rounds: Line,
}

static FITTED: LazyLock<Fitted> = LazyLock::new(|| {
    serde_json::from_str(include_str!("fitted.json")).expect("a line for each field")
});

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Line {
    slope: f64,
    offset: f64,
}

/// From our bit scores to HMMER's, for one query in one round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    line: Line,
    query_length: usize,
}

impl Scale {
    pub(super) fn new(round: u32, query_length: usize) -> Self {
        let line = match round {
            1 => FITTED.first_round,
            _ => FITTED.later_rounds,
        };
        Self { line, query_length }
    }

    /// Our bits are BLAST's, where P = m n 2^-bits. HMMER's allow for both lengths themselves.
    pub(super) fn convert(self, bits: Bits, target_length: usize) -> Bits {
        let cells = self.query_length as f64 * target_length as f64;
        Bits(self.line.slope * (bits.0 - cells.log2()) + self.line.offset)
    }
}
