//! The second half of a round: from its candidates to its report and the next profile.

use std::collections::HashSet;

use super::cancellation::Cancellation;
use super::checkpoint::CheckpointData;
use super::filter::Candidate;
use super::hit::{Hit, Round};
use super::query::Query;
use super::rank::{Entry, Ranker, Ranking};
use super::rebuild::rebuild;
use super::scorer::{self, Scorer};
use super::state::{Found, Included, LastRound, State, Stop};
use super::update::{Observer, Update};
use super::{assignment, drift};
use crate::db::Database;
use crate::error::Result;
use crate::msa::Msa;
use crate::profile::Origin;
use crate::settings::{MethodSettings, Part, Plan, Reporting, SearchSettings};
use crate::simd::Backend;
use crate::units::EValue;

/// A hit up to this is scored again. From further out, hardly any reaches inclusion.
const NEAR: EValue = EValue(100.0);

/// With a smaller share of new hits, a profile would find little that the round's own has not.
const LEAST_NEW_SHARE: f64 = 0.1;

/// A profile of so many hits is slow to build, and a few more teach it little.
const MOST_TO_RESCORE: usize = 500;

/// A round whose candidates are known.
pub(super) struct Pending {
    pub before: State,
    pub scorer: Box<dyn Scorer>,
    pub candidates: Vec<Candidate>,
}

/// What is the same for every query and round of a search.
pub(super) struct Context {
    pub database: Database,
    pub plan: Plan,
    pub backend: Backend,
    pub cancellation: Cancellation,
}

impl Context {
    /// Finishes a round, and only then changes its query and tells the observer.
    pub(super) fn complete(
        &self,
        query: &mut Query,
        pending: Pending,
        observer: Observer,
    ) -> Result<()> {
        let (state, round, msa) = self.finish(query, pending)?;
        let rounds = state.history.len();
        let is_replay = rounds <= query.saved_rounds.max(query.checkpoint.state.history.len());
        let is_superseded = rounds < query.saved_rounds && round.stop.is_none();
        (query.checkpoint.state, query.has_ended) = (state, round.stop.is_some());
        (query.has_stepped, query.is_stale) = (!is_replay, false);
        if !is_superseded {
            query.saved_rounds = 0;
        }
        observer(Update {
            index: query.index,
            checkpoint: &query.checkpoint,
            round,
            msa,
            is_replay,
            is_superseded,
            is_of_library: self.database.is_library(),
        })
    }

    /// Scores the candidates, then builds the next profile from the hits.
    fn finish(&self, query: &Query, pending: Pending) -> Result<(State, Round, Option<Msa>)> {
        let Pending {
            before: mut state,
            scorer,
            mut candidates,
        } = pending;
        let (CheckpointData { settings, .. }, plan) = (&query.checkpoint, self.plan);
        candidates.sort_by_key(|candidate| candidate.ordinal);
        let may_rescore = settings.method == MethodSettings::Forward
            && !settings.without.contains(&Part::Rescoring)
            && !state.history.is_empty();
        let rescorer;
        let mut ranking = self.ranker(query, may_rescore).rank(&*scorer, &candidates);
        if may_rescore && is_worth_rescoring(&ranking, &state) {
            let (_, profile) = rebuild(&mut ranking, &state.profile, false);
            rescorer = scorer::choose(self.backend, &profile, settings, &self.database);
            ranking.rescore(&*rescorer);
        }

        let found = found(&mut ranking, &state);
        let (summary, included) = state.record(found);
        let is_cut_short = plan.follows_ncbi && !ranking.has_any_to_report();
        let stop = (is_cut_short.then_some(Stop::NoHits)).or(state.stop(plan.rounds));
        let rebuilt = (!is_cut_short && (plan.final_profile || stop.is_none()))
            .then(|| rebuild(&mut ranking, &state.profile, plan.final_profile));
        let hits = match stop.is_some() || plan.report_every_round {
            true => assignment::assign(ranking.for_report(), plan.reporting.max_hits),
            false => Vec::new(),
        };
        let placed = ranking.included().map(Entry::placed).collect();
        self.cancellation.check()?;

        let mut round = Round {
            summary,
            stop,
            hits: with_history(hits, &state, &included),
            placed,
            statistics: scorer.statistics(),
            profile: None,
        };
        let Some((msa, next)) = rebuilt else {
            return Ok((state, round, None));
        };
        // A search that finds nothing is no reason to give up the profile that it started from.
        let is_empty = match settings.method {
            MethodSettings::Forward => round.summary.included == 0,
            MethodSettings::Psiblast(_) => round.summary.found_nothing(),
        };
        let is_kept = is_empty && state.profile.origin != Origin::Query;
        let profile = match is_kept || self.database.is_library() {
            true => state.profile.clone(),
            false => std::mem::replace(&mut state.profile, next),
        };
        state.remember(LastRound {
            profile,
            included,
            candidates,
            steering: settings.steering.clone(),
        });
        round.profile = Some(state.profile.clone());
        Ok((state, round, Some(msa)))
    }

    fn ranker<'a>(&'a self, query: &'a Query, may_rescore: bool) -> Ranker<'a> {
        let settings = &query.checkpoint.settings;
        let near = if may_rescore { NEAR.0 } else { 0.0 };
        Ranker {
            query: &query.checkpoint.state.profile.query.residues,
            privileged: &query.privileged,
            database: &self.database,
            settings,
            // One domain's many hits must not take the place of another's best.
            reporting: match self.database.is_library() {
                true => Reporting {
                    max_hits: usize::MAX,
                    ..self.plan.reporting
                },
                false => self.plan.reporting,
            },
            least_cutoff: EValue(settings.least_cutoff().0.max(near)),
            cancellation: &self.cancellation,
        }
    }
}

/// What `ranking` adds to the state before its round.
fn found(ranking: &mut Ranking, state: &State) -> Found {
    let Ranker {
        database, settings, ..
    } = ranking.ranker;
    let included = ranking.included().map(|entry| {
        let ordinal = entry.candidate.ordinal;
        (ordinal, database.id(ordinal), entry.best().evalue)
    });
    Found {
        hits: ranking.count(SearchSettings::COUNTED),
        included: included.collect(),
        steered_out: (state.included.iter()).any(|hit| settings.steering.exclude.contains(&hit.id)),
        drift: drift::check(ranking, state),
    }
}

/// Whether a profile of the included hits would differ enough from the one that found them.
fn is_worth_rescoring(ranking: &Ranking, state: &State) -> bool {
    let is_new = |it: &&Entry| !state.discovered.contains_key(&it.candidate.ordinal);
    let (all, new) = (
        ranking.included().count(),
        ranking.included().filter(is_new).count(),
    );
    new as f64 > LEAST_NEW_SHARE * all as f64 && all < MOST_TO_RESCORE
}

/// `hits` with what earlier rounds made of them. `before` are those that the last one included.
fn with_history(mut hits: Vec<Hit>, state: &State, before: &[Included]) -> Vec<Hit> {
    let before: HashSet<_> = before.iter().map(|hit| hit.ordinal).collect();
    for hit in &mut hits {
        hit.was_included = before.contains(&hit.ordinal);
        hit.discovery = state.discovered.get(&hit.ordinal).copied();
    }
    hits
}
