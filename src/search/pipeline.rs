//! The first half of a round for a batch of queries: the pass over the database that they share.

use std::borrow::Cow;
use std::sync::Once;

use rayon::prelude::*;

use super::checkpoint::CheckpointData;
use super::filter::{Filtered, Filters, PassRates, Request};
use super::lookup::{self, ExactMatches};
use super::query::Query;
use super::round::{Context, Pending};
use super::scorer::library::Library;
use super::scorer::{self, Scorer};
use super::state::{LastRound, State};
use super::update::Observer;
use crate::error::{Error, Result};

/// A search of this many residues says so if it has no index.
const WORTH_INDEXING: u64 = 100_000_000;

/// Takes a batch through its rounds.
pub(super) struct Pipeline {
    pub context: Context,
    /// The database's profiles, if it has any.
    pub library: Option<Library>,
    /// Advises an index once, however many batches there are.
    pub advice: Once,
}

impl Pipeline {
    /// Gives each query that is due its next round. A query changes only once its round is whole.
    pub(super) fn run(&self, queries: &mut [Query], observer: Observer) -> Result<()> {
        self.look_up(queries)?;
        // A query that has been rewound takes several passes to catch up.
        while queries.iter().any(Query::is_due) {
            self.pass(queries, observer)?;
        }
        Ok(())
    }

    fn pass(&self, queries: &mut [Query], observer: Observer) -> Result<()> {
        let is_due = |query: &&mut Query| query.is_due();
        let due = queries.par_iter_mut().filter(is_due);
        due.try_for_each(|query| self.replay(query, observer))?;
        let due: Vec<_> = queries.iter_mut().filter(is_due).collect();
        if let Some(library) = &self.library {
            let due = due.into_par_iter().with_max_len(1);
            return due.try_for_each(|query| self.search_library(library, query, observer));
        }

        let scorers: Vec<_> = (due.par_iter())
            .map(|query| self.scorer(&query.checkpoint.state, query))
            .collect();
        let requests = due
            .iter()
            .zip(&scorers)
            .map(|(query, scorer)| self.request(query, &**scorer));
        let filtered = self.filter(&Vec::from_iter(requests))?;
        let rounds = due.into_par_iter().zip(scorers).zip(filtered);
        rounds
            .with_max_len(1)
            .try_for_each(|((query, scorer), filtered)| {
                let before = query.checkpoint.state.clone();
                let number = before.history.len() + 1;
                for count in filtered.counts {
                    log::debug!("{:.80}: round {number}: {count}", before.profile.query.id());
                }
                let pending = Pending {
                    before,
                    scorer,
                    candidates: filtered.candidates,
                };
                self.context.complete(query, pending, observer)
            })
    }

    /// The round of a library, whose filter reads so little that the queries need not share a pass.
    fn search_library(
        &self,
        library: &Library,
        query: &mut Query,
        observer: Observer,
    ) -> Result<()> {
        self.context.cancellation.check()?;
        let CheckpointData {
            state, settings, ..
        } = &query.checkpoint;
        let (scorer, candidates) = scorer::for_library(library, &state.profile, settings);
        let pending = Pending {
            before: state.clone(),
            candidates,
            scorer,
        };
        self.context.complete(query, pending, observer)
    }

