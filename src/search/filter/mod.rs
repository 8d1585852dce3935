//! The two filters that keep all but a few targets in a thousand from the final scorer.

mod candidate;
mod count;
mod flank;
mod profile;
mod rates;

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

pub(crate) use self::candidate::Candidate;
use self::count::FilterCount;
pub(super) use self::flank::FlankFilter;
pub(super) use self::profile::FilterScores;
use self::profile::ProfileFilter;
pub(super) use self::rates::PassRates;
use super::cancellation::Cancellation;
use crate::align::{ByteScore, ScanTargets, Scanner};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::error::Result;
use crate::simd::Backend;
use crate::stats::decoys;

/// Groups that one task scans: about half a millisecond for a typical profile.
const TASK: u64 = 1024;

/// Groups that every profile of a batch visits before any moves on: about 100 MB, which stays in
/// memory meanwhile.
const CHUNK: u64 = 256 * TASK;

/// For each task, the groups that a profile scored better than most.
#[derive(Default)]
pub(super) struct RetainedGroups(Vec<FixedBitSet>);

/// A profile that is to be filtered for.
pub(super) struct Request<'a> {
    pub scores: FilterScores<'a>,
    pub rates: PassRates,
    /// The groups to scan, if not all.
    pub among: Option<&'a RetainedGroups>,
}

/// What the filters leave to one profile.
#[derive(Default)]
pub(super) struct Filtered {
    pub candidates: Vec<Candidate>,
    pub retained: RetainedGroups,
    pub counts: Vec<FilterCount>,
}

/// The filters of a batch of profiles, for one database.
pub(super) struct Filters<'a> {
    database: &'a Database,
    packs: Vec<Pack<'a>>,
}

/// The profiles that are scanned together, each with its place in the batch.
struct Pack<'a> {
    scanner: Scanner,
    profiles: Vec<(usize, ProfileFilter)>,
    among: Option<&'a RetainedGroups>,
}

/// What one task's scan found for one profile.
struct Scanned {
    promising: Vec<u64>,
    retained: FixedBitSet,
}

impl<'a> Filters<'a> {
    pub(super) fn new(backend: Backend, requests: &[Request<'a>], database: &'a Database) -> Self {
        let decoys = ScanTargets::new(&decoys());
        let pack = |places: &[usize], scanner: Scanner| {
            let calibrate = |(index, scanned): (usize, Vec<ByteScore>)| {
                let place = places[index];
                (
                    place,
                    ProfileFilter::new(
                        backend,
                        requests[place].scores,
                        &scanned,
                        requests[place].rates,
                    ),
                )
            };
            let scanned = scanner.profiles().zip(scanner.scan(&decoys.each()));
            Pack {
                profiles: scanned.map(calibrate).collect(),
                among: requests[places[0]].among,
                scanner,
            }
        };
        // Only profiles that scan the same groups can share lanes.
        let (alike, apart): (Vec<_>, Vec<_>) =
            (0..requests.len()).partition(|&place| requests[place].among.is_none());
        let packs = |places: &[usize]| -> Vec<_> {
            let columns: Vec<_> = places
                .iter()
                .map(|&place| requests[place].scores.columns)
                .collect();
            let scanners = Scanner::pack(backend, &columns).into_par_iter();
            scanners.map(|scanner| pack(places, scanner)).collect()
        };
        let companies = apart.par_chunks(1).chain([&alike[..]]);
        Self {
            database,
            packs: companies.flat_map_iter(packs).collect(),
        }
    }

    /// One pass over the database. The results are in the order of the requests.
    pub(super) fn run(&self, cancellation: &Cancellation) -> Result<Vec<Filtered>> {
        if self.packs.is_empty() {
            return Ok(Vec::new());
        }
        let profiles = self.packs.iter().flat_map(|pack| &pack.profiles);
        let mut results: Vec<_> = profiles.map(|it| (it, Filtered::default(), 0)).collect();
        for chunk in spans(0..self.database.groups(), CHUNK) {
            let tasks = spans(chunk, TASK).into_par_iter().with_max_len(1);
            let scan = |groups| cancellation.check().map(|()| self.scan(groups));
            let scanned: Vec<_> = tasks.map(scan).collect::<Result<_>>()?;
            let each = results.par_iter_mut().with_max_len(1).enumerate();
            each.for_each(|(index, ((_, filter), filtered, scan_passed))| {
                let own = scanned.iter().map(|task| &task[index]);
                let promising: Vec<_> = own.clone().flat_map(|it| &it.promising).copied().collect();
                *scan_passed += promising.len() as u64;
                filtered
                    .candidates
                    .extend(filter.candidates(self.database, &promising));
                filtered
                    .retained
                    .0
                    .extend(own.map(|it| it.retained.clone()));
            });
        }
        results.sort_by_key(|((place, _), ..)| *place);
        let count =
            |((_, filter), mut filtered, scan_passed): (&(_, ProfileFilter), Filtered, _)| {
                filtered.counts = vec![
                    FilterCount {
                        filter: "the ungapped scan",
                        passed: scan_passed,
                        total: self.database.groups(),
                        rate: filter.rates.ungapped,
                    },
                    FilterCount {
                        filter: "the gapped filter",
                        passed: filtered.candidates.len() as u64,
                        total: self.database.len(),
                        rate: filter.rates.gapped,
                    },
                ];
                filtered
            };
        Ok(results.into_iter().map(count).collect())
    }

    /// Scans one task's representatives with each profile of each pack.
    fn scan(&self, groups: Range<u64>) -> Vec<Scanned> {
        let representative = |group| self.database.residues(self.database.representative(group));
        let targets: Vec<_> = groups.clone().map(representative).collect();
        let prepared = ScanTargets::new(&targets);
        let scan = |pack: &Pack| pack.scan(groups.start, &targets, &prepared);
        self.packs.par_iter().flat_map_iter(scan).collect()
    }
}

impl Pack<'_> {
    /// `targets` represent the groups from `first` on.
    fn scan(&self, first: u64, targets: &[&[Residue]], prepared: &ScanTargets) -> Vec<Scanned> {
        let chosen: Vec<usize> = match self.among {
            Some(retained) => retained.0[(first / TASK) as usize].ones().collect(),
            None => (0..targets.len()).collect(),
        };
        let judge = |((_, filter), scores): (&(usize, ProfileFilter), Vec<ByteScore>)| {
            let mut promising = Vec::new();
            let mut retained = FixedBitSet::with_capacity(targets.len());
            for (&index, score) in chosen.iter().zip(scores) {
                retained.set(index, filter.retained.passes(score, targets[index]));
                if filter.ungapped.passes(score, targets[index]) {
                    promising.push(first + index as u64);
                }
            }
            Scanned {
                promising,
                retained,
            }
        };
        let strides: Vec<_> = chosen.iter().map(|&index| prepared.get(index)).collect();
        let scores = self.scanner.scan(&strides);
        self.profiles.iter().zip(scores).map(judge).collect()
    }
}

/// Consecutive parts of `groups`, of `size` each but for the last.
fn spans(groups: Range<u64>, size: u64) -> Vec<Range<u64>> {
    let span = |first: u64| first..groups.end.min(first + size);
    groups.clone().step_by(size as usize).map(span).collect()
}
