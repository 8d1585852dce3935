//! Taking a batch over the database. All its filters visit a stretch together, so a database that
//! is larger than memory is read once.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::progress::{Filtered, Progress, Request, sequences_of};
use super::rates::Route;
use super::scan::{Scan, ScanProfile};
use super::seeds::{PACKS, Pack, SeedProfile, UngappedHit, search_block, search_unindexed};
use crate::align::ByteScore;
use crate::db::{BlockBuilder, Database, Needs, Stretch};
use crate::error::Result;
use crate::search::lookup::{Lookup, Match};
use crate::simd::Backend;

/// Groups that one task scans: about half a millisecond for a typical profile.
const TASK: u64 = 1024;

/// One pack keeps this many threads busy in one stretch. Its seeds there take about 10 MB, so no more
/// stretches are begun than the threads need.
const THREADS_PER_PACK: usize = 4;

/// One pass over a database. The results are in the order of the requests, and a cancelled request
/// gets an error.
pub(in crate::search) fn run(
    backend: Backend,
    database: &Database,
    requests: &[Request],
) -> Vec<Result<Filtered>> {
    let begin = |request| Progress::new(backend, request, database);
    let queries = Vec::from_iter(requests.iter().map(|request| request.to_look_up));
    let (mut batch, mut scans, mut packs) = Default::default();
    let lookup = rayon::scope(|scope| {
        scope.spawn(|_| batch = requests.par_iter().map(begin).collect());
        scope.spawn(|_| scans = Scanning::all(backend, requests));
        scope.spawn(|_| packs = Pack::all(backend, seed_profiles(backend, requests)));
        Lookup::new(&queries)
    });
    let sweep = Sweep {
        backend,
        database,
        batch,
        scans,
        packs,
        lookup,
        matches: Mutex::default(),
    };
    sweep.visit_all();
    let matches = sweep.matches.into_inner();
    let matches = (sweep.lookup).by_query(matches.unwrap_or_else(PoisonError::into_inner));
    let each = sweep.batch.into_par_iter().zip(matches);
    each.map(|(progress, matches)| progress.finish(matches))
        .collect()
}

struct Sweep<'a> {
    backend: Backend,
    database: &'a Database,
    batch: Vec<Progress<'a>>,
    scans: Vec<Scanning>,
    packs: Vec<Pack<'a>>,
    lookup: Lookup<'a>,
    matches: Mutex<Vec<Match>>,
}

/// The profiles that take one of the scan's routes.
struct Scanning {
    scans_members: bool,
    /// Their places in the batch.
    places: Vec<usize>,
    scan: Scan,
}

impl Scanning {
    fn all(backend: Backend, requests: &[Request]) -> Vec<Self> {
        let of_route = |route: Route| {
            let takes_route = |&place: &usize| requests[place].rates.route == route;
            let places = Vec::from_iter((0..requests.len()).filter(takes_route));
            let profiles = Vec::from_iter(places.iter().map(|&at| scan_profile(&requests[at])));
            (!places.is_empty()).then(|| Self {
                scans_members: route == Route::ScanAll,
                scan: Scan::new(backend, &profiles),
                places,
            })
        };
        let routes = [Route::Scan, Route::ScanAll].into_iter();
        routes.filter_map(of_route).collect()
    }
}

/// The profiles that take seeds.
fn seed_profiles<'a>(backend: Backend, requests: &[Request<'a>]) -> Vec<SeedProfile<'a>> {
    let profile = |(place, request): (usize, &Request<'a>)| {
        let Route::Seeds(rates) = request.rates.route else {
            return None;
        };
        let extension = || Scan::threshold(backend, scan_profile(request));
        let rows = request.scorer.filter_scores().columns;
        let profile = SeedProfile::new(place, rows, rates, extension, request.cancellation);
        Some(profile)
    };
    let requests = requests.par_iter().enumerate();
    requests.filter_map(profile).collect()
}

fn scan_profile<'a>(request: &Request<'a>) -> ScanProfile<'a> {
    ScanProfile {
        scores: request.scorer.filter_scores(),
        rate: request.rates.ungapped,
    }
}

