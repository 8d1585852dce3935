//! The pass that a batch shares: each query's bare sequence against the whole library.

use std::borrow::Cow;

use rayon::prelude::*;

use super::aligner::Traced;
use super::evalues::{Trials, cutoff};
use super::sequences::{BareQuery, Copies, blocks, search_block};
use super::store::Library;
use super::tuning::SEGMENTS;
use crate::method::forward::{CLEAR, as_searched};
use crate::profile::{FrequencyProfile, Origin};
use crate::search::RoundInput;
use crate::settings::Plan;
use crate::units::{EValue, Ordinal};

/// What a query's bare sequence finds, in the library's order. The scores are surprisals.
#[derive(Default)]
pub(crate) struct SequenceHits(Vec<(Ordinal, Vec<Traced>)>);

/// A query that is cancelled gets only some of its hits.
pub(crate) fn library_pass(
    library: &Library,
    plan: Plan,
    inputs: &[RoundInput],
) -> Vec<SequenceHits> {
    let query = |&input| bare_query(library, plan, input);
    let queries: Vec<_> = inputs.par_iter().map(query).collect();
    let is_wanted = |query: usize| !inputs[query].cancellation.is_requested();
    let columns = |place: usize| library.profile(Ordinal(place as u64)).columns;
    let in_block = |block: Vec<usize>| {
        if !(0..queries.len()).any(is_wanted) {
            return Vec::new();
        }
        let profiles = Vec::from_iter(block.iter().map(|&place| columns(place)));
        let mut found = search_block(library.backend, &profiles, &queries, is_wanted);
        found
            .iter_mut()
            .for_each(|it| it.profile = block[it.profile]);
        found
    };
    let blocks = blocks((0..library.database.len() as usize).map(|place| columns(place).len()));
    let mut found: Vec<_> = blocks
        .into_par_iter()
        .with_max_len(1)
        .flat_map_iter(in_block)
        .collect();
    found.sort_unstable_by_key(|it| it.profile);
    let mut hits = Vec::from_iter(inputs.iter().map(|_| SequenceHits::default()));
    for it in found {
        hits[it.query]
            .0
            .push((Ordinal(it.profile as u64), it.alignments));
    }
    hits
}

/// A profile may be blurred, or have drifted, so it also gets the sure domains of its bare sequence.
/// That sequence's weaker hits would only double the chance ones.
fn bare_query(library: &Library, plan: Plan, input: RoundInput) -> BareQuery {
    let (profile, trials) = (&input.state.profile, Trials::new(library, input));
    let (bare, cutoff) = match profile.origin {
        Origin::Query => (Cow::Borrowed(profile), cutoff(plan, input)),
        _ => (
            Cow::Owned(FrequencyProfile::of_query(profile.query.clone())),
            EValue(profile.doubt.map_or(CLEAR.0, |doubt| doubt.0.max(CLEAR.0))),
        ),
    };
    let residues = as_searched(&bare, input.settings).query.residues.clone();
    let rate = SEGMENTS.rate(&library.database, input.settings);
    let mut query = BareQuery::new(residues, trials.surprisal(cutoff), rate);
    query.copies = Some(Copies {
        sure: trials.sure(),
        least: trials.of_copy(),
    });
    query
}

impl SequenceHits {
    pub(super) fn ordinals(&self) -> impl Iterator<Item = Ordinal> {
        self.0.iter().map(|found| found.0)
    }

    pub(super) fn of(&self, ordinal: Ordinal) -> &[Traced] {
        let place = self.0.binary_search_by_key(&ordinal, |found| found.0);
        place.map_or(&[], |place| &self.0[place].1)
    }
}
