//! One query's search between two rounds, and whether a later run may continue it.

use super::state::State;
use crate::db::Identity;
use crate::error::{Error, Result};
use crate::profile::{FrequencyProfile, Weights};
use crate::settings::{MethodSettings, RoundLimit, SearchSettings};
use crate::units::EValue;

/// A search's state, and all that a later run must share in order to continue it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CheckpointData {
    pub state: State,
    pub settings: SearchSettings,
    /// `None` if no search made the profile.
    pub database: Option<Identity>,
    /// The [`FrequencyProfile::digest`] of the profile that round 1 searched with.
    pub start: Option<u64>,
    /// Whether a version up to 0.2.0 began it, when some defaults were others.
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

    /// The profile that round 1 searched with, if it can be had.
    pub(super) fn first_profile(&self) -> Option<FrequencyProfile> {
        let state = &self.state;
        let bare = FrequencyProfile::of_query(state.profile.query.clone());
        let last = state.last_round.as_ref().map(|last| &last.profile);
        let mut known = state.first_profile.iter().chain(last).chain([&bare]);
        known.find(|it| self.start == Some(it.digest())).cloned()
    }

    /// Gives an outdated checkpoint the defaults that `settings` have in place of its old ones.
    /// Tells whether that has changed it.
    pub(super) fn renew_defaults(&mut self, settings: &SearchSettings) -> bool {
        let own = &mut self.settings;
        if !self.is_outdated || own.method != MethodSettings::Forward {
            return false;
        }
        let (before, defaults) = (
            own.clone(),
            SearchSettings::new(own.scoring.clone(), own.method),
        );
        if own.inclusion == EValue(1.0) && settings.inclusion == defaults.inclusion {
            own.inclusion = defaults.inclusion;
        }
        if own.recipe.weights == Weights::Global
            && settings.recipe.weights == defaults.recipe.weights
        {
            own.recipe.weights = defaults.recipe.weights;
        }
        self.is_outdated = *own == before;
        !self.is_outdated
    }

    /// Refuses a checkpoint that cannot go on in this database, within this many rounds.
    pub(super) fn check_resumable(&self, database: Identity, limit: RoundLimit) -> Result<()> {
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
    pub(super) fn check_origin(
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
