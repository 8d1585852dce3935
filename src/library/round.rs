//! One query's round in a library, after the pass that its batch shares.

use rayon::prelude::*;

use super::aligner::Traced;
use super::domains::Pairing;
use super::evalues::Trials;
use super::nesting::align_hosts;
use super::sequences::{self, Alignments, BareQuery};
use super::significance::{LibraryQuery, TargetScore};
use super::store::Library;
use super::tuning::COPY;
use crate::error::Result;
use crate::method::forward::{CLEAR, Variants, as_searched};
use crate::method::{Candidate, Domain};
use crate::msa::Msa;
use crate::profile::Origin;
use crate::search::{Cuts, Found, Hit, Hsp, LastRound, Round, RoundInput, RoundOutput, assign, mark_best};
use crate::settings::{Plan, SearchSettings};
use crate::units::{EValue, Ordinal};

const ANY: EValue = EValue(f64::INFINITY);

/// What a query's bare sequence finds, in the library's order.
pub(crate) struct SequenceHits(Vec<Alignments>);

/// A variant of the query that is a profile, with its score for each candidate.
struct Scored<'a> {
    query: LibraryQuery<'a>,
    scores: Vec<TargetScore>,
}

/// Searches with the bare sequence of each query.
pub(crate) fn library_pass(library: &Library, plan: Plan, inputs: &[RoundInput]) -> Vec<SequenceHits> {
    let query = |&input| BareQuery::new(library, input, bare_cutoff(plan, input));
    let queries: Vec<_> = inputs.par_iter().map(query).collect();
    let found = sequences::search(library, &queries);
    found.into_iter().map(SequenceHits).collect()
}

/// The E-value up to which hits are reported or counted.
fn cutoff(plan: Plan, input: RoundInput) -> EValue {
    EValue((input.settings.least_cutoff().0).max(plan.reporting.evalue.0))
}

/// A profile may be blurred, or have drifted, so it also gets the domains that its bare sequence
/// finds. That sequence's weaker hits would only double the chance ones.
fn bare_cutoff(plan: Plan, input: RoundInput) -> EValue {
    let profile = &input.state.profile;
    match profile.origin {
        Origin::Query => cutoff(plan, input),
        _ => EValue(profile.doubt.map_or(COPY.0, |doubt| doubt.0.max(COPY.0))),
    }
}

/// Finds the query's relatives. No hit is included, so the profile stays as it is.
pub(crate) fn library_round(
    library: &Library,
    plan: Plan,
    input: RoundInput,
    bare: &SequenceHits,
) -> Result<RoundOutput> {
    let (settings, profile) = (input.settings, &input.state.profile);
    input.cancellation.check()?;
    let trials = Trials::new(library, input);
    let variants = Variants::new(profile, true, |variant| {
        let new = || LibraryQuery::new(library, &as_searched(variant, settings), input);
        (variant.origin != Origin::Query).then(new)
    });
    let passed = variants.iter().flatten().flat_map(LibraryQuery::filter);
    let candidates = Candidate::distinct(passed.collect());
    let mut ordinals = Vec::from_iter(candidates.iter().map(|candidate| candidate.ordinal));
    ordinals.extend(bare.0.iter().map(|found| found.0));
    ordinals.sort_unstable();
    ordinals.dedup();
    let variants = variants.try_map(|query| {
        let scores = query.as_ref().map(|query| query.score(&ordinals)).transpose()?;
        Ok(query.zip(scores).map(|(query, scores)| Scored { query, scores }))
    })?;

    let cutoff = cutoff(plan, input);
    let hit = |&ordinal: &Ordinal| {
        let columns = library.profile(ordinal).columns;
        let domains = |found: &[Traced]| -> Vec<Domain> {
            Vec::from_iter(found.iter().map(|traced| trials.domain(traced, columns.len())))
        };
        // A sure family's weaker alignments are kept, as they may be copies.
        let find = |variant: &Option<Scored>, limit: EValue| {
            let cutoff = EValue(limit.0.min(cutoff.0));
            let mut found = match variant {
                Some(scored) => domains(&scored.alignments(ordinal, cutoff)),
                None => domains(bare.of(ordinal)),
            };
            if !found.iter().any(|it| it.score.evalue <= CLEAR) {
                found.retain(|it| it.score.evalue <= cutoff);
            }
            found
        };
        if input.cancellation.is_requested() {
            return None;
        }
        let mut found = variants.merged_domains(ANY, trials.statistics, find);
        found.extend(domains(bare.of(ordinal)));
        let query = &profile.query.residues;
        let pairing = Pairing { columns, query, trials };
        let mut hsps = pairing.domains(Hsp::up_to(ANY, &found));
        hsps.retain(|hsp| hsp.evalue <= cutoff);
        (!hsps.is_empty()).then(|| Hit::new(ordinal, hsps, false))
    };
    let mut hits: Vec<_> = ordinals.par_iter().with_max_len(16).filter_map(hit).collect();
    input.cancellation.check()?;
    hits.sort_by(|a, b| Hsp::by_significance(&a.hsps[0], &b.hsps[0]));
    let clan_of = |ordinal| library.database.names(ordinal).clan;
    mark_best(&mut hits, clan_of);
    align_hosts(library, &profile.query.residues, &mut hits);
    let counted = hits.partition_point(|hit| hit.hsps[0].evalue <= SearchSettings::COUNTED);
    hits.retain_mut(|hit| {
        hit.hsps.retain(|hsp| hsp.evalue <= plan.reporting.evalue);
        !hit.hsps.is_empty()
    });

    let (mut state, max_hits) = (input.state.clone(), plan.reporting.max_hits);
    let round = Round {
        summary: state.record(Found {
            hits: counted,
            ..Found::default()
        }),
        stop: state.stop(plan.rounds),
        cuts: Cuts {
            hits: (hits.len() > max_hits).then_some(max_hits),
            ..Cuts::default()
        },
        // Every hit is aligned before the cut, or one domain's many hits would crowd out another's best.
        hits: assign(hits, max_hits, clan_of),
        placed: Vec::new(),
        statistics: trials.statistics,
        profile: Some(profile.clone()),
    };
    state.remember(LastRound {
        profile: profile.clone(),
        included: Vec::new(),
        candidates,
        steering: settings.steering.clone(),
    });
    let msa = Some(Msa::new(profile.query.clone()));
    Ok(RoundOutput { state, round, msa })
}

impl SequenceHits {
    fn of(&self, ordinal: Ordinal) -> &[Traced] {
        let place = self.0.binary_search_by_key(&ordinal, |found| found.0);
        place.map_or(&[], |place| &self.0[place].1)
    }
}

impl Scored<'_> {
    fn alignments(&self, ordinal: Ordinal, cutoff: EValue) -> Vec<Traced> {
        let place = self.scores.binary_search_by_key(&ordinal, |it| it.ordinal);
        place.map_or(Vec::new(), |place| self.query.alignments(self.scores[place], cutoff))
    }
}
