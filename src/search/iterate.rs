//! A search in progress: the one loop, which every front end drives.

use std::sync::{Mutex, Once, PoisonError};

use super::cancellation::Cancellation;
use super::checkpoint::CheckpointData;
use super::hit::Round;
use super::pipeline::Pipeline;
use super::query::Query;
use super::round::Context;
use super::scorer::library::Library;
use super::update::{Observer, Update};
use crate::db::Database;
use crate::error::{Error, ErrorKind, Result};
use crate::files::warn;
use crate::profile::FrequencyProfile;
use crate::settings::{Plan, RoundLimit, SearchSettings, SteeringChange, SteeringLists};
use crate::simd::Backend;

/// A batch of queries, which share each pass over one database. Each query's result is the same
/// as if it ran alone.
pub(crate) struct IterativeSearch {
    pipeline: Pipeline,
    queries: Vec<Query>,
}

/// How a query ended.
pub(crate) struct Outcome {
    pub checkpoint: CheckpointData,
    /// The last round, or all if the plan reports them.
    pub rounds: Vec<Round>,
}

impl IterativeSearch {
    /// A search that has no queries yet.
    pub(crate) fn new(database: &Database, plan: Plan) -> Result<Self> {
        if database.is_library() && plan.rounds != RoundLimit::After(1) {
            let cause = "a library is searched for one round; to build the profile first, \
                         search sequences with -d and name the library with --library";
            return Err(Error::usage(cause).in_file(database.name()));
        }
        let (backend, cancellation) = (Backend::selected()?, Cancellation::default());
        let pipeline = Pipeline {
            library: Library::of(database, backend, &cancellation),
            context: Context {
                database: database.clone(),
                plan,
                backend,
                cancellation,
            },
            advice: Once::new(),
        };
        Ok(Self {
            pipeline,
            queries: Vec::new(),
        })
    }

    /// Adds a query whose first round searches with `start`.
    pub(crate) fn add(&mut self, start: FrequencyProfile, settings: SearchSettings) {
        self.push(self.before_first_round(start, settings));
    }

    /// Adds a query that goes on from a checkpoint, with the settings that it records.
    pub(crate) fn resume(&mut self, saved: CheckpointData) -> Result<()> {
        saved.check_resumable(
            self.database().identity(),
            self.pipeline.context.plan.rounds,
        )?;
        self.push(saved);
        Ok(())
    }

    /// As [`Self::resume`], for a run that names its query and settings again, and may steer anew.
    pub(crate) fn resume_matching(
        &mut self,
        mut saved: CheckpointData,
        start: FrequencyProfile,
        settings: SearchSettings,
        lists: &SteeringChange,
    ) -> Result<()> {
        saved.check_resumable(
            self.database().identity(),
            self.pipeline.context.plan.rounds,
        )?;
        let is_renewed = saved.renew_defaults(&settings);
        saved.check_origin(&start, &settings)?;
        let steering = lists.over(&saved.settings.steering);
        let is_steered = [&steering, &saved.settings.steering] != [&SteeringLists::default(); 2];
        saved.settings = SearchSettings {
            steering,
            ..settings
        };
        let (id, rounds) = (
            format!("{:.80}", start.query.id()),
            saved.state.history.len(),
        );
        if saved.first_profile().is_none() {
            saved.state.first_profile = Some(start);
        }
        // A checkpoint keeps no earlier round's hits, but they can be found again unless the
        // user has had a hand in them.
        let wants_all = self.pipeline.context.plan.report_every_round && rounds > 1;
        let database = self.database().clone();
        let query = self.push(saved);
        query.is_stale = is_renewed;
        // A first round's candidates do not depend on any default that has changed.
        if rounds > 1 && (is_renewed || wants_all && !is_steered) {
            let reason = match is_renewed {
                true => "with this version's defaults",
                false => "for their reports",
            };
            log::info!("{id}: repeating its rounds {reason}");
            query.rewind();
        }
        query.undo_excluded(&database);
        if wants_all && !query.checkpoint.state.history.is_empty() {
            warn(format_args!(
                "{id}: steered, so the report starts at round {rounds}"
            ));
        }
        Ok(())
    }

    pub(crate) fn database(&self) -> &Database {
        &self.pipeline.context.database
    }

    /// Whether the batch has enough queries to share a pass. More would only take more memory.
    pub(crate) fn is_full(&self) -> bool {
        let threads = rayon::current_num_threads().div_ceil(4);
        let lengths = self.checkpoints().map(|it| it.state.profile.columns.len());
        self.queries.len() >= 64 * threads || lengths.sum::<usize>() >= 12_000 * threads
    }

    /// Whether every query has had its last round.
    pub(crate) fn is_finished(&self) -> bool {
        self.queries.iter().all(|query| query.has_ended)
    }

    /// Where each query stands, in the order in which they were added.
    pub(crate) fn checkpoints(&self) -> impl Iterator<Item = &CheckpointData> {
        self.queries.iter().map(|query| &query.checkpoint)
    }

    pub(crate) fn cancellation(&self) -> Cancellation {
        self.pipeline.context.cancellation.clone()
    }

    /// Changes a query's lists. The next step first repeats the rounds that they change.
    pub(crate) fn steer(&mut self, index: usize, lists: &SteeringChange) {
        let query = &mut self.queries[index];
        let steering = lists.over(&query.checkpoint.settings.steering);
        query.has_ended &= steering == query.checkpoint.settings.steering;
        query.checkpoint.settings.steering = steering;
        query.undo_excluded(&self.pipeline.context.database);
    }

    /// Runs one round for each query that has not ended. If the step is cancelled, the next one
    /// completes it, for the queries that it had not reached.
    pub(crate) fn step(&mut self, observer: Observer) -> Result<()> {
        let result = self.pipeline.run(&mut self.queries, observer);
        match &result {
            Ok(()) => self
                .queries
                .iter_mut()
                .for_each(|it| it.has_stepped = false),
            Err(error) if error.kind() == ErrorKind::Cancelled => {
                self.pipeline.context.cancellation.reset()
            }
            Err(_) => {}
        }
        result
    }

    /// Steps until every query has ended, and leaves the search empty for another batch.
    pub(crate) fn finish(
        &mut self,
        observer: impl Fn(&Update) -> Result<()> + Sync,
    ) -> Result<Vec<Outcome>> {
        let keeps_all = self.pipeline.context.plan.report_every_round;
        let kept = Mutex::new(vec![Vec::new(); self.queries.len()]);
        while !self.is_finished() {
            self.step(&|update| {
                observer(&update)?;
                if update.is_last() || keeps_all {
                    let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                    kept[update.index].push(update.round);
                }
                Ok(())
            })?;
        }
        let kept = kept.into_inner().unwrap_or_else(PoisonError::into_inner);
        let outcome = |(query, rounds): (Query, _)| Outcome {
            checkpoint: query.checkpoint,
            rounds,
        };
        Ok(self.queries.drain(..).zip(kept).map(outcome).collect())
    }

    fn before_first_round(
        &self,
        start: FrequencyProfile,
        settings: SearchSettings,
    ) -> CheckpointData {
        CheckpointData {
            database: Some(self.database().identity()),
            start: Some(start.digest()),
            ..CheckpointData::of_profile(start, settings)
        }
    }

    fn push(&mut self, checkpoint: CheckpointData) -> &mut Query {
        let index = self.queries.len();
        self.queries.push(Query::new(index, checkpoint));
        &mut self.queries[index]
    }
}
