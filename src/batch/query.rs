//! One query of a batch, between its rounds.

use std::collections::BTreeSet;

use super::update::Update;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::files::warn;
use crate::method::Candidate;
use crate::profile::FrequencyProfile;
use crate::search::{
    Cancellation, CheckpointData, ExactMatches, HitFilter, InclusionRule, LastRound, Privileged,
    RoundInput, RoundOutput, State,
};
use crate::settings::{Plan, SearchSettings, Steering};

pub(crate) struct Query {
    pub checkpoint: CheckpointData,
    pub cancellation: Cancellation,
    pub hit_filter: Option<Box<dyn HitFilter>>,
    pub inclusion_rule: Option<Box<dyn InclusionRule>>,
    /// Why its latest round failed. The query has no further round while this is set.
    pub fault: Option<Error>,
    pub(super) privileged: Privileged,
    /// The ids whose targets `privileged` forces.
    pub(super) forced_ids: BTreeSet<String>,
    progress: Progress,
    /// The rounds that it had finished before it was rewound.
    saved_rounds: usize,
    /// Whether its latest round was finished under defaults that have since been renewed.
    pub(super) is_stale: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Due,
    /// The query has had a new round in the current step.
    Stepped,
    Ended,
}

impl Query {
    /// A query whose first round searches `database` with `start`.
    pub(crate) fn new(
        start: FrequencyProfile,
        settings: SearchSettings,
        database: &Database,
    ) -> Self {
        Self::at(CheckpointData {
            database: Some(database.identity()),
            start: Some(start.digest()),
            taxa: database.taxa().map(str::to_owned),
            ..CheckpointData::of_profile(start, settings)
        })
    }

    pub(super) fn at(checkpoint: CheckpointData) -> Self {
        Self {
            privileged: Privileged {
                lacks_matches: !checkpoint.settings.ncbi.ignores_exact_matches,
                ..Privileged::default()
            },
            checkpoint,
            cancellation: Cancellation::default(),
            hit_filter: None,
            inclusion_rule: None,
            fault: None,
            forced_ids: BTreeSet::new(),
            progress: Progress::Due,
            saved_rounds: 0,
            is_stale: false,
        }
    }

    /// Changes its lists. The next step first repeats the rounds that the change affects.
    pub(crate) fn steer(&mut self, change: &Steering, database: &Database) {
        let steering = change.over(&self.checkpoint.settings.steering);
        if self.progress == Progress::Ended && steering != self.checkpoint.settings.steering {
            self.progress = Progress::Due;
        }
        self.checkpoint.settings.steering = steering;
        self.undo_excluded(database);
    }

    /// Whether it has neither ended nor failed.
    pub(crate) fn is_running(&self) -> bool {
        self.progress != Progress::Ended && self.fault.is_none()
    }

    pub(crate) fn begin_step(&mut self) {
        if self.progress == Progress::Stepped {
            self.progress = Progress::Due;
        }
    }

    pub(super) fn is_due(&self) -> bool {
        self.progress == Progress::Due && self.fault.is_none()
    }

    /// The input of its next round.
    pub(super) fn input(&self) -> RoundInput<'_> {
        RoundInput {
            state: &self.checkpoint.state,
            settings: &self.checkpoint.settings,
            privileged: &self.privileged,
            hit_filter: self.hit_filter.as_deref(),
            inclusion_rule: self.inclusion_rule.as_deref(),
            cancellation: &self.cancellation,
        }
    }

    /// Runs the latest round again, if that is needed: for its report, if no round follows, or for
    /// its profile, if the settings have changed. `round` gets that round's input and candidates.
    pub(super) fn repeat(
        &mut self,
        plan: Plan,
        database: &Database,
        round: impl FnOnce(RoundInput, &[Candidate]) -> Result<RoundOutput>,
    ) -> Option<Result<RoundOutput>> {
        let CheckpointData {
            state, settings, ..
        } = &self.checkpoint;
        let has_changed = |last: &LastRound| self.is_stale || last.steering != settings.steering;
        let last = (state.last_round.as_ref())
            .filter(|last| has_changed(last) || state.stop(plan.rounds).is_some())?;
        if self.privileged.lacks_matches {
            let query = &state.profile.query.residues;
            self.privileged.matches = ExactMatches::among(database, query, &last.candidates);
        }
        let state = &state.before(last);
        Some(round(
            RoundInput {
                state,
                ..self.input()
            },
            &last.candidates,
        ))
    }

    /// Moves the query on by a round that is whole.
    pub(super) fn accept(&mut self, output: RoundOutput, is_of_library: bool) -> Update<'_> {
        let RoundOutput { state, round, msa } = output;
        let rounds = state.history.len();
        let is_replay = rounds <= self.saved_rounds.max(self.checkpoint.state.history.len());
        let is_superseded = rounds < self.saved_rounds && round.stop.is_none();
        (self.checkpoint.state, self.is_stale) = (state, false);
        self.progress = match round.stop {
            Some(_) => Progress::Ended,
            None if is_replay => Progress::Due,
            None => Progress::Stepped,
        };
        if !is_superseded {
            self.saved_rounds = 0;
        }
        Update {
            checkpoint: &self.checkpoint,
            round,
            msa,
            is_replay,
            #[cfg(feature = "cli")]
            is_superseded,
            is_of_library,
        }
    }

    /// Takes the query back to before its first round, unless its first profile is unknown.
    pub(super) fn rewind(&mut self) -> Option<()> {
        let start = self.checkpoint.first_profile()?;
        let rounds = self.checkpoint.state.history.len();
        self.saved_rounds = self.saved_rounds.max(rounds);
        self.checkpoint.state = State {
            earlier: self.checkpoint.state.earlier.take(),
            ..State::new(start)
        };
        Some(())
    }

    /// Rewinds the query if the user now excludes a hit that an earlier round's profile holds. Only
    /// a search without that hit shows which later hits came in through it.
    pub(super) fn undo_excluded(&mut self, database: &Database) {
        let state = &self.checkpoint.state;
        let excluded = match &state.last_round {
            Some(last) => &self.checkpoint.settings.steering.exclude - &last.steering.exclude,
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
