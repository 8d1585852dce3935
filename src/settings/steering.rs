//! Forcing targets into or out of a profile.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::db::Database;
use crate::error::{Error, Result};
use crate::files::warn;
use crate::units::Ordinal;

type Ids = BTreeSet<String>;

/// Targets, by id, that the user forces into or out of every profile.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SteeringLists {
    pub include: Ids,
    pub exclude: Ids,
}

/// New lists for a [`SteeringLists`]. A list that is not given stays as it was.
#[derive(Clone, Debug, Default)]
pub(crate) struct SteeringChange {
    include: Option<Ids>,
    exclude: Option<Ids>,
}

impl SteeringChange {
    pub(crate) fn new(include: Option<Ids>, exclude: Option<Ids>) -> Result<Self> {
        if let (Some(include), Some(exclude)) = (&include, &exclude)
            && let Some(id) = include.intersection(exclude).next()
        {
            let cause = format!("{id} is in both --include-ids and --exclude-ids");
            return Err(Error::usage(cause));
        }
        Ok(Self { include, exclude })
    }

    /// A list that is given replaces the recorded one, and takes its ids off the opposite list.
    pub(crate) fn over(&self, recorded: &SteeringLists) -> SteeringLists {
        let merge =
            |given: &Option<Ids>, recorded: &Ids, opposite: &Option<Ids>| match (given, opposite) {
                (Some(given), _) => given.clone(),
                (None, Some(opposite)) => recorded - opposite,
                (None, None) => recorded.clone(),
            };
        SteeringLists {
            include: merge(&self.include, &recorded.include, &self.exclude),
            exclude: merge(&self.exclude, &recorded.exclude, &self.include),
        }
    }

    /// Without a warning, a mistyped id would steer nothing and go unnoticed.
    pub(crate) fn warn_of_unknown_ids(&self, database: &Database) {
        let listed: BTreeSet<&String> =
            self.include.iter().chain(&self.exclude).flatten().collect();
        let found: Ids = ordinals_of(database, &listed)
            .into_iter()
            .map(|ordinal| database.id(ordinal))
            .collect();
        if let Some(example) = listed.iter().find(|&&id| !found.contains(id)) {
            warn(format_args!(
                "{} of the listed ids, such as {example:.80}, are not in the database; \
                 give ids as the table prints them",
                listed.len() - found.len()
            ));
        }
    }
}

/// The targets with these ids.
pub(crate) fn ordinals_of(database: &Database, ids: &BTreeSet<&String>) -> BTreeSet<Ordinal> {
    let count = if ids.is_empty() { 0 } else { database.len() };
    let ordinals = (0..count).into_par_iter().map(Ordinal);
    ordinals
        .filter(|&ordinal| ids.contains(&database.id(ordinal)))
        .collect()
}
