//! One profile on its way through the database.

use std::cmp::Reverse;

use super::gapped::GappedFilter;
use super::rates::{PassRates, Route};
use super::tuning::MAX_CANDIDATES;
use crate::db::Database;
use crate::error::Result;
use crate::method::{Candidate, FilterScores};
use crate::search::Cancellation;
use crate::simd::Backend;

/// What one profile asks of the filters.
pub(in crate::search) struct Request<'a> {
    pub scores: FilterScores<'a>,
    pub rates: PassRates,
    /// Targets that go straight to the gapped filter.
    pub known: Vec<Candidate>,
    pub cancellation: &'a Cancellation,
}

/// What the filters leave to one profile.
pub(in crate::search) struct Filtered {
    /// In the database's order.
    pub candidates: Vec<Candidate>,
    /// For the log: how many targets each filter passed, against how many it should by chance.
    pub counts: [String; 2],
}

pub(super) struct Progress<'a> {
    pub request: &'a Request<'a>,
    pub gapped: GappedFilter<'a>,
    database: &'a Database,
    candidates: Vec<Candidate>,
    /// How many targets have had an ungapped hit.
    passed: usize,
}

impl<'a> Progress<'a> {
    pub(super) fn new(backend: Backend, request: &'a Request<'a>, database: &'a Database) -> Self {
        let gapped = GappedFilter::new(backend, database, request.scores, request.rates);
        let mut unfiltered = Vec::new();
        if request.rates.route == Route::Unfiltered {
            let groups = 0..database.groups();
            unfiltered.extend(groups.flat_map(|group| sequences_of(database, group, true)));
        }
        Self {
            request,
            database,
            passed: unfiltered.len(),
            candidates: gapped.of_sequences(unfiltered),
            gapped,
        }
    }

    /// Work may be skipped for a profile that is not wanted, since [`Self::finish`] then fails.
    pub(super) fn is_wanted(&self) -> bool {
        !self.request.cancellation.is_requested()
    }

    pub(super) fn add(&mut self, passed: usize, candidates: Vec<Candidate>) {
        self.passed += passed;
        self.candidates.extend(candidates);
        if self.candidates.len() > 2 * MAX_CANDIDATES {
            self.keep_best();
        }
    }

    /// Cuts the candidates to their limit. Among equal scores, the members of groups are dropped
    /// before representatives, which stand for them.
    fn keep_best(&mut self) {
        if self.candidates.len() > MAX_CANDIDATES && self.request.rates.route != Route::Unfiltered {
            (self.candidates).select_nth_unstable_by_key(MAX_CANDIDATES, |target| {
                let scattered = target.ordinal.scattered();
                (Reverse(target.score), target.is_member, scattered)
            });
            self.candidates.truncate(MAX_CANDIDATES);
        }
    }

    /// Adds the known targets that the first filter has missed.
    pub(super) fn finish(mut self) -> Result<Filtered> {
        self.request.cancellation.check()?;
        self.keep_best();
        (self.candidates).sort_unstable_by_key(|candidate| candidate.ordinal);
        let mut missed = self.request.known.clone();
        missed.retain(|known| Candidate::find(&self.candidates, known.ordinal).is_none());
        let recovered = self.gapped.of_sequences(Candidate::distinct(missed));
        self.candidates.extend(recovered);
        self.keep_best();
        self.candidates.sort_by_key(|candidate| candidate.ordinal);

        let (rates, database) = (self.request.rates, self.database);
        let (filter, total) = match rates.route {
            Route::Seeds(_) => ("the seeded filter", database.groups()),
            Route::Scan => ("the ungapped scan", database.groups()),
            Route::ScanAll | Route::Unfiltered => ("the ungapped scan", database.len()),
        };
        let count = |filter: &str, passed: usize, total: u64, rate: f64| {
            let expected = rate.min(1.0) * total as f64;
            format!("{filter} passed {passed} of {total}; {expected:.0} expected by chance")
        };
        let (passed, all) = (self.candidates.len(), database.len());
        let counts = [
            count(filter, self.passed, total, rates.ungapped),
            count("the gapped filter", passed, all, rates.gapped),
        ];
        Ok(Filtered {
            candidates: self.candidates,
            counts,
        })
    }
}

/// A group's representative, and then its members if they are wanted.
pub(super) fn sequences_of(
    database: &Database,
    group: u64,
    with_members: bool,
) -> impl Iterator<Item = Candidate> {
    let members = with_members.then(|| database.members(group));
    let members = members.into_iter().flatten();
    std::iter::once(Candidate::unscored(database.representative(group), false))
        .chain(members.map(|ordinal| Candidate::unscored(ordinal, true)))
}
