//! The second half of a round: from its candidates to its report and the next profile.

use std::collections::HashSet;

use super::assignment;
use super::cancellation::Cancellation;
use super::drift::{self, Member};
use super::filter::Candidate;
use super::hit::{Hit, Placed, Round};
use super::inclusion::Role;
use super::plan::{Plan, Reporting};
use super::query::Query;
use super::rank::{Entry, Ranker, Ranking};
use super::rows::Rows;
use super::scorer::{self, Scorer};
use super::settings::{Method, Part, Settings};
use super::stack::stack;
use super::state::{Drift, Found, Included, LastRound, State, Stop};
use super::update::{Observer, Update};
use crate::db::Database;
use crate::error::Result;
use crate::msa::Msa;
use crate::profile::{Origin, Profile, Recipe};
use crate::simd::Backend;
use crate::units::EValue;

/// A hit up to this is scored again. From further out, hardly any reaches inclusion.
const NEAR: EValue = EValue(100.0);

/// With a smaller share of new hits, a profile would find little that the round's own has not.
const LEAST_NEW_SHARE: f64 = 0.1;

/// A profile of so many hits is slow to build, and a few more teach it little.
const MOST_TO_RESCORE: usize = 500;

/// Doubt below this is not worth a second scorer.
const CERTAIN: EValue = EValue(1e-6);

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
    /// Scores the candidates, then builds the next profile from the hits.
    pub(super) fn complete(
        &self,
        query: &mut Query,
        pending: Pending,
        observer: Observer,
    ) -> Result<()> {
        let Pending {
            before: mut state,
            scorer,
            mut candidates,
        } = pending;
        let (database, settings, plan) = (&self.database, &query.checkpoint.settings, self.plan);
        candidates.sort_by_key(|candidate| candidate.ordinal);
        let may_rescore = settings.method == Method::Forward
            && !settings.without.contains(&Part::Rescoring)
            && !state.history.is_empty();
        let rescorer;
        let mut ranking = self.ranker(query, may_rescore).rank(&*scorer, &candidates);
        if may_rescore && is_worth_rescoring(&ranking, &state) {
            let msa = stack(
                &state.profile.query,
                &ranking.rows(false).included,
                database,
            );
            let profile = Profile {
                doubt: doubt(&ranking, &state.profile),
                ..build(&msa, &settings.recipe, settings)
            };
            rescorer = scorer::choose(self.backend, &profile, settings, database);
            ranking.rescore(&*rescorer);
        }

        let found = self.found(&mut ranking, &state);
        let (summary, included) = state.record(found);
        let mut stop = state.stop(plan.rounds);
        let rows = (plan.final_profile || stop.is_none()).then(|| ranking.rows(plan.final_profile));
        let placed = (ranking.included()).map(|entry| Placed {
            ordinal: entry.candidate.ordinal,
            columns: Vec::from_iter(
                entry
                    .with_role(Role::Included)
                    .map(|it| it.region.query.clone()),
            ),
        });
        let placed = placed.collect();
        let is_reported = stop.is_some() || plan.report_every_round;
        let hits = if is_reported {
            ranking.for_report()
        } else {
            Vec::new()
        };
        let hits = with_history(
            assignment::assign(hits, plan.reporting.max_hits),
            &state,
            &included,
        );
        let is_cut_short = plan.follows_ncbi && hits.is_empty();
        if is_cut_short {
            stop = Some(Stop::NoHits);
        }
        let rows = rows.filter(|_| !is_cut_short);
        self.cancellation.check()?;

        let msa = rows.map(|rows| {
            let msa = stack(&state.profile.query, &rows.included, database);
            // A search that finds nothing is no reason to give up the profile that it started from.
            let is_kept = summary.found_nothing() && state.profile.origin != Origin::Query;
            let next = match is_kept || database.is_library() {
                true => state.profile.clone(),
                false => Profile {
                    doubt: doubt(&ranking, &state.profile),
                    ..self.next_profile(&msa, rows, settings)
                },
            };
            let profile = std::mem::replace(&mut state.profile, next);
            state.remember(LastRound {
                profile,
                included,
                candidates,
                steering: settings.steering.clone(),
            });
            msa
        });
        let round = Round {
            summary,
            stop,
            hits,
            placed,
            statistics: scorer.statistics(),
            profile: msa.is_some().then(|| state.profile.clone()),
        };
        let rounds = state.history.len();
        let is_replay = rounds <= query.saved_rounds.max(query.checkpoint.state.history.len());
        let is_superseded = rounds < query.saved_rounds && stop.is_none();
        drop(ranking);
        (query.checkpoint.state, query.has_ended) = (state, stop.is_some());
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
            is_of_library: database.is_library(),
        })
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

    /// What `ranking` adds to the state before its round.
    fn found(&self, ranking: &mut Ranking, state: &State) -> Found {
        let exclude = &ranking.ranker.settings.steering.exclude;
        let included = ranking.included().map(|entry| {
            let ordinal = entry.candidate.ordinal;
            (ordinal, self.database.id(ordinal), entry.best().evalue)
        });
        Found {
            hits: ranking.count(Settings::COUNTED),
            included: included.collect(),
            steered_out: state.included.iter().any(|hit| exclude.contains(&hit.id)),
            drift: match state.history.is_empty() {
                true => None,
                false => self.drift(ranking, state),
            },
        }
    }

    /// How the profile that gave `ranking` has drifted, if it has.
    fn drift(&self, ranking: &mut Ranking, state: &State) -> Option<Drift> {
        let members = ranking.included().map(|entry| {
            let known = state.discovered.get(&entry.candidate.ordinal);
            let then = known.map_or(Some(entry.best().evalue), |it| it.evalue);
            Member {
                ordinal: entry.candidate.ordinal,
                arrival: known.map_or(1 + u8::from(entry.is_rescored), |_| 0),
                is_doubtful: then.is_some_and(|evalue| evalue > Settings::INCLUSION),
            }
        });
        let members = Vec::from_iter(members);
        let rows = |ordinals: &[_]| {
            let aligned = ranking.best_alignments(ordinals);
            stack(&state.profile.query, &aligned, &self.database).rows
        };
        let through = drift::second_family(&members, rows);
        let is_lost = |ordinal| ranking.falls_short(ordinal, drift::LOST);
        (through.map(|it| Drift::SecondFamily(self.database.id(it))))
            .or_else(|| drift::lost_relatives(&state.discovered, is_lost))
            .or_else(|| drift::from_query(&state.profile))
    }

    /// The profile of `msa`, which holds the included `rows`, with a twin if there are marginal ones.
    fn next_profile(&self, msa: &Msa, rows: Rows, settings: &Settings) -> Profile {
        let twin = || {
            // No file is written from it, so it needs no second estimate.
            let recipe = Recipe {
                exports_blend: true,
                ..settings.recipe.clone()
            };
            let all = rows.with_marginal()?;
            Some(build(&stack(&msa.query, &all, &self.database), &recipe, settings).columns)
        };
        let (profile, tentative) = rayon::join(|| build(msa, &settings.recipe, settings), twin);
        Profile {
            tentative,
            ..profile
        }
    }
}

fn build(msa: &Msa, recipe: &Recipe, settings: &Settings) -> Profile {
    Profile::build(msa, &settings.scoring.matrix, recipe)
}

/// The doubt in a profile of the hits that `searched` has found. If nothing but the query is
/// certain, they can be no surer than the best of them.
fn doubt(ranking: &Ranking, searched: &Profile) -> Option<EValue> {
    let Ranker {
        settings,
        privileged,
        ..
    } = ranking.ranker;
    let is_bare = searched
        .columns
        .iter()
        .all(|column| column.target.is_none());
    let is_open = settings.method == Method::Forward
        && (is_bare || searched.doubt.is_some())
        && privileged.forced.is_empty();
    let mut others =
        (ranking.included()).filter(|it| !privileged.exact.contains_key(&it.candidate.ordinal));
    let best = others.next()?.best().evalue;
    (is_open && best > CERTAIN).then_some(best)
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