    /// Finds the targets that bypass the filters, for the queries that do not know them yet.
    fn look_up(&self, queries: &mut [Query]) -> Result<()> {
        let mut new: Vec<_> = queries
            .iter_mut()
            .filter(|it| it.partial_matches.is_none())
            .collect();
        let letters = new.iter().map(|query| {
            match self.context.plan.follows_ncbi || self.library.is_some() {
                true => &[][..],
                false => &query.checkpoint.state.profile.query.residues,
            }
        });
        let matches = lookup::exact_matches(
            &self.context.database,
            &Vec::from_iter(letters),
            &self.context.cancellation,
        )?;
        for (query, ExactMatches { whole, partial }) in new.iter_mut().zip(matches) {
            (query.privileged.exact, query.partial_matches) = (whole, Some(partial));
        }

        queries
            .iter_mut()
            .fold(None, |known: Option<&Query>, query| {
                let ids = &query.checkpoint.settings.steering.include;
                if *ids != query.forced_ids {
                    // The queries of a batch mostly have one list, which then takes one pass.
                    query.privileged.forced = match known.filter(|known| known.forced_ids == *ids) {
                        Some(known) => known.privileged.forced.clone(),
                        None => crate::settings::ordinals_of(
                            &self.context.database,
                            &ids.iter().collect(),
                        ),
                    };
                    query.forced_ids = ids.clone();
                }
                Some(&*query)
            });
        Ok(())
    }

    /// The scorer of the round that follows `state`. In later rounds a tentative twin has no say,
    /// since its marginal rows would find little but themselves and their own kin.
    fn scorer(&self, state: &State, query: &Query) -> Box<dyn Scorer> {
        let settings = &query.checkpoint.settings;
        let mut profile = Cow::Borrowed(&state.profile);
        if !state.history.is_empty() && profile.tentative.is_some() {
            profile.to_mut().tentative = None;
        }
        match &self.library {
            Some(library) => scorer::for_library(library, &profile, settings).0,
            None => scorer::choose(
                self.context.backend,
                &profile,
                settings,
                &self.context.database,
            ),
        }
    }

    /// The last round's candidates are carried over, so that none is lost for want of a seed.
    fn request<'a>(&self, query: &Query, scorer: &'a dyn Scorer) -> Request<'a> {
        let CheckpointData {
            state, settings, ..
        } = &query.checkpoint;
        let carried = state.last_round.iter().flat_map(|last| &last.candidates);
        let carried = carried.filter(|it| it.ordinal.0 < self.context.database.len());
        let matches = query.partial_matches.iter().flatten();
        Request {
            scores: scorer.filter_scores(),
            rates: PassRates::new(
                &self.context.database,
                settings,
                state.profile.columns.len(),
            ),
            known: (carried.map(|it| (it.ordinal, it.is_member)))
                .chain(matches.map(|&it| (it, true)))
                .collect(),
        }
    }

    /// One pass over the database, for all profiles.
    fn filter(&self, requests: &[Request]) -> Result<Vec<Filtered>> {
        let database = &self.context.database;
        if database.representative_residues() >= WORTH_INDEXING
            && database.index().is_none()
            && requests.iter().any(|request| request.rates.uses_seeds())
            && !self.context.plan.follows_ncbi
        {
            self.advice.call_once(|| {
                log::info!(
                    "{} has no seed index; `psifer makedb --index` makes one, for faster searches",
                    database.name()
                );
            });
        }
        Filters {
            backend: self.context.backend,
            database,
            cancellation: &self.context.cancellation,
        }
        .run(requests)
    }

    /// Finishes the latest round again from its candidates: for its report, if it was the last, or
    /// for its profile, if the user has steered since.
    fn replay(&self, query: &mut Query, observer: Observer) -> Result<()> {
        let CheckpointData {
            state, settings, ..
        } = &query.checkpoint;
        let is_due = |last: &&LastRound| {
            state.stop(self.context.plan.rounds).is_some()
                || last.steering != settings.steering
                || query.is_stale
        };
        let Some(last) = state.last_round.as_ref().filter(is_due) else {
            return Ok(());
        };
        if (last.candidates.iter()).any(|it| it.ordinal.0 >= self.context.database.len()) {
            return Err(Error::input(
                "the checkpoint names a sequence that the database does not have",
            ));
        }
        let before = state.before(last);
        let pending = Pending {
            scorer: self.scorer(&before, query),
            before,
            candidates: last.candidates.clone(),
        };
        self.context.complete(query, pending, observer)
    }
}
