//! A profile as the filters score it.

use crate::align::ByteScore;
use crate::matrix::{GapCosts, ScoreRow};

/// Small integer scores and gap costs, which rank targets much as the final scorer does.
#[derive(Clone, Copy)]
pub(in crate::search) struct FilterScores<'a> {
    pub columns: &'a [ScoreRow],
    pub gaps: GapCosts,
    /// Whether a candidate must come with its best score. Otherwise any that passes will do.
    pub needs_best: bool,
}

impl FilterScores<'_> {
    /// A share of the best score that there is. A peptide cannot score far above chance, so what
    /// comes this near always passes.
    pub(super) fn near_perfect(self, share: f64) -> ByteScore {
        let best = |row: &ScoreRow| f64::from(row.iter().fold(0, |best, &score| score.max(best)));
        ByteScore((share * self.columns.iter().map(best).sum::<f64>()).clamp(1.0, 255.0) as u8)
    }
}
