//! What an update knows of the run that it repeats in a new release of the database.

use std::sync::Arc;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use crate::db::Database;
use crate::units::Ordinal;

/// Targets by the hashes of their ids. Ordinals mean nothing in another release, and the ids
/// themselves would swell a large family's checkpoint.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct IdSet(Arc<[u64]>);

impl IdSet {
    pub(crate) fn of_hashes(mut hashes: Vec<u64>) -> Self {
        hashes.sort_unstable();
        Self(hashes.into())
    }

    pub(crate) fn of_ids<'a>(ids: impl Iterator<Item = &'a str>) -> Self {
        Self::of_hashes(ids.map(hash).collect())
    }

    pub(crate) fn of_targets(targets: &[Ordinal], database: &Database) -> Self {
        database.fetch_titles(targets.par_iter().copied());
        let targets = targets.par_iter().with_min_len(256);
        Self::of_hashes(targets.map(|&it| hash(&database.id(it))).collect())
    }

    pub(super) fn contains(&self, id: &str) -> bool {
        self.0.binary_search(&hash(id)).is_ok()
    }

    pub(crate) fn hashes(&self) -> &[u64] {
        &self.0
    }
}

/// Checkpoints record it, so it must be the same in every release.
fn hash(id: &str) -> u64 {
    xxh3_64(id.as_bytes())
}

/// The run that a search updates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Earlier {
    /// How many rounds the update has, unless the user says otherwise.
    pub rounds: u32,
    pub hits: IdSet,
}
