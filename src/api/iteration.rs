//! A search in progress.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::checkpoint::Checkpoint;
use super::database::Database;
use super::profile::Profile;
use super::round::Round;
use super::steering::Steering;
use crate::error::{Error, Result};
use crate::search::{self, Cancellation};
use crate::settings::{Options, Plan, Reporting, Resolver, SteeringChange};

/// A batch of queries between two rounds, from [`crate::Search::start`] or [`crate::Search::resume`].
///
/// The queries share each pass over the database, and each gets the result that it would get alone.
/// Memory grows with the batch, so start another once it [is full](Self::is_full). Steps run on
/// rayon's current thread pool.
///
/// ```
/// use psifer::{Database, Profile, Search, Steering};
///
/// let database = Database::open("fixtures/demo/database.fa")?;
/// let query = Profile::from_sequence(&std::fs::read_to_string("fixtures/demo/query.fa")?)?;
/// let mut search = Search::new(&database).rounds(2).start([&query])?;
/// let unwanted = search.step()?[0].hits[5].id.clone();
/// search.steer(0, &Steering::new().exclude([&unwanted]))?;
/// let last = &search.finish()?[0];
/// assert!(last.hits.iter().any(|hit| hit.id == unwanted && !hit.included));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct IterativeSearch {
    engine: search::IterativeSearch,
    reporting: Reporting,
    resolver: Resolver,
    /// Whether the user has chosen any settings, which a checkpoint would overrule.
    has_settings: bool,
    /// How every query is steered when it is added.
    lists: SteeringChange,
    /// Each query's latest round, until a call returns it.
    undelivered: Mutex<BTreeMap<usize, Round>>,
}

/// Which of a query's rounds are spelled out for the caller.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Every,
    Last,
}

impl IterativeSearch {
    pub(super) fn new(
        database: &Database,
        plan: Plan,
        options: Option<Options>,
        steering: Option<&Steering>,
    ) -> Result<Self> {
        let (has_settings, options) = (options.is_some(), options.unwrap_or_default());
        if database.is_library() {
            // The queries come as finished profiles, so none is built here.
            options.check_for_library(true)?;
        }
        let lists = steering.map(|it| it.lists(&database.0)).transpose()?;
        let lists = lists.unwrap_or_default();
        Ok(Self {
            engine: search::IterativeSearch::new(&database.0, plan)?,
            reporting: plan.reporting,
            resolver: Resolver::new(
                options,
                lists.over(&crate::settings::SteeringLists::default()),
            ),
            has_settings,
            lists,
            undelivered: Mutex::default(),
        })
    }

    /// Adds a query to the end of the batch.
    pub fn add(&mut self, query: &Profile) -> Result<()> {
        let settings = self.resolver.settings(Some(&query.scoring))?;
        self.engine.add(query.inner.clone(), settings);
        Ok(())
    }

    /// Adds a query that goes on from a checkpoint, as for [`crate::Search::resume`].
    pub fn add_checkpoint(&mut self, checkpoint: Checkpoint) -> Result<()> {
        if self.has_settings {
            let cause = "a resumed search keeps the settings of its checkpoints";
            return Err(Error::usage(cause));
        }
        let place = self.engine.checkpoints().count();
        self.engine.resume(checkpoint.0)?;
        self.engine.steer(place, &self.lists);
        Ok(())
    }

    /// Whether the batch is as large as the command's. More queries would only take more memory.
    pub fn is_full(&self) -> bool {
        self.engine.is_full()
    }

    /// Runs one round for each query that has not ended, and gives those rounds in the batch's order.
    ///
    /// A query that was resumed or steered after its last round gives that round again. A cancelled
    /// step loses nothing but time: the next call completes it.
    pub fn step(&mut self) -> Result<Vec<Round>> {
        self.advance(Wanted::Every)?;
        Ok(self.deliver())
    }

    /// Steps until every query has ended. Gives the last round of each that had not ended before.
    pub fn finish(&mut self) -> Result<Vec<Round>> {
        while !self.is_finished() {
            self.advance(Wanted::Last)?;
        }
        Ok(self.deliver())
    }

    /// Whether every query has converged, found nothing, or used up its rounds.
    pub fn is_finished(&self) -> bool {
        self.engine.is_finished()
    }

    /// Forces targets into or out of the profiles of the query at this place in the batch. The next
    /// step first rebuilds its latest profile accordingly. If an earlier one holds a target that is
    /// now excluded, it repeats all the rounds without it.
    pub fn steer(&mut self, query: usize, steering: &Steering) -> Result<()> {
        self.standing(query)?;
        let lists = steering.lists(self.engine.database())?;
        self.engine.steer(query, &lists);
        Ok(())
    }

    /// Where the query at this place in the batch stands.
    pub fn checkpoint(&self, query: usize) -> Result<Checkpoint> {
        self.standing(query).cloned().map(Checkpoint)
    }

    /// A handle with which another thread can stop a step.
    pub fn cancellation(&self) -> Cancellation {
        self.engine.cancellation()
    }

    fn standing(&self, query: usize) -> Result<&search::CheckpointData> {
        let missing = || Error::usage(format!("the batch has no query {query}"));
        self.engine.checkpoints().nth(query).ok_or_else(missing)
    }

    fn advance(&mut self, wanted: Wanted) -> Result<()> {
        let database = Database(self.engine.database().clone());
        self.engine.step(&|update| {
            update.log();
            if update.is_last() || wanted == Wanted::Every && !update.is_replay {
                let round = Round::new(update, &database, self.reporting);
                let rounds = self.undelivered.lock();
                (rounds.unwrap_or_else(PoisonError::into_inner)).insert(round.query, round);
            }
            Ok(())
        })
    }

    fn deliver(&mut self) -> Vec<Round> {
        let rounds = std::mem::take(&mut self.undelivered).into_inner();
        rounds
            .unwrap_or_else(PoisonError::into_inner)
            .into_values()
            .collect()
    }
}
