//! Some profiles side by side, which read each list of a block together.

use rayon::prelude::*;

use super::profile::SeedProfile;
use super::words::{self, Neighbourhood, Probe};
use crate::alphabet::CODES;
use crate::buckets::{Buckets, filled_to};
use crate::db::windows::{CLASSES, PAIRS, WINDOW};
use crate::search::filter::tuning::REACH;
use crate::simd::Backend;

/// A pack is full from this many columns on. Its tables then still fit in a core's own cache.
const COLUMNS: usize = 8192;

pub(in crate::search::filter) struct Pack<'a> {
    pub(super) backend: Backend,
    /// Each profile with its first column.
    profiles: Vec<(usize, SeedProfile<'a>)>,
    /// For each column, its profile.
    pub(super) owners: Vec<u32>,
    /// For each column, its scores by residue. Barriers around each profile make any extension fit.
    pub(super) rows: Vec<[i8; CODES]>,
    pub(super) classes: Vec<[i8; CLASSES]>,
    /// By the first pair of their words.
    pub(super) probes: Vec<Buckets<Probe>>,
}

impl<'a> Pack<'a> {
    /// Packs that hold each profile once. Sharing a pack changes no profile's hits.
    pub(in crate::search::filter) fn all(
        backend: Backend,
        profiles: Vec<SeedProfile<'a>>,
    ) -> Vec<Self> {
        let packs = filled_to(COLUMNS, profiles.into_iter().map(|it| (it.rows.len(), it)));
        (packs.into_par_iter().map(|pack| Self::new(backend, pack))).collect()
    }

    fn new(backend: Backend, members: Vec<SeedProfile<'a>>) -> Self {
        let (mut rows, mut classes) = (vec![[i8::MIN; CODES]; REACH], Vec::new());
        let (mut profiles, mut owners) = (Vec::new(), Vec::new());
        for (owner, profile) in (0..).zip(members) {
            let first = rows.len();
            rows.extend(&profile.rows);
            rows.resize(rows.len() + REACH, [i8::MIN; CODES]);
            classes.resize(first, [0; CLASSES]);
            classes.extend(profile.columns.iter().map(|column| column.classes));
            owners.resize(rows.len(), owner);
            profiles.push((first, profile));
        }
        let neighbourhoods = profiles.par_iter().flat_map(|(first, profile)| {
            let windows = profile.columns.par_windows(WINDOW).zip(&profile.thresholds);
            let windows = windows.enumerate().with_min_len(128);
            windows.map(move |(at, (window, &least))| Neighbourhood::new(first + at, window, least))
        });
        let neighbourhoods: Vec<_> = neighbourhoods.collect();
        let probes = |words: &mut Vec<_>, pair| words::probes(&neighbourhoods, pair, words);
        Self {
            backend,
            probes: (0..PAIRS)
                .into_par_iter()
                .map_init(Vec::new, probes)
                .collect(),
            profiles,
            owners,
            rows,
            classes,
        }
    }

    /// Whether any of its profiles is still to be searched.
    pub(super) fn is_wanted(&self) -> bool {
        (self.profiles.iter()).any(|(_, profile)| !profile.cancellation.is_requested())
    }

    /// The profile that has this column, with its first column.
    #[inline]
    pub(super) fn profile_at(&self, column: usize) -> &(usize, SeedProfile<'a>) {
        &self.profiles[self.owners[column] as usize]
    }
}
