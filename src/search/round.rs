//! The second half of a round: from one query's candidates to its report and its next profile.

use std::collections::HashSet;

use rayon::prelude::*;

use super::assignment::assign;
use super::context::{Context, RoundInput, RoundOutput};
use super::drift;
use super::earlier::IdSet;
use super::hit::{Hit, Round};
use super::pass::Pending;
use super::rank::{Entry, Ranker, Ranking};
use super::rebuild::rebuild;
use super::state::{Found, Included, LastRound, State, Stop};
use crate::error::Result;
use crate::method::{self, Rescoring};
use crate::profile::Origin;
use crate::settings::{AlignmentRows, SearchSettings};
use crate::units::EValue;

/// Scores and ranks the candidates, then builds the next profile from the hits.
pub(crate) fn finish_round(
    context: &Context,
    input: RoundInput,
    Pending {
        scorer, candidates, ..
    }: Pending,
) -> Result<RoundOutput> {
    let (settings, plan, before) = (input.settings, context.plan, input.state);
    let rules = &*method::rules(settings);
    let rescoring = rules.rescoring().filter(|_| !before.history.is_empty());
    let reach = rescoring.map_or(0.0, |rescoring| rescoring.reach.0);
    let ranker = Ranker {
        input,
        rules,
        database: &context.database,
        reporting: plan.reporting,
        least_cutoff: EValue(settings.least_cutoff().0.max(reach)),
    };
    (context.database).fetch_residues(candidates.par_iter().map(|it| it.ordinal));
    let rescorer;
    let mut ranking = ranker.rank(&*scorer, &candidates);
    if rescoring.is_some_and(|rescoring| is_worthwhile(rescoring, &ranking)) {
        let (_, profile) = rebuild(&mut ranking, false);
        rescorer = rules.scorer(&profile, context.setup(before));
        ranking.rescore(&*rescorer);
    }

    let mut state = before.clone();
    let summary = state.record(found(&mut ranking));
    let known = plan.final_profile.then(|| known(&ranking));
    let gives_up = (settings.ncbi.give_up_above).is_some_and(|limit| !ranking.reaches(limit));
    let stop = (gives_up.then_some(Stop::NoHits)).or(state.stop(plan.rounds));
    let rebuilt = (!gives_up && (plan.final_profile || stop.is_none()))
        .then(|| rebuild(&mut ranking, plan.final_profile));
    let is_shown = stop.is_some() || plan.report_every_round;
    if is_shown {
        ranking.check_depth();
    }
    let hits = match is_shown && plan.reporting.max_hits > 0 {
        true => assign(ranking.for_report(), plan.reporting.max_hits, |_| {
            String::new()
        }),
        false => Vec::new(),
    };
    let placed = ranking.included().map(Entry::placed).collect();
    let (sample, next) = rebuilt.unzip();
    let rows = plan.reporting.rows.filter(|_| is_shown);
    let msa = rows.map(|rows| ranking.family(rows)).or(sample);
    let wants_family = plan.reporting.family && stop.is_some();
    let family = wants_family.then(|| match (rows, &msa) {
        (Some(AlignmentRows::All), Some(all)) => all.clone(),
        _ => ranking.family(AlignmentRows::All),
    });
    input.cancellation.check()?;

    let mut round = Round {
        summary,
        stop,
        hits: with_history(hits, before, &state),
        placed,
        rows,
        family,
        statistics: scorer.statistics(),
        cuts: ranking.cuts,
        profile: None,
    };
    round.mark_new(before, &context.database);
    if let Some(next) = next {
        // Finding nothing is no reason to give up the profile that the search started from.
        let is_kept = before.profile.origin != Origin::Query
            && rules.keeps_profile(round.summary.hits, round.summary.included);
        let profile = match is_kept {
            true => before.profile.clone(),
            false => std::mem::replace(&mut state.profile, next),
        };
        state.remember(LastRound {
            profile,
            included: before.included.clone(),
            candidates,
            steering: settings.steering.clone(),
            hits: known,
        });
        round.profile = Some(state.profile.clone());
    }
    Ok(RoundOutput { state, round, msa })
}

/// What `ranking` adds to the state before its round.
fn found(ranking: &mut Ranking) -> Found {
    let (input, database) = (ranking.ranker.input, ranking.ranker.database);
    let included = Vec::from_iter(ranking.included());
    let included = included.par_iter().with_min_len(64).map(|entry| Included {
        ordinal: entry.candidate.ordinal,
        id: database.id(entry.candidate.ordinal),
        evalue: entry.best().evalue,
        since: input.state.next_round(),
    });
    let included = included.collect();
    let excluded = &input.settings.steering.exclude;
    Found {
        hits: ranking.count(SearchSettings::COUNTED),
        included,
        steered_out: (input.state.included.iter()).any(|hit| excluded.contains(&hit.id)),
        drift: drift::check(ranking),
    }
}

/// The targets that an update is not to take for new, whatever this round's report shows.
fn known(ranking: &Ranking) -> IdSet {
    let is_counted = |entry: &&Entry| {
        entry.is_included() || entry.is_eligible && entry.best().evalue <= SearchSettings::COUNTED
    };
    let counted = (ranking.entries.iter().filter(is_counted)).map(|entry| &entry.candidate);
    let targets = Vec::from_iter(counted.chain(&ranking.passed_over()).map(|it| it.ordinal));
    IdSet::of_targets(&targets, ranking.ranker.database)
}

/// Whether a profile of the included hits would differ enough from the profile that found them.
fn is_worthwhile(rescoring: Rescoring, ranking: &Ranking) -> bool {
    let discovered = &ranking.ranker.input.state.discovered;
    let is_new = |entry: &&Entry| !discovered.contains_key(&entry.candidate.ordinal);
    let (all, new) = (ranking.included(), ranking.included().filter(is_new));
    let (all, new) = (all.count(), new.count());
    new as f64 > rescoring.least_new_share * all as f64 && all < rescoring.most_included
}

/// Tells each hit whether the round before included it, and which round first did.
fn with_history(mut hits: Vec<Hit>, before: &State, after: &State) -> Vec<Hit> {
    let included: HashSet<_> = before.included.iter().map(|hit| hit.ordinal).collect();
    for hit in &mut hits {
        hit.was_included = included.contains(&hit.ordinal);
        hit.discovery = after.discovered.get(&hit.ordinal).copied();
    }
    hits
}
