//! One query's search between two rounds.

use super::state::State;
use crate::db::Identity;
use crate::profile::FrequencyProfile;
use crate::settings::SearchSettings;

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
}
