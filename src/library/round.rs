//! One query's round in a library, after the pass that its batch shares.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::aligner::Traced;
use super::domains::Pairing;
use super::evalues::{Trials, cutoff};
use super::nesting::align_hosts;
use super::pass::SequenceHits;
use super::significance::LibraryQuery;
use super::store::Library;
use crate::error::Result;
use crate::method::forward::{CLEAR, Variants, as_searched};
use crate::method::{Candidate, Domain};
use crate::msa::Msa;
use crate::profile::Origin;
use crate::search::{
    Cuts, Found, Hit, Hsp, LastRound, Round, RoundInput, RoundOutput, assign, mark_best,
};
use crate::settings::{Plan, SearchSettings};
use crate::units::{EValue, Ordinal};

const ANY: EValue = EValue(f64::INFINITY);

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
    let mut variants = Variants::new(profile, true, |variant| {
        let new = || LibraryQuery::new(library, &as_searched(variant, settings), input);
        (variant.origin != Origin::Query).then(new)
    });
    let (candidates, ordinals) = score(&mut variants, bare)?;

    let cutoff = cutoff(plan, input);
    let hit = |&ordinal: &Ordinal| {
        let columns = library.profile(ordinal).columns;
        let domains = |found: &[Traced]| -> Vec<Domain> {
            Vec::from_iter(
                found
                    .iter()
                    .map(|traced| trials.domain(traced, columns.len())),
            )
        };
        // A sure family's weaker alignments are kept, as they may be copies.
        let find = |variant: &Option<LibraryQuery>, limit: EValue| {
            let cutoff = EValue(limit.0.min(cutoff.0));
            let mut found = match variant {
                Some(query) => domains(&query.alignments(ordinal, cutoff)),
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
        let pairing = Pairing {
            columns,
            query,
            trials,
        };
        let mut hsps = pairing.domains(Hsp::up_to(ANY, &found));
        hsps.retain(|hsp| hsp.evalue <= cutoff);
        (!hsps.is_empty()).then(|| Hit::new(ordinal, hsps, false))
    };
    let mut hits: Vec<_> = ordinals
        .par_iter()
        .with_max_len(16)
        .filter_map(hit)
        .collect();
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
        profile: plan.final_profile.then(|| profile.clone()),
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

/// Scores the variants that are profiles. Gives what the filter has passed, and every target that has
/// a score.
fn score(
    variants: &mut Variants<Option<LibraryQuery>>,
    bare: &SequenceHits,
) -> Result<(Vec<Candidate>, Vec<Ordinal>)> {
    let mut ordinals = BTreeSet::from_iter(bare.ordinals());
    let mut profiles = variants.profiles_mut().flatten();
    let Some(fullest) = profiles.next() else {
        return Ok((Vec::new(), Vec::from_iter(ordinals)));
    };
    let candidates = fullest.filter();
    ordinals.extend(candidates.iter().map(|candidate| candidate.ordinal));
    fullest.score(&mut ordinals)?;
    // Only the surer hits of a variant with fewer rows are shown, and its twin ranks those high.
    let mut leading = fullest.leading();
    profiles.try_for_each(|surer| surer.score(&mut leading))?;
    ordinals.append(&mut leading);
    Ok((candidates, Vec::from_iter(ordinals)))
}
