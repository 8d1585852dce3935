//! One query of a batch, between its rounds.

use std::collections::BTreeSet;

use super::checkpoint::CheckpointData;
use super::lookup::Privileged;
use super::state::State;
use crate::db::Database;
use crate::files::warn;
use crate::units::Ordinal;

pub(super) struct Query {
    pub index: usize,
    pub checkpoint: CheckpointData,
    /// The rounds that it had finished before it was taken back to the first.
    pub saved_rounds: usize,
    pub privileged: Privileged,
    /// The targets that share a long stretch with the query, once they have been looked up.
    pub partial_matches: Option<Vec<Ordinal>>,
    /// The ids that `privileged` forces.
    pub forced_ids: BTreeSet<String>,
    /// Whether its latest round was finished by other settings than it has now.
    pub is_stale: bool,
    /// Whether the observer has heard of its last round.
    pub has_ended: bool,
    /// Whether it has had a new round in the current step.
    pub has_stepped: bool,
}

impl Query {
    pub(super) fn new(index: usize, checkpoint: CheckpointData) -> Self {
        Self {
            index,
            checkpoint,
            saved_rounds: 0,
            privileged: Privileged::default(),
            partial_matches: None,
            forced_ids: BTreeSet::new(),
            is_stale: false,
            has_ended: false,
            has_stepped: false,
        }
    }

    pub(super) fn is_due(&self) -> bool {
        !self.has_ended && !self.has_stepped
    }

    /// Takes it back to before its first round, unless its first profile is unknown.
    pub(super) fn rewind(&mut self) -> Option<()> {
        let start = self.checkpoint.first_profile()?;
        let rounds = self.checkpoint.state.history.len();
        self.saved_rounds = self.saved_rounds.max(rounds);
        self.checkpoint.state = State::new(start);
        Some(())
    }

    /// Rewinds it if the user now excludes a hit that an earlier round's profile holds. Which later
    /// hits came in through that one shows only in a search without it.
    pub(super) fn undo_excluded(&mut self, database: &Database) {
        let CheckpointData {
            state, settings, ..
        } = &self.checkpoint;
        let excluded = match &state.last_round {
            Some(last) => &settings.steering.exclude - &last.steering.exclude,
            None => return,
        };
        let earlier = (state.discovered.iter()).filter(|(ordinal, discovery)| {
            !excluded.is_empty()
                && (discovery.round as usize) < state.history.len()
                && ordinal.0 < database.len()
        });
        let mut ids = earlier.map(|(&ordinal, _)| database.id(ordinal));
        let Some(hit) = ids.find(|id| excluded.contains(id)) else {
            return;
        };
        let id = format!("{:.80}", state.profile.query.id());
        match self.rewind() {
            Some(()) => log::info!("{id}: repeating its rounds without {hit:.80}"),
            None => warn(format_args!(
                "{id}: the checkpoint lacks its first profile, so the hits that came in \
                 through {hit:.80} may stay; search again to be rid of them"
            )),
        }
    }
}
