//! One query's search between two rounds, and whether a later run may continue it.

use super::state::State;
use crate::db::Identity;
use crate::error::{Error, Result};
use crate::profile::FrequencyProfile;
use crate::settings::{RoundLimit, SearchSettings};

/// A search's state, and all that a later run must share in order to continue it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CheckpointData {
    pub state: State,
    pub settings: SearchSettings,
    /// `None` if no search made the profile.
    pub database: Option<Identity>,
    /// The [`FrequencyProfile::digest`] of the profile that round 1 searched with.
    pub start: Option<u64>,
    /// Whether a version up to 0.2.0 began the search, under other defaults.
    pub is_outdated: bool,
}

impl CheckpointData {
    /// A profile that no search has used yet.
    pub(crate) fn of_profile(profile: FrequencyProfile, settings: SearchSettings) -> Self {
        Self {
            state: State::new(profile),
            settings,
            database: None,
            start: None,
            is_outdated: false,
        }
    }

    /// The profile that round 1 searched with, if it is the bare query or the state has it.
    pub(crate) fn first_profile(&self) -> Option<FrequencyProfile> {
        let state = &self.state;
        let bare = FrequencyProfile::of_query(state.profile.query.clone());
        let last = state.last_round.as_ref().map(|last| &last.profile);
        let mut known = state.first_profile.iter().chain(last).chain([&bare]);
        known
            .find(|profile| self.start == Some(profile.digest()))
            .cloned()
    }

    /// Replaces an outdated checkpoint's old defaults by today's, where `settings` ask for today's.
    /// Tells whether any setting has changed.
    pub(crate) fn renew_defaults(&mut self, settings: &SearchSettings) -> bool {
        let is_renewed = self.is_outdated && self.settings.renew_defaults(settings);
        self.is_outdated &= !is_renewed;
        is_renewed
    }

    /// Refuses a checkpoint that cannot go on in this database, within this many rounds.
    pub(crate) fn check_resumable(&self, database: Identity, limit: RoundLimit) -> Result<()> {
        let rounds = self.state.history.len();
        match (self.database, limit) {
            (None, _) => refuse("it holds a profile, not a search; pass it to --profile"),
            (Some(then), _) if then != database => refuse(&format!(
                "the database differs (then {then}; now {database})"
            )),
            (_, RoundLimit::After(limit)) if rounds > limit as usize => refuse(&format!(
                "it has finished {rounds} rounds, more than --rounds allows"
            )),
            _ => Ok(()),
        }
    }

    /// Refuses a checkpoint that a search from `start` with `settings` would not have reached.
    pub(crate) fn check_origin(
        &self,
        start: &FrequencyProfile,
        settings: &SearchSettings,
    ) -> Result<()> {
        if self.state.profile.query != start.query {
            refuse("it belongs to another query with the same id")
        } else if let Some(difference) = settings.difference_from(&self.settings) {
            refuse(&format!("the settings differ ({difference})"))
        } else if self.start != Some(start.digest()) {
            refuse("it started from another profile")
        } else {
            Ok(())
        }
    }
}

fn refuse(obstacle: &str) -> Result<()> {
    Err(Error::usage(format!("cannot resume: {obstacle}")))
}
