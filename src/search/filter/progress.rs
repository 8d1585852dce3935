//! One profile on its way through the database.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::cap::share_out;
use super::gapped::{GappedFilter, members_of};
use super::rates::{PassRates, Route};
use super::tuning::MAX_CANDIDATES;
use crate::align::ByteScore;
use crate::alphabet::Residue;
use crate::db::Database;
use crate::error::Result;
use crate::method::{Candidate, Scorer, Scratch};
use crate::search::Cancellation;
use crate::search::lookup::ExactMatches;
use crate::simd::Backend;

/// What one profile asks of the filters.
pub(in crate::search) struct Request<'a> {
    pub scorer: &'a dyn Scorer,
    pub rates: PassRates,
    /// The last round's candidates, which go straight to the gapped filter.
    pub known: &'a [Candidate],
    /// The query, if its exact matches are yet to be found.
    pub to_look_up: Option<&'a [Residue]>,
    /// Its exact matches otherwise.
    pub matches: &'a ExactMatches,
    pub cancellation: &'a Cancellation,
}

/// What the filters leave to one profile.
pub(in crate::search) struct Filtered {
    /// In the database's order.
    pub candidates: Vec<Candidate>,
    /// The exact matches, if they were asked for.
    pub matches: Option<ExactMatches>,
    /// For the log: how many targets each filter passed, against how many it should by chance.
    pub counts: [String; 2],
}

pub(super) struct Progress<'a> {
    pub gapped: GappedFilter<'a>,
    request: &'a Request<'a>,
    database: &'a Database,
    found: Mutex<Found>,
}

#[derive(Default)]
struct Found {
    candidates: Vec<Candidate>,
    /// How many targets have had an ungapped hit, or have needed none.
    passed: usize,
}

impl<'a> Progress<'a> {
    pub(super) fn new(backend: Backend, request: &'a Request<'a>, database: &'a Database) -> Self {
        let scores = request.scorer.filter_scores();
        let gapped = GappedFilter::new(backend, database, scores, request.rates);
        let mut unfiltered = Vec::new();
        if request.rates.route == Route::Unfiltered {
            unfiltered
                .extend((0..database.groups()).flat_map(|group| sequences_of(database, group)));
        }
        let found = Found {
            passed: unfiltered.len(),
            candidates: gapped.of_sequences(unfiltered),
        };
        Self {
            gapped,
            request,
            database,
            found: Mutex::new(found),
        }
    }

    /// Work may be skipped for a profile that is not wanted, since [`Self::finish`] then fails.
    pub(super) fn is_wanted(&self) -> bool {
        !self.request.cancellation.is_requested()
    }

    /// The order of the calls makes no difference.
    pub(super) fn add(&self, passed: usize, candidates: Vec<Candidate>) {
        let mut found = self.found();
        found.passed += passed;
        found.candidates.extend(candidates);
        if found.candidates.len() > 2 * MAX_CANDIDATES {
            // While it waits for a parallel loop, this thread may take on another call.
            let mut candidates = std::mem::take(&mut found.candidates);
            drop(found);
            self.cap(&mut candidates);
            self.found().candidates.extend(candidates);
        }
    }

    fn found(&self) -> MutexGuard<'_, Found> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn cap(&self, candidates: &mut Vec<Candidate>) {
        if self.request.rates.route != Route::Unfiltered {
            share_out(candidates, MAX_CANDIDATES, |candidate| {
                let target = self.database.residues(candidate.ordinal);
                Scratch::with(|scratch| self.request.scorer.outline(target, scratch))
            });
        }
    }

    /// Adds the known targets and the exact matches that the first filter has missed.
    pub(super) fn finish(self, new_matches: Option<ExactMatches>) -> Result<Filtered> {
        self.request.cancellation.check()?;
        let Found {
            mut candidates,
            passed,
        } = std::mem::take(&mut *self.found());
        let matches = new_matches.as_ref().unwrap_or(self.request.matches);
        let sort = |candidates: &mut [Candidate]| candidates.par_sort_by_key(|it| it.ordinal);

        sort(&mut candidates);
        let carried = (self.request.known.iter())
            .filter(|old| old.ordinal.0 < self.database.len())
            .map(|old| Candidate::unscored(old.ordinal, old.is_member));
        let partial = (matches.partial.iter()).map(|&ordinal| Candidate::unscored(ordinal, true));
        let missed = (carried.chain(partial))
            .filter(|known| Candidate::find(&candidates, known.ordinal).is_none());
        let recovered = self
            .gapped
            .of_sequences(Candidate::distinct(missed.collect()));
        candidates.extend(recovered);
        self.cap(&mut candidates);
        // A checkpoint's candidates must hold every copy of the query, so that none is looked up again.
        let copy = |&ordinal| Candidate::scored(ordinal, ByteScore::SATURATED);
        candidates.extend(matches.whole.keys().map(copy));
        sort(&mut candidates);
        candidates.dedup_by_key(|candidate| candidate.ordinal);

        Ok(Filtered {
            counts: self.counts(passed, candidates.len()),
            candidates,
            matches: new_matches,
        })
    }

    fn counts(&self, ungapped: usize, gapped: usize) -> [String; 2] {
        let (rates, database) = (self.request.rates, self.database);
        let (filter, total) = match rates.route {
            Route::Seeds(_) => ("the seeded filter", database.searched_groups()),
            Route::Scan => ("the ungapped scan", database.searched_groups()),
            Route::ScanAll | Route::Unfiltered => ("the ungapped scan", database.len()),
        };
        let count = |filter: &str, passed: usize, total: u64, rate: f64| {
            let expected = rate.min(1.0) * total as f64;
            format!("{filter} passed {passed} of {total}; {expected:.0} expected by chance")
        };
        [
            count(filter, ungapped, total, rates.ungapped),
            count("the gapped filter", gapped, database.len(), rates.gapped),
        ]
    }
}

/// A group's representative, and then its members.
pub(super) fn sequences_of(database: &Database, group: u64) -> impl Iterator<Item = Candidate> {
    let representative = database.representative(group);
    let representative = representative.map(|ordinal| Candidate::unscored(ordinal, false));
    representative
        .into_iter()
        .chain(members_of(database, group))
}
