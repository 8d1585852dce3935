//! The thread that takes jobs through the batchers.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

use rayon::prelude::*;

use super::cache::Cache;
use super::chain::Chain;
use super::jobs::Job;
use super::request::Product;
use super::searches::{Searches, Stage};
use crate::batch::{Batcher, Query};
use crate::error::Result;
use crate::search::{Cancellation, CheckpointData};

pub(super) struct Worker<'a> {
    searches: &'a Searches,
    cache: &'a Cache,
    cancellation: &'a Cancellation,
    /// One for each database that the server has.
    batchers: Vec<(Stage, Batcher<Chain>)>,
    /// The chains that have found no room in the first batch yet.
    waiting: VecDeque<Chain>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(
        searches: &'a Searches,
        cache: &'a Cache,
        cancellation: &'a Cancellation,
    ) -> Result<Self> {
        let batcher = |(stage, engine)| (stage, Batcher::new(engine));
        Ok(Self {
            searches,
            cache,
            cancellation,
            batchers: searches.engines()?.into_iter().map(batcher).collect(),
            waiting: VecDeque::new(),
        })
    }

    /// Works until it is cancelled, or no more jobs can come. A bug fails the jobs of one batch.
    pub(super) fn run(&mut self, arrivals: mpsc::Receiver<Job>) {
        while !self.cancellation.is_requested() {
            let is_idle = self.waiting.is_empty() && self.batchers.iter().all(|it| it.1.is_empty());
            let Ok(first) = is_idle.then(|| arrivals.recv()).transpose() else {
                return;
            };
            let work = || {
                (first.into_iter().chain(arrivals.try_iter())).for_each(|job| self.accept(job));
                self.step();
            };
            if catch_unwind(AssertUnwindSafe(work)).is_err() {
                self.batchers.iter_mut().for_each(|it| it.1.clear());
            }
        }
    }

    fn accept(&mut self, job: Job) {
        // A lone chain has nothing to pair with.
        let request = &job.request;
        match matches!(request.product, Product::Paired(_)) && request.queries.len() == 1 {
            true => Chain::all_of(job).for_each(|chain| chain.finish(self.cache)),
            false => self.waiting.extend(Chain::all_of(job)),
        }
    }

    /// One round in the first database. The chains that end in it go through the other stages.
    fn step(&mut self) {
        while self.batchers[0].1.room() > 0
            && let Some(mut chain) = self.waiting.pop_front()
        {
            let query = chain.start(
                &self.batchers[0].1.engine,
                &self.searches.settings,
                self.cache,
            );
            self.add(0, query, chain);
        }
        self.step_at(0);
        for at in 1..self.batchers.len() {
            while !self.batchers[at].1.is_empty() {
                self.step_at(at);
            }
        }
    }

    fn add(&mut self, at: usize, mut query: Query, chain: Chain) {
        query.cancellation = self.cancellation.clone();
        self.batchers[at].1.add(query, chain);
    }

    /// Runs a round of one batcher, and hands the chains that end on to their next stage.
    fn step_at(&mut self, at: usize) {
        let (cache, batcher) = (self.cache, &mut self.batchers[at].1);
        let database = batcher.engine.database().clone();
        let ended = batcher.step(|chain, update| match update.is_last() {
            true => (chain.note(update, &database, cache))
                .inspect_err(|it| chain.job().end(Err(it.clone()))),
            false => Ok(()),
        });
        let mut finished = Vec::new();
        for outcome in ended.into_iter().flatten() {
            let request = &outcome.ticket.job().request;
            let is_wanted = |&next: &usize| self.batchers[next].0.serves(request);
            match (at + 1..self.batchers.len()).find(is_wanted) {
                Some(next) => self.hand_on(next, outcome.checkpoint, outcome.ticket),
                None => finished.push(outcome.ticket),
            }
        }
        (finished.into_par_iter()).for_each(|chain| chain.finish(cache));
    }

    /// Gives the batcher at `next` the profile that a chain's search has reached.
    fn hand_on(&mut self, next: usize, search: CheckpointData, chain: Chain) {
        let database = self.batchers[next].1.engine.database();
        let settings = match database.is_library() {
            true => search.settings.for_library(),
            false => search.settings,
        };
        let query = Query::new(search.state.profile, settings, database);
        self.add(next, query, chain);
    }
}
