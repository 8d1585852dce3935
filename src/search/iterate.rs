//! The loop: rounds for a batch of queries, which share each pass over the database.

use rayon::prelude::*;

use super::drift::has_drifted;
use super::filter::{Candidate, Filters, Hopefuls, Request, Shares, Sifted};
use super::hit::Round;
use super::rank::Ranker;
use super::scorer::{self, Scorer};
use super::settings::{Plan, Settings};
use super::stack::stack;
use super::state::{Found, LastRound, State};
use crate::db::Database;
use crate::error::{Error, Result};
use crate::msa::Msa;
use crate::profile::{Origin, Profile};
use crate::simd::Backend;

/// Whether a batch has enough queries to share a pass. More would only take more memory.
pub(crate) fn batch_is_full(queries: usize, columns: usize) -> bool {
    let threads = rayon::current_num_threads().div_ceil(4);
    queries >= 64 * threads || columns >= 12_000 * threads
}

/// An iterated search of one database.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub database: &'a Database,
    pub settings: &'a Settings,
    pub plan: Plan,
}

/// One query's news after a round.
#[derive(Clone, Copy)]
pub(crate) struct Update<'a> {
    /// The query's place in its batch.
    pub index: usize,
    pub state: &'a State,
    pub round: &'a Round,
    /// The alignment that the state's profile was built from, if the round built one.
    pub msa: Option<&'a Msa>,
    /// Whether the query has finished.
    pub last: bool,
}

/// How a query ended.
pub(crate) struct Outcome {
    pub state: State,
    /// The last round, or all if the plan reports them.
    pub rounds: Vec<Round>,
    /// The groups that the next round scans, if not all.
    hopefuls: Option<Hopefuls>,
}

/// Hears of each round, on whichever thread finished it.
pub(crate) type Observer<'a> = &'a (dyn Fn(Update) -> Result<()> + Sync);

/// A query in the middle of a round.
struct Pass<'a> {
    index: usize,
    outcome: &'a mut Outcome,
    scorer: Box<dyn Scorer>,
    candidates: Vec<Candidate>,
}

