//! One query's passage through a run: where it starts, and what follows each of its rounds.

use std::sync::Arc;

use super::folder::Slot;
use super::steering::IdLists;
use crate::cli::facts;
use crate::db::{Database, Identity};
use crate::files::{inform, warn};
use crate::formats::checkpoint::Checkpoint;
use crate::formats::export::Export;
use crate::formats::html::Findings;
use crate::profile::Profile;
use crate::search::{Plan, RoundLimit, Settings, State, Steering, Update};
use crate::{Error, Result};

pub(super) struct Job<'a> {
    pub settings: Arc<Settings>,
    database: Identity,
    /// The digest of the profile that round 1 searches with.
    start: u64,
    slot: Option<Slot<'a>>,
    /// Rounds below this are searched again for the report alone, and set no checkpoint back.
    saved_rounds: usize,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        profile: &Profile,
        settings: Arc<Settings>,
        database: Identity,
        slot: Option<Slot<'a>>,
    ) -> Self {
        Self {
            settings,
            database,
            start: Checkpoint::digest(profile),
            slot,
            saved_rounds: 0,
        }
    }

    /// The state to go on from: the saved one if there is any, else that before round 1.
    pub(super) fn resume(
        &mut self,
        profile: Profile,
        lists: &IdLists,
        plan: Plan,
    ) -> Result<State> {
        let Some(slot) = &self.slot else {
            return Ok(State::new(profile));
        };
        let Some(saved) = slot.saved()? else {
            return Ok(State::new(profile));
        };
        if let Some(obstacle) = self.obstacle(&saved, &profile, plan) {
            let cause = format!("cannot resume: {obstacle}");
            return Err(Error::usage(cause).in_file(slot.checkpoint_path()));
        }
        let steering = lists.over(&saved.settings.steering);
        let is_steered = [&steering, &saved.settings.steering] != [&Steering::default(); 2];
        if steering != self.settings.steering {
            Arc::make_mut(&mut self.settings).steering = steering;
        }
        // A checkpoint keeps no earlier round's hits, but they can be found again unless the
        // user has had a hand in them.
        let rounds = saved.state.history.len();
        if plan.report_every_round && rounds > 1 {
            if !is_steered {
                self.saved_rounds = rounds;
                return Ok(State::new(profile));
            }
            let id = profile.query.id();
            warn(format_args!(
                "{id:.80}: steered, so the report starts at round {rounds}"
            ));
        }
        Ok(saved.state)
    }

    /// Why this job cannot continue from `saved`.
    fn obstacle(&self, saved: &Checkpoint, profile: &Profile, plan: Plan) -> Option<String> {
        let rounds = saved.state.history.len();
        let Some(database) = saved.database else {
            return Some("it holds a profile, not a search; pass it to --profile".into());
        };
        if saved.state.profile.query != profile.query {
            Some("it belongs to another query with the same id".into())
        } else if database != self.database {
            let now = self.database;
            Some(format!("the database differs (then {database}; now {now})"))
        } else if let Some(difference) = difference(&saved.settings, &self.settings) {
            Some(format!("the settings differ ({difference})"))
        } else if saved.start != Some(self.start) {
            Some("it started from another profile".into())
        } else if matches!(plan.rounds, RoundLimit::After(limit) if rounds > limit as usize) {
            Some(format!(
                "it has finished {rounds} rounds, more than --rounds allows"
            ))
        } else {
            None
        }
    }

    /// Saves what a round has made, and only then announces it.
    pub(super) fn observe(&self, update: &Update, database: &Database) -> Result<()> {
        let Update { state, round, .. } = update;
        if let Some(slot) = &self.slot {
            if state.history.len() >= self.saved_rounds {
                slot.save(&Checkpoint {
                    state: State::clone(state),
                    settings: Settings::clone(&self.settings),
                    database: Some(self.database),
                    start: Some(self.start),
                })?;
            }
            if update.last {
                slot.export(&Export {
                    profile: &state.profile,
                    scoring: &self.settings.scoring,
                    msa: update.msa,
                    findings: Some(&Findings {
                        state,
                        round,
                        database,
                        steering: &self.settings.steering,
                        settings: facts::settings(&self.settings),
                    }),
                })?;
            }
        }

        let id = format!("{:.80}", state.profile.query.id());
        inform(format_args!("{id}: {}", facts::round(&round.summary)));
        if update.last && round.summary.included == 0 {
            warn(format_args!(
                "{id}: no hits good enough to include in a profile"
            ));
        }
        if update.last
            && let Some(drift) = state.history.iter().find(|round| round.drifted)
        {
            warn(format_args!(
                "{id}: the profile drifted from its query in round {}; \
                 try a stricter --inclusion, fewer --rounds or --exclude-ids",
                drift.number
            ));
        }
        Ok(())
    }
}

/// How two sets of settings differ in anything but steering, which may change between runs.
fn difference(then: &Settings, now: &Settings) -> Option<String> {
    let then = Settings {
        steering: now.steering.clone(),
        ..then.clone()
    };
    if then == *now {
        return None;
    }
    let pairs = facts::settings(&then).into_iter().zip(facts::settings(now));
    let changes: Vec<String> = pairs
        .filter(|(then, now)| then != now)
        .map(|((label, then), (_, now))| format!("{label}: then {then}, now {now}"))
        .collect();
    Some(match changes.len() {
        0 => "in a detail, such as the matrix's values".into(),
        _ => changes.join("; "),
    })
}