impl Sweep<'_> {
    /// The stretches that are in memory with their index go side by side, and the others in order.
    fn visit_all(&self) {
        let stretches = self.database.stretches().into_iter();
        let (indexed, others): (Vec<_>, Vec<_>) = stretches.partition(Stretch::is_in_memory);
        let visit = |stretch: &Stretch| self.visit(stretch, &mut BlockBuilder::new(self.backend));
        let threads_each = THREADS_PER_PACK * self.packs.len().clamp(1, PACKS);
        let at_once = (rayon::current_num_threads() / threads_each).max(2);
        Stretch::side_by_side(&indexed, at_once, visit);

        let mut builder = BlockBuilder::new(self.backend);
        let members = self.scans.iter().any(|scanning| scanning.scans_members)
            || others
                .first()
                .is_some_and(|first| self.lookup.reads_all_of(first));
        let needs = Needs {
            members,
            windows: !self.packs.is_empty(),
        };
        let visit = |stretch: &Stretch| {
            self.visit(stretch, &mut builder);
            self.is_wanted()
        };
        self.database.in_order(others, needs, visit);
    }

    fn is_wanted(&self) -> bool {
        self.batch.iter().any(Progress::is_wanted)
    }

    fn visit(&self, stretch: &Stretch, builder: &mut BlockBuilder) {
        let look_up = || {
            let found = self
                .lookup
                .find_in(self.database, stretch, || !self.is_wanted());
            (self.matches.lock().unwrap_or_else(PoisonError::into_inner)).extend(found);
        };
        let scan = || (self.scans.par_iter()).for_each(|it| self.scan(it, &stretch.groups));
        rayon::join(
            || self.seed(stretch, builder),
            || rayon::join(scan, look_up),
        );
    }

    fn scan(&self, scanning: &Scanning, groups: &Range<u64>) {
        let (database, places) = (self.database, &scanning.places);
        let is_wanted = || places.iter().any(|&place| self.batch[place].is_wanted());
        let firsts = Vec::from_iter(groups.clone().step_by(TASK as usize));
        let tasks = firsts
            .into_par_iter()
            .with_max_len(1)
            .filter(|_| is_wanted());
        let tasks = tasks.map(|first| {
            (first..groups.end.min(first + TASK)).filter(|&group| database.searches(group))
        });
        if scanning.scans_members {
            let found = tasks.flat_map_iter(|groups| {
                let sequences = groups.flat_map(|group| sequences_of(database, group));
                (scanning.scan).run(sequences, |target| database.residues(target.ordinal))
            });
            self.hand_out(places, found.collect(), |progress, sequences| {
                progress.add(sequences.len(), progress.gapped.of_sequences(sequences));
            });
        } else {
            let residues = |group| database.residues_of_group(group);
            let found = tasks.flat_map_iter(|groups| scanning.scan.run(groups, residues));
            self.hand_out(places, found.collect(), |progress, groups| {
                let unscored = groups.iter().map(|&group| (group, ByteScore::ZERO));
                progress.add(groups.len(), progress.gapped.of_groups(unscored.collect()));
            });
        }
    }

    /// Gives each profile its finds. A find comes with its profile's place in `places`.
    fn hand_out<T: Send>(
        &self,
        places: &[usize],
        found: Vec<(usize, T)>,
        add: impl Fn(&Progress, Vec<T>) + Sync,
    ) {
        let mut by_profile = Vec::from_iter(places.iter().map(|_| Vec::new()));
        for (profile, item) in found {
            by_profile[profile].push(item);
        }
        let each = places.par_iter().map(|&place| &self.batch[place]);
        (each.zip(by_profile).with_max_len(1))
            .filter(|(progress, _)| progress.is_wanted())
            .for_each(|(progress, found)| add(progress, found));
    }

    fn seed(&self, stretch: &Stretch, builder: &mut BlockBuilder) {
        let mut unindexed =
            |packs| search_unindexed(packs, self.database, stretch.groups.clone(), builder);
        let add = |hits: Vec<_>| hits.into_par_iter().for_each(|hits| self.add_hits(hits));
        let Some(block) = stretch.windows() else {
            return add(unindexed(&self.packs));
        };
        for packs in self.packs.chunks(PACKS) {
            let hits = stretch.unless_damaged(search_block(packs, &block));
            add(hits.unwrap_or_else(|| unindexed(packs)));
        }
    }

    fn add_hits(&self, mut hits: Vec<UngappedHit>) {
        hits.retain(|hit| self.database.searches(hit.group));
        UngappedHit::keep_best(&mut hits);
        let by_profile = hits.par_chunk_by_mut(|a, b| a.profile == b.profile);
        by_profile.for_each(|hits| {
            let progress = &self.batch[hits[0].profile as usize];
            if progress.is_wanted() {
                let groups = progress.gapped.near_seeds(hits);
                progress.add(hits.len(), progress.gapped.of_groups(groups));
            }
        });
    }
}
