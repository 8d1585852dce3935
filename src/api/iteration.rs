//! A search in progress.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::checkpoint::Checkpoint;
use super::database::Database;
use super::round::Round;
use super::steering::Steering;
use crate::error::{Error, Result};
use crate::search::options::refuse_for_library;
use crate::search::{self, Cancellation};

/// A batch of queries between two rounds, from [`crate::Search::start`] or [`crate::Search::resume`].
///
/// The queries share each pass over the database, and each gets the result that it would get alone.
/// Memory grows with the batch, and a hundred queries gain all that there is to gain. Steps run on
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
    /// Each query's latest round, until a call returns it.
    undelivered: Mutex<BTreeMap<usize, Round>>,
}

impl IterativeSearch {
    pub(super) fn new(engine: search::IterativeSearch) -> Self {
        Self {
            engine,
            undelivered: Mutex::default(),
        }
    }

    /// Runs one round for each query that has not ended, and gives those rounds in the batch's order.
    ///
    /// A query that was resumed or steered after its last round gives that round again. A cancelled
    /// step loses nothing but time: the next call completes it.
    pub fn step(&mut self) -> Result<Vec<Round>> {
        self.advance()?;
        Ok(self.deliver())
    }

    /// Steps until every query has ended. Gives the last round of each that had not ended before.
    pub fn finish(&mut self) -> Result<Vec<Round>> {
        while !self.is_finished() {
            self.advance()?;
        }
        Ok(self.deliver())
    }

    /// Whether every query has converged, found nothing, or used up its rounds.
    pub fn is_finished(&self) -> bool {
        self.engine.is_finished()
    }

    /// Forces targets into or out of the profiles of the query at this place in the batch. The next
    /// step first rebuilds its latest profile accordingly.
    pub fn steer(&mut self, query: usize, steering: &Steering) -> Result<()> {
        self.standing(query)?;
        refuse_for_library([("steering", self.engine.database().is_library())])?;
        let lists = steering.lists()?;
        lists.warn_of_unknown_ids(self.engine.database());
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

    fn standing(&self, query: usize) -> Result<&search::Checkpoint> {
        let missing = || Error::usage(format!("the batch has no query {query}"));
        self.engine.checkpoints().nth(query).ok_or_else(missing)
    }

    fn advance(&mut self) -> Result<()> {
        let database = Database(self.engine.database().clone());
        self.engine.step(&|update| {
            if update.is_last || !update.is_replay {
                update.log();
                let round = Round::new(update, &database);
                let mut rounds = self
                    .undelivered
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner);
                rounds.insert(round.query, round);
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
