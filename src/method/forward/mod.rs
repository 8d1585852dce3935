//! The default method: a target's odds, summed over the alignments through each of its anchors.

pub(crate) mod bias;
mod composition;
mod doubt;
mod ends;
mod guard;
mod model;
mod sampling;
mod scorer;
mod shortlist;
mod significance;
mod tags;
mod tuning;

use std::cmp::Ordering;
use std::ops::Range;

pub(crate) use self::composition::{Composition, NEIGHBOURS};
pub(crate) use self::doubt::Variants;
pub(crate) use self::ends::Envelope;
pub(crate) use self::model::{Ends, GapEvidence, gap_preferences};
pub(crate) use self::sampling::fair_sample;
use self::scorer::ProfileScorer;
pub(crate) use self::scorer::{as_searched, swept_region};
pub(crate) use self::tuning::CLEAR;
use self::tuning::{CERTAIN, FILTER_BUDGET, RESCORING, ROWS_PER_MARGINAL};
use super::candidate::FilterBudget;
use super::rules::{MethodRules, Ranked, Rescoring, Role, Tie};
use super::scorer::{Scorer, Setup};
use crate::profile::FrequencyProfile;
use crate::settings::{Part, SearchSettings};
use crate::units::EValue;

pub(super) struct ForwardRules<'a> {
    pub settings: &'a SearchSettings,
}

impl MethodRules for ForwardRules<'_> {
    /// Later rounds ignore the tentative twin, whose marginal rows would find little but
    /// themselves and their own relatives.
    fn scorer(&self, profile: &FrequencyProfile, setup: Setup) -> Box<dyn Scorer> {
        Box::new(Variants::new(profile, setup.is_first_round, |variant| {
            ProfileScorer::new(&as_searched(variant, self.settings), self.settings, setup)
        }))
    }

    fn filter_budget(&self) -> FilterBudget {
        FILTER_BUDGET
    }

    fn break_tie(&self, a: Tie, b: Tie) -> Ordering {
        let by_merit = (b.is_exact, b.raw_score).cmp(&(a.is_exact, a.raw_score));
        by_merit.then(a.ordinal.cmp(&b.ordinal))
    }

    fn roles(&self, alignments: &[Ranked], query_length: usize) -> Vec<Role> {
        guard::roles(alignments, query_length, self.settings)
    }

    fn rescoring(&self) -> Option<Rescoring> {
        self.settings.uses(Part::Rescoring).then_some(RESCORING)
    }

    fn sample(&self, hits: &[Vec<Range<usize>>], query_length: usize) -> Vec<bool> {
        fair_sample(hits, query_length, self.settings.depth)
    }

    fn is_worth_a_twin(&self, included: usize, marginal: usize) -> bool {
        marginal > included / ROWS_PER_MARGINAL
    }

    /// If nothing but the query was certain, the new profile is no surer than its best row.
    fn doubt(&self, searched: &FrequencyProfile, best: EValue) -> Option<EValue> {
        let is_bare = (searched.columns.iter()).all(|column| column.target.is_none());
        ((is_bare || searched.doubt.is_some()) && best > CERTAIN).then_some(best)
    }

    fn keeps_profile(&self, _hits: usize, included: usize) -> bool {
        included == 0
    }
}
