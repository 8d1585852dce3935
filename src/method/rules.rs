//! What a round asks of its method.

use std::cmp::Ordering;
use std::ops::Range;

use super::candidate::FilterBudget;
use super::scorer::{Scorer, Setup};
use crate::profile::FrequencyProfile;
use crate::units::{EValue, Ordinal};

/// A method with its settings. The items come in the order in which a round needs them.
pub(crate) trait MethodRules: Sync {
    fn scorer(&self, profile: &FrequencyProfile, setup: Setup) -> Box<dyn Scorer>;

    fn filter_budget(&self) -> FilterBudget;

    /// The order of two hits that have the same E-value.
    fn break_tie(&self, a: Tie, b: Tie) -> Ordering;

    /// The role of each of a round's alignments, which come best first.
    fn roles(&self, alignments: &[Ranked], query_length: usize) -> Vec<Role>;

    /// When later rounds score their near misses again, if they ever do.
    fn rescoring(&self) -> Option<Rescoring> {
        None
    }

    /// Which included hits become rows of the profile. The hits come best first, each as the
    /// spans of the query that it covers.
    fn sample(&self, hits: &[Vec<Range<usize>>], query_length: usize) -> Vec<bool>;

    /// Whether so many marginal rows are worth a tentative twin of the profile.
    fn is_worth_a_twin(&self, _included: usize, _marginal: usize) -> bool {
        false
    }

    /// The [`FrequencyProfile::doubt`] of a profile whose best row was found by `searched`, with
    /// the E-value `best`.
    fn doubt(&self, _searched: &FrequencyProfile, _best: EValue) -> Option<EValue> {
        None
    }

    /// Whether a round that found so little leaves the profile as it was.
    fn keeps_profile(&self, hits: usize, included: usize) -> bool;
}

/// What may decide between hits that have the same E-value.
#[derive(Clone, Copy)]
pub(crate) struct Tie {
    pub ordinal: Ordinal,
    pub raw_score: i32,
    /// Whether the target holds the whole query.
    pub is_exact: bool,
}

/// An alignment that may enter the next profile.
pub(crate) struct Ranked {
    pub evalue: EValue,
    pub columns: Range<usize>,
    /// Whether its target is a member of a group, and not the representative.
    pub is_member: bool,
}

/// What an alignment contributes to the next profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Included,
    /// Too weak to be believed, so only the profile's tentative twin gets it.
    Marginal,
    Left,
}

/// Scoring a round's near misses again, with a profile of the hits that it has just included.
#[derive(Clone, Copy)]
pub(crate) struct Rescoring {
    /// Hits up to this E-value are near misses.
    pub reach: EValue,
    /// More than this share of the included hits must be new.
    pub least_new_share: f64,
    /// Fewer hits than this must be included.
    pub most_included: usize,
}
