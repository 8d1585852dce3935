//! The loop: rounds for a batch of queries, which share each pass over the database.

use rayon::prelude::*;

use super::drift::has_drifted;
use super::filter::{Candidate, Filters};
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

/// Groups that every profile of a batch visits before any moves on: about 100 MB, which stays in
/// memory meanwhile.
const CHUNK: u64 = 1 << 18;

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
            })
            .collect();
        (outcomes.par_iter_mut().enumerate())
            .try_for_each(|(index, outcome)| self.replay(backend, index, outcome, observer))?;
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

    /// One pass over the database, for all profiles.
    fn sift(&self, backend: Backend, passes: &mut [Pass]) {
        let profiles: Vec<_> = passes
            .iter()
            .map(|pass| pass.scorer.filter_scores())
            .collect();
        let filters = Filters::new(backend, &profiles, self.database, self.settings.exhaustive);
        let groups = self.database.groups();
        for first in (0..groups).step_by(CHUNK as usize) {
            for (index, candidates) in filters.sift(first..groups.min(first + CHUNK)) {
                passes[index].candidates.extend(candidates);
            }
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
            outcome: Outcome { state, rounds },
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
