//! Forcing targets into or out of a profile.

use std::collections::BTreeSet;

use super::lookup;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::files::warn;

type Ids = BTreeSet<String>;

/// Targets, by id, that the user forces into or out of every profile.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Steering {
    pub include: Ids,
    pub exclude: Ids,
}

/// New lists for a [`Steering`]. A list that is not given stays as it was.
#[derive(Clone, Debug, Default)]
pub(crate) struct IdLists {
    include: Option<Ids>,
    exclude: Option<Ids>,
}

impl IdLists {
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
    pub(crate) fn over(&self, recorded: &Steering) -> Steering {
        let merge =
            |given: &Option<Ids>, recorded: &Ids, opposite: &Option<Ids>| match (given, opposite) {
                (Some(given), _) => given.clone(),
                (None, Some(opposite)) => recorded - opposite,
                (None, None) => recorded.clone(),
            };
        Steering {
            include: merge(&self.include, &recorded.include, &self.exclude),
            exclude: merge(&self.exclude, &recorded.exclude, &self.include),
        }
    }

    /// A mistyped id would otherwise steer nothing, and nobody would know.
    pub(crate) fn warn_of_unknown_ids(&self, database: &Database) {
        let listed: BTreeSet<&String> =
            self.include.iter().chain(&self.exclude).flatten().collect();
        let found: Ids = lookup::by_ids(database, &listed)
            .into_iter()
            .map(|it| database.id(it))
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
