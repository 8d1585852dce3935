//! The filters that keep all but a few targets in a thousand from the final scorer.
//!
//! A profile's first, ungapped hits come from [`seeds`] or from the [`scan`]. The [`gapped`] filter
//! makes candidates of those hits.

mod gapped;
mod progress;
mod rates;
mod scan;
mod seeds;
mod tuning;

use std::ops::Range;

use rayon::prelude::*;

pub(super) use self::progress::{Filtered, Request};
use self::progress::{Progress, sequences_of};
pub(super) use self::rates::PassRates;
use self::rates::Route;
use self::scan::{Scan, ScanProfile};
use self::seeds::{SeedProfile, UngappedHit, WordTable};
use crate::align::ByteScore;
use crate::db::Database;
use crate::error::Result;
use crate::simd::Backend;

/// Groups that one task reads: about half a millisecond for a typical profile.
const TASK: u64 = 1024;

/// Groups that every profile of a batch visits before any profile moves on, so that a database
/// that is larger than memory is read once for the whole batch.
const CHUNK: u64 = 1024 * TASK;

/// One pass over a database, for a batch of profiles.
pub(super) struct Filters<'a> {
    pub backend: Backend,
    pub database: &'a Database,
    pub requests: &'a [Request<'a>],
}

impl Filters<'_> {
    /// The results are in the order of the requests. A cancelled request gets an error.
    pub(super) fn run(&self) -> Vec<Result<Filtered>> {
        let begin = |request| Progress::new(self.backend, request, self.database);
        let mut batch: Vec<_> = self.requests.par_iter().map(begin).collect();
        for route in [Route::Scan, Route::ScanAll] {
            let takes_route = |progress: &&mut Progress| progress.request.rates.route == route;
            self.scan(batch.iter_mut().filter(takes_route).collect(), route);
        }
        let uses_seeds = |progress: &&mut Progress| progress.request.rates.uses_seeds();
        self.seed(batch.iter_mut().filter(uses_seeds).collect());
        batch.into_par_iter().map(Progress::finish).collect()
    }

    /// Runs `task` on each span of groups, a chunk at a time. `task` gives each of its finds with a
    /// place in `batch`, and after each chunk `add` gets the finds of one profile.
    fn by_chunks<T: Send>(
        &self,
        batch: &mut [&mut Progress],
        task: impl Fn(Range<u64>) -> Vec<(usize, T)> + Sync,
        add: impl Fn(&mut Progress, Vec<T>) + Sync,
    ) {
        for chunk in spans(0..self.database.groups(), CHUNK) {
            let is_wanted = || batch.iter().any(|progress| progress.is_wanted());
            let tasks = spans(chunk, TASK).into_par_iter().with_max_len(1);
            let found: Vec<_> = (tasks.filter(|_| is_wanted()).flat_map_iter(&task)).collect();
            let mut by_profile = Vec::from_iter(batch.iter().map(|_| Vec::new()));
            for (place, item) in found {
                by_profile[place].push(item);
            }
            let each = batch.par_iter_mut().zip(by_profile).with_max_len(1);
            each.filter(|(progress, _)| progress.is_wanted())
                .for_each(|(progress, found)| add(progress, found));
        }
    }

    /// The scan, for the profiles that take this route.
    fn scan(&self, mut batch: Vec<&mut Progress>, route: Route) {
        if batch.is_empty() {
            return;
        }
        let (database, scans_members) = (self.database, route == Route::ScanAll);
        let profiles = batch.iter().map(|progress| scan_profile(progress.request));
        let scan = Scan::new(self.backend, &Vec::from_iter(profiles));
        let task = |groups: Range<u64>| {
            let mut sequences = Vec::new();
            for group in groups {
                let scanned = sequences_of(database, group, scans_members);
                sequences.extend(scanned.map(|sequence| (group, sequence)));
            }
            let targets = (sequences.iter()).map(|(_, target)| database.residues(target.ordinal));
            let passed = scan.run(&Vec::from_iter(targets)).into_iter();
            Vec::from_iter(passed.map(|(place, target)| (place, sequences[target])))
        };
        self.by_chunks(&mut batch, task, |progress, found| {
            let (passed, gapped) = (found.len(), &progress.gapped);
            let found = found.into_iter();
            let candidates = if scans_members {
                gapped.of_sequences(found.map(|(_, sequence)| sequence).collect())
            } else {
                gapped.of_groups(&Vec::from_iter(
                    found.map(|(group, _)| (group, ByteScore::ZERO)),
                ))
            };
            progress.add(passed, candidates);
        });
    }

    /// The seeds, from the index if there is one.
    fn seed(&self, mut batch: Vec<&mut Progress>) {
        if batch.is_empty() {
            return;
        }
        let prepare = |progress: &&mut Progress| {
            let Request { scores, rates, .. } = *progress.request;
            let Route::Seeds(rate) = rates.route else {
                return None;
            };
            let threshold = Scan::threshold(self.backend, scan_profile(progress.request));
            Some(SeedProfile::new(scores.columns, rate, threshold))
        };
        let profiles: Vec<_> = batch.par_iter().filter_map(prepare).collect();
        let add = |progress: &mut Progress, mut hits: Vec<UngappedHit>| {
            let groups = progress.gapped.near_seeds(&mut hits);
            progress.add(hits.len(), progress.gapped.of_groups(&groups));
        };
        let Some(blocks) = self.database.index() else {
            let table = WordTable::new(self.backend, profiles.iter());
            let task = |groups| table.search(self.database, groups);
            return self.by_chunks(&mut batch, task, add);
        };
        let parts = rayon::current_num_threads().div_ceil(profiles.len());
        for block in blocks {
            let each = batch.par_iter_mut().zip(&profiles).with_max_len(1);
            each.filter(|(progress, _)| progress.is_wanted())
                .for_each(|(progress, seeds)| {
                    add(progress, seeds::search_block(seeds, block, parts));
                });
        }
    }
}

fn scan_profile<'a>(request: &Request<'a>) -> ScanProfile<'a> {
    ScanProfile {
        scores: request.scores,
        rate: request.rates.ungapped,
    }
}

/// Consecutive parts of `groups`, of `size` each but for the last.
fn spans(groups: Range<u64>, size: u64) -> Vec<Range<u64>> {
    let span = |first: u64| first..groups.end.min(first + size);
    groups.clone().step_by(size as usize).map(span).collect()
}