impl Search<'_> {
    /// Iterates a batch to its end. Each query's result is the same as if it ran alone.
    pub(crate) fn run(&self, states: Vec<State>, observer: Observer) -> Result<Vec<Outcome>> {
        let backend = Backend::selected()?;
        let mut outcomes: Vec<_> = states
            .into_iter()
            .map(|state| Outcome {
                state,
                rounds: Vec::new(),
                hopefuls: None,
            })
            .collect();
        (outcomes.par_iter_mut().enumerate())
            .try_for_each(|(index, outcome)| self.replay(backend, index, outcome, observer))?;
        self.recall_hopefuls(backend, &mut outcomes);
        loop {
            let active = outcomes
                .par_iter_mut()
                .enumerate()
                .filter(|(_, outcome)| !outcome.state.is_finished(self.plan.rounds));
            let mut passes: Vec<_> = active
                .map(|(index, outcome)| self.begin(backend, index, outcome))
                .collect();
            if passes.is_empty() {
                return Ok(outcomes);
            }
            self.sift(backend, &mut passes);
            passes
                .into_par_iter()
                .with_max_len(1)
                .try_for_each(|pass| self.finish(pass, observer))?;
        }
    }

    fn begin<'a>(&self, backend: Backend, index: usize, outcome: &'a mut Outcome) -> Pass<'a> {
        let scorer = scorer::choose(
            backend,
            &outcome.state.profile,
            self.settings,
            self.database,
        );
        Pass {
            index,
            outcome,
            scorer,
            candidates: Vec::new(),
        }
    }

    fn shares(&self) -> Shares {
        Shares::new(self.database, self.settings.exhaustive)
    }

    fn filter<'a>(
        &'a self,
        backend: Backend,
        requests: impl Iterator<Item = Request<'a>>,
    ) -> Vec<Sifted> {
        let requests: Vec<_> = requests.collect();
        Filters::new(backend, &requests, self.database, self.shares()).sift()
    }

    /// Whether the round after this one scans only its hopefuls. A profile has mostly settled by
    /// round 2, and no target is skipped twice running.
    fn narrows_next(&self, round: usize) -> bool {
        self.shares().skips_hopeless && round.is_multiple_of(2)
    }

    /// One pass over the database, for all profiles.
    fn sift(&self, backend: Backend, passes: &mut [Pass]) {
        let requests = passes.iter().map(|pass| Request {
            scores: pass.scorer.filter_scores(),
            among: pass.outcome.hopefuls.as_ref(),
        });
        let results = self.filter(backend, requests);
        for (pass, sifted) in passes.iter_mut().zip(results) {
            let round = pass.outcome.state.history.len() + 1;
            pass.outcome.hopefuls = self.narrows_next(round).then_some(sifted.hopefuls);
            pass.candidates = sifted.candidates;
        }
    }

    /// Repeats the scan of a saved round whose hopefuls are needed. They would take a bit of the
    /// checkpoint for every group.
    fn recall_hopefuls(&self, backend: Backend, outcomes: &mut [Outcome]) {
        let (scorers, lacking): (Vec<_>, Vec<_>) = outcomes
            .par_iter_mut()
            .filter(|Outcome { state, .. }| {
                self.narrows_next(state.history.len()) && !state.is_finished(self.plan.rounds)
            })
            .filter_map(|outcome| {
                let profile = &outcome.state.last_round.as_ref()?.profile;
                Some((
                    scorer::choose(backend, profile, self.settings, self.database),
                    outcome,
                ))
            })
            .unzip();
        if lacking.is_empty() {
            return;
        }
        let requests = scorers.iter().map(|scorer| Request {
            scores: scorer.filter_scores(),
            among: None,
        });
        let results = self.filter(backend, requests);
        for (outcome, sifted) in lacking.into_iter().zip(results) {
            outcome.hopefuls = Some(sifted.hopefuls);
        }
    }

    /// Finishes a saved round again from its candidates: for its report, if it was the last, or for
    /// its profile, if the user has steered since.
    fn replay(
        &self,
        backend: Backend,
        index: usize,
        outcome: &mut Outcome,
        observer: Observer,
    ) -> Result<()> {
        let is_finished = outcome.state.is_finished(self.plan.rounds);
        let is_steered = outcome
            .state
            .last_round
            .as_ref()
            .is_some_and(|last| last.steering != self.settings.steering);
        let Some(last) = outcome
            .state
            .last_round
            .take_if(|_| is_finished || is_steered)
        else {
            return Ok(());
        };
        if last
            .candidates
            .iter()
            .any(|candidate| candidate.ordinal.0 >= self.database.len())
        {
            return Err(Error::input(
                "the checkpoint names a sequence that the database does not have",
            ));
        }
        let candidates = outcome.state.rewind(last);
        self.finish(
            Pass {
                candidates,
                ..self.begin(backend, index, outcome)
            },
            observer,
        )
    }

    /// The rest of a round: score the candidates, then build the next profile from the hits.
    fn finish(&self, pass: Pass, observer: Observer) -> Result<()> {
        let Pass {
            index,
            outcome: Outcome { state, rounds, .. },
            scorer,
            mut candidates,
        } = pass;
        let Self {
            database,
            settings,
            plan,
        } = *self;
        candidates.sort_unstable_by_key(|candidate| candidate.ordinal);
        let ranker = Ranker {
            scorer: &*scorer,
            database,
            settings,
            reporting: plan.reporting,
        };
        let mut ranking = ranker.rank(&candidates, &state.included);

        let (summary, included) = state.record(Found {
            hits: ranking
                .eligible()
                .filter(|(_, evalue)| *evalue <= Settings::COUNTED)
                .count(),
            included: ranking
                .included()
                .map(|(ordinal, evalue)| (ordinal, database.id(ordinal), evalue))
                .collect(),
            steered_out: state
                .included
                .iter()
                .any(|hit| settings.steering.exclude.contains(&hit.id)),
            drifted: !state.history.is_empty()
                && has_drifted(&state.profile, &state.included, ranking.eligible()),
        });
        let last = state.is_finished(plan.rounds);
        let stacked = || {
            stack(
                &state.profile.query,
                &ranking.for_profile(),
                settings,
                database,
            )
        };
        let msa = (plan.final_profile || !last).then(stacked);
        if let Some(msa) = &msa {
            // A search that finds nothing is no reason to give up the profile that it started from.
            let next = match summary.found_nothing() && state.profile.origin != Origin::Query {
                true => state.profile.clone(),
                false => Profile::build(msa, &settings.scoring.matrix, &settings.recipe),
            };
            let profile = std::mem::replace(&mut state.profile, next);
            state.last_round = Some(LastRound {
                profile,
                included,
                candidates,
                steering: settings.steering.clone(),
            });
        }

        let round = Round {
            summary,
            hits: ranking.for_report(),
            statistics: scorer.statistics(),
        };
        observer(Update {
            index,
            state,
            round: &round,
            msa: msa.as_ref(),
            last,
        })?;
        if last || plan.report_every_round {
            rounds.push(round);
        }
        Ok(())
    }
}
