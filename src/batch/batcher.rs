//! The one batching loop, which every front end drives.

use super::capacity::Capacity;
use super::engine::{Engine, Slot};
use super::query::Query;
use super::update::Update;
use crate::error::Result;
use crate::search::{CheckpointData, Round};

/// A stream of queries through one database. A query joins the batch between two rounds, and gives
/// up its place once it has ended or failed. Results are handed on in the order of arrival.
///
/// Each query has a ticket, in which its front end keeps whatever belongs to that query.
pub(crate) struct Batcher<T> {
    pub engine: Engine,
    pub capacity: Capacity,
    /// In the order of arrival. A query that has ended stays until all before it have.
    slots: Vec<Slot<Gathered<T>>>,
}

/// A query that has had its last round.
pub(crate) struct Outcome<T> {
    pub ticket: T,
    pub checkpoint: CheckpointData,
    /// The last round, or all if the plan reports them.
    pub rounds: Vec<Round>,
}

struct Gathered<T> {
    ticket: T,
    rounds: Vec<Round>,
}

impl<T: Send> Batcher<T> {
    pub(crate) fn new(engine: Engine) -> Self {
        Self {
            capacity: Capacity::of(engine.database()),
            engine,
            slots: Vec::new(),
        }
    }

    /// If the batch is full, the query waits for a place.
    pub(crate) fn add(&mut self, query: Query, ticket: T) {
        let rounds = Vec::new();
        let ticket = Gathered { ticket, rounds };
        self.slots.push(Slot { query, ticket });
    }

    /// How many more queries the next step could take at most. Results that wait for their turn
    /// take up room too, so that one slow query cannot make them pile up.
    pub(crate) fn room(&self) -> usize {
        let running = self.slots.iter().map(|slot| &slot.query);
        match (self.capacity).filled_by(running.filter(|query| query.is_running())) {
            Some(_) => 0,
            None => self.capacity.queries.saturating_sub(self.slots.len()),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// Drops all queries.
    #[cfg(feature = "serve")]
    pub(crate) fn clear(&mut self) {
        self.slots.clear();
    }

    /// Runs one round for the batch, and gives the results whose turn has come. An error of
    /// `observer` ends only the query that it was told of.
    pub(crate) fn step(
        &mut self,
        observer: impl Fn(&mut T, &mut Update) -> Result<()> + Sync,
    ) -> Vec<Result<Outcome<T>>> {
        let keeps_all = self.engine.plan().report_every_round;
        let mut batch =
            Vec::from_iter(self.slots.iter_mut().filter(|slot| slot.query.is_running()));
        let size = (self.capacity).filled_by(batch.iter().map(|slot| &slot.query));
        batch.truncate(size.unwrap_or(usize::MAX));
        batch.iter_mut().for_each(|slot| slot.query.begin_step());
        self.engine.step(&mut batch, &|gathered, mut update| {
            observer(&mut gathered.ticket, &mut update)?;
            if keeps_all || update.is_last() {
                gathered.rounds.push(update.round);
            }
            Ok(())
        });

        let ended = (self.slots.iter()).take_while(|slot| !slot.query.is_running());
        let outcome = |Slot { query, ticket }: Slot<Gathered<T>>| match query.fault {
            Some(fault) => Err(fault),
            None => Ok(Outcome {
                ticket: ticket.ticket,
                checkpoint: query.checkpoint,
                rounds: ticket.rounds,
            }),
        };
        self.slots.drain(..ended.count()).map(outcome).collect()
    }

    /// Searches all `queries`, reading each only once the batch has room for it. Stops at the first
    /// error, for a front end that needs every result.
    #[cfg(feature = "cli")]
    pub(crate) fn run(
        &mut self,
        queries: impl Iterator<Item = Result<(Query, T)>>,
        observer: impl Fn(&mut T, &mut Update) -> Result<()> + Sync,
        mut deliver: impl FnMut(Vec<Outcome<T>>) -> Result<()>,
    ) -> Result<()> {
        let mut queries = queries.fuse();
        loop {
            while self.room() > 0
                && let Some((query, ticket)) = queries.next().transpose()?
            {
                self.add(query, ticket);
            }
            if self.is_empty() {
                return Ok(());
            }
            deliver(self.step(&observer).into_iter().collect::<Result<_>>()?)?;
        }
    }
}
