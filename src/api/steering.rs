//! Overruling a search's choice of hits.

use std::collections::BTreeSet;

use crate::db::Database;
use crate::error::Result;
use crate::settings::{SteeringChange, refuse_for_library};

/// Targets, by id, to force into or out of every profile. A list that is set replaces the one that
/// the search had; the other stays.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Steering {
    include: Option<BTreeSet<String>>,
    exclude: Option<BTreeSet<String>>,
}

impl Steering {
    /// Steering that changes neither list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces these targets into the profile.
    pub fn include(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.include = Some(ids.into_iter().map(Into::into).collect());
        self
    }

    /// Keeps these targets out of the profile. They are still reported.
    pub fn exclude(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.exclude = Some(ids.into_iter().map(Into::into).collect());
        self
    }

    /// The lists, checked against the database that they are to steer in.
    pub(super) fn change(&self, database: &Database) -> Result<SteeringChange> {
        refuse_for_library([("steering", database.is_library())])?;
        let lists = SteeringChange::new(self.include.clone(), self.exclude.clone())?;
        lists.warn_of_unknown_ids(database);
        Ok(lists)
    }
}
