//! What a method gives the filters, and what it gets back.

use crate::align::ByteScore;
use crate::matrix::{GapCosts, ScoreRow};
use crate::units::Ordinal;

/// What a method spends on its filters.
#[derive(Clone, Copy)]
pub(crate) struct FilterBudget {
    /// The shares of the cells that start a good word and a seed, for a long query and a large
    /// database.
    pub word_rate: f64,
    pub seed_rate: f64,
    /// Up to this many cells, the scan takes the place of seeds.
    pub cheap_scan: f64,
    /// The unrelated targets that reach the final scorer, in a database of middling size.
    pub chance_candidates: f64,
}

/// Small integer scores and gap costs, which rank targets much as the final scorer does.
#[derive(Clone, Copy)]
pub(crate) struct FilterScores<'a> {
    pub columns: &'a [ScoreRow],
    pub gaps: GapCosts,
    /// Whether a candidate must come with its best score. Otherwise any passing score will do.
    pub needs_best: bool,
}

impl FilterScores<'_> {
    /// A share of the profile's highest possible score.
    pub(crate) fn near_perfect(self, share: f64) -> ByteScore {
        let best = |row: &ScoreRow| f64::from(row.iter().fold(0, |best, &score| score.max(best)));
        ByteScore((share * self.columns.iter().map(best).sum::<f64>()).clamp(1.0, 255.0) as u8)
    }
}

/// A target that passed the filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub ordinal: Ordinal,
    /// Its score in the gapped filter.
    pub score: ByteScore,
    /// Whether it is a member of a group, and not the representative.
    pub is_member: bool,
}

impl Candidate {
    /// A target that counts as a representative.
    pub(crate) fn scored(ordinal: Ordinal, score: ByteScore) -> Self {
        Self {
            ordinal,
            score,
            is_member: false,
        }
    }

    /// A target that is yet to go through the gapped filter.
    pub(crate) fn unscored(ordinal: Ordinal, is_member: bool) -> Self {
        Self {
            ordinal,
            score: ByteScore::ZERO,
            is_member,
        }
    }

    /// Sorts candidates by ordinal, and keeps the first of each target's.
    pub(crate) fn distinct(mut candidates: Vec<Self>) -> Vec<Self> {
        candidates.sort_by_key(|candidate| candidate.ordinal);
        candidates.dedup_by_key(|candidate| candidate.ordinal);
        candidates
    }

    /// The candidate of this ordinal, among some that are sorted by ordinal.
    pub(crate) fn find(candidates: &[Self], ordinal: Ordinal) -> Option<Self> {
        let place = candidates.binary_search_by_key(&ordinal, |candidate| candidate.ordinal);
        Some(candidates[place.ok()?])
    }
}
