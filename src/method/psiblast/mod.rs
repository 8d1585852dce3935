//! NCBI's method: the best alignment, under scores corrected for the target's composition
//! (Schäffer et al. 2001). The profile takes the best hits.

mod scorer;
mod tuning;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use self::scorer::PsiblastScorer;
use super::candidate::FilterBudget;
use super::masking::{hide, mask_low_complexity};
use super::rules::{MethodRules, Ranked, Role, Tie};
use super::scorer::{Scorer, Setup};
use crate::profile::{FrequencyProfile, Origin};
use crate::settings::SearchSettings;
use crate::stats::CompositionMode;

pub(super) struct PsiblastRules<'a> {
    pub settings: &'a SearchSettings,
    pub mode: CompositionMode,
}

impl MethodRules for PsiblastRules<'_> {
    fn scorer(&self, profile: &FrequencyProfile, setup: Setup) -> Box<dyn Scorer> {
        let Self { settings, mode } = *self;
        let (is_bare, mut profile) = (profile.origin == Origin::Query, Cow::Borrowed(profile));
        // psiblast's masks hold for the bare query, and not for a PSSM. Only its correction for
        // composition goes back to the masked query in later rounds.
        if is_bare && settings.mask_query {
            mask_low_complexity(&mut profile);
        }
        if is_bare || mode != CompositionMode::Off {
            hide(&mut profile, settings.ncbi.masked_positions.iter().copied());
        }
        Box::new(PsiblastScorer::new(&profile, settings, mode, setup))
    }

    fn filter_budget(&self) -> FilterBudget {
        tuning::FILTER_BUDGET
    }

    /// As in BLAST, the later of two equal targets comes first.
    fn break_tie(&self, a: Tie, b: Tie) -> Ordering {
        (b.raw_score, b.ordinal).cmp(&(a.raw_score, a.ordinal))
    }

    fn roles(&self, alignments: &[Ranked], _: usize) -> Vec<Role> {
        let role = |alignment: &Ranked| match alignment.evalue < self.settings.inclusion {
            true => Role::Included,
            false => Role::Left,
        };
        alignments.iter().map(role).collect()
    }

    fn sample(&self, hits: &[Vec<Range<usize>>], _: usize) -> Vec<bool> {
        Vec::from_iter((0..hits.len()).map(|rank| rank < self.settings.depth))
    }

    fn keeps_profile(&self, hits: usize, included: usize) -> bool {
        hits + included == 0
    }
}
