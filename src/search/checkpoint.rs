//! One query's search between two rounds.

use super::earlier::{Earlier, IdSet};
use super::state::State;
use crate::db::Identity;
use crate::error::{Error, Result};
use crate::files::warn;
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
    /// The flags that chose the taxa to search, if any did.
    pub taxa: Option<String>,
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
            taxa: None,
        }
    }

    /// The same search before its first round, to be run on any database. Were it to go on from its
    /// last profile instead, even the old database would give new hits.
    pub(crate) fn for_update(&self) -> Result<Self> {
        let (state, mut settings) = (&self.state, self.settings.clone());
        let refusal = |obstacle| Error::usage(format!("cannot update: {obstacle}"));
        let last =
            (state.last_round.as_ref()).ok_or_else(|| refusal("it holds no finished round"))?;
        let start = (self.first_profile())
            .ok_or_else(|| refusal("it lacks the profile that its search started from"))?;
        let id = format!("{:.80}", start.query.id());
        let defaults = SearchSettings::new(settings.scoring.clone(), settings.method);
        if self.is_outdated && settings.renew_defaults(&defaults) {
            log::info!("{id}: updating it with this version's defaults");
        }
        let hits = last.hits.clone().unwrap_or_else(|| {
            warn(format_args!(
                "{id}: its checkpoint names only the included hits, so all others count as new"
            ));
            IdSet::of_ids(state.included.iter().map(|hit| hit.id.as_str()))
        });
        // A run that ended by itself says nothing of its limit but that it was not lower.
        let rounds = match state.stop(RoundLimit::Convergence) {
            Some(_) => RoundLimit::USUAL.max(state.history.len() as u32),
            None => state.history.len() as u32,
        };
        let mut update = Self::of_profile(start, settings);
        update.state.earlier = Some(Earlier { rounds, hits });
        (update.start, update.taxa) = (self.start, self.taxa.clone());
        Ok(update)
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
