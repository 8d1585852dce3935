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
use crate::align::{Alignment, lies_mostly_in};
use crate::error::Result;
use crate::method::forward::{CLEAR, Variants, as_searched};
use crate::method::{Candidate, Domain};
use crate::msa::Msa;
use crate::profile::Origin;
use crate::search::{
    Cuts, Found, Hit, Hsp, IdSet, LastRound, Round, RoundInput, RoundOutput, Shortened, assign,
    mark_best,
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
        if input.cancellation.is_requested() {
            return None;
        }
        let pairing = Pairing {
            columns: library.profile(ordinal).columns,
            query: &profile.query.residues,
            trials,
        };
        let mut hsps = pairing.domains(alignments(&variants, bare, ordinal, pairing, cutoff));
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
    let known = Vec::from_iter(hits[..counted].iter().map(|hit| hit.ordinal));
    hits.retain_mut(|hit| {
        hit.hsps.retain(|hsp| hsp.evalue <= plan.reporting.evalue);
        !hit.hsps.is_empty()
    });

    let (mut state, max_hits) = (input.state.clone(), plan.reporting.max_hits);
    let mut round = Round {
        summary: state.record(Found {
            hits: counted,
            ..Found::default()
        }),
        stop: state.stop(plan.rounds),
        cuts: Cuts {
            hits: Shortened::to(max_hits, hits.len()),
            ..Cuts::default()
        },
        // Every hit is aligned before the cut, or one domain's many hits would crowd out another's best.
        hits: assign(hits, max_hits, clan_of),
        placed: Vec::new(),
        rows: None,
        family: None,
        statistics: trials.statistics,
        profile: plan.final_profile.then(|| profile.clone()),
    };
    round.mark_new(&state, &library.database);
    state.remember(LastRound {
        profile: profile.clone(),
        included: Vec::new(),
        candidates,
        steering: settings.steering.clone(),
        hits: (plan.final_profile).then(|| IdSet::of_targets(&known, &library.database)),
    });
    let msa = Some(Msa::new(profile.query.clone()));
    Ok(RoundOutput { state, round, msa })
}

/// What the variants and the bare sequence find in one target up to `cutoff`. A sure target has
/// weaker alignments too, as they may be copies.
fn alignments(
    variants: &Variants<Option<LibraryQuery>>,
    bare: &SequenceHits,
    ordinal: Ordinal,
    Pairing {
        columns, trials, ..
    }: Pairing,
    cutoff: EValue,
) -> Vec<Hsp> {
    let domain = |traced: &Traced| trials.domain(traced, columns.len());
    let mut found = variants.merged_domains(ANY, trials.statistics, |variant, limit| {
        let cutoff = EValue(limit.0.min(cutoff.0));
        let mut found: Vec<Domain> = match variant {
            Some(query) => query
                .alignments(ordinal, cutoff)
                .iter()
                .map(domain)
                .collect(),
            None => bare.of(ordinal).iter().map(domain).collect(),
        };
        if !found.iter().any(|it| it.score.evalue <= CLEAR) {
            found.retain(|it| it.score.evalue <= cutoff);
        }
        found
    });
    if let Some(query) = &variants.own {
        // The sequence may be surer of a domain, but the profile aligns it better.
        let of_sequence = |Traced { score, alignment }: &Traced| {
            let is_same = |other: &&Alignment| {
                let (a, b) = (&alignment.query, &other.query);
                lies_mostly_in(a, b) && lies_mostly_in(b, a)
            };
            let same = found.iter().filter_map(Domain::alignment).find(is_same);
            domain(&Traced {
                score: query.within_limit(ordinal, *score),
                alignment: same.unwrap_or(alignment).clone(),
            })
        };
        let more = Vec::from_iter(bare.of(ordinal).iter().map(of_sequence));
        found.extend(more);
    }
    Hsp::up_to(ANY, &found)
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
