//! From the public types to the queries of a batch.

use super::checkpoint::Checkpoint;
use super::database::Database;
use super::profile::Profile;
use crate::batch::{Engine, Query};
use crate::error::{Error, Result};
use crate::search::Cancellation;
use crate::settings::{Options, Resolver, Steering, SteeringLists, refuse_for_library};

/// What every query of a search is given when it is added.
pub(super) struct Admission {
    resolver: Resolver,
    /// Whether the user has chosen any settings, which a checkpoint would overrule.
    has_settings: bool,
    steering: Steering,
}

impl Admission {
    pub(super) fn new(
        database: &Database,
        options: Option<Options>,
        steering: Option<&Steering>,
    ) -> Result<Self> {
        let (has_settings, options) = (options.is_some(), options.unwrap_or_default());
        if database.is_library() {
            // The queries come as finished profiles, so none is built here.
            options.check_for_library(true)?;
        }
        (steering.iter()).try_for_each(|steering| check_steering(steering, &database.0))?;
        let steering = steering.cloned().unwrap_or_default();
        Ok(Self {
            resolver: Resolver::new(options, steering.over(&SteeringLists::default())),
            has_settings,
            steering,
        })
    }

    pub(super) fn start(
        &mut self,
        profile: &Profile,
        engine: &Engine,
        cancellation: &Cancellation,
    ) -> Result<Query> {
        let settings = self.resolver.settings(Some(&profile.scoring))?;
        let mut query = Query::new(profile.inner.clone(), settings, engine.database());
        query.cancellation = cancellation.clone();
        Ok(query)
    }

    pub(super) fn resume(
        &self,
        checkpoint: Checkpoint,
        engine: &Engine,
        cancellation: &Cancellation,
    ) -> Result<Query> {
        if self.has_settings {
            let cause = "a resumed search keeps the settings of its checkpoints";
            return Err(Error::usage(cause));
        }
        let mut query = Query::resume(checkpoint.0, engine.database(), engine.plan())?;
        query.steer(&self.steering, engine.database());
        query.cancellation = cancellation.clone();
        Ok(query)
    }
}

pub(super) fn check_steering(steering: &Steering, database: &crate::db::Database) -> Result<()> {
    refuse_for_library([("steering", database.is_library())])?;
    steering.check()?;
    steering.warn_of_unknown_ids(database);
    Ok(())
}
