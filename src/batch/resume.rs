//! Whether a checkpoint may be continued, and which of its rounds must first be repeated.

use super::query::Query;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::search::CheckpointData;
use crate::settings::Plan;
#[cfg(feature = "cli")]
use crate::{
    files::warn,
    profile::FrequencyProfile,
    settings::{SearchSettings, Steering},
};

impl Query {
    /// A query that goes on from a checkpoint, with the settings that the checkpoint records.
    pub(crate) fn resume(saved: CheckpointData, database: &Database, plan: Plan) -> Result<Self> {
        let (rounds, now) = (saved.state.history.len(), database.identity());
        match (saved.database, saved.state.most_rounds(plan.rounds)) {
            (None, _) if saved.state.earlier.is_some() => Self::update(saved, database),
            (None, _) => refuse("it holds a profile, not a search; pass it to --profile"),
            (Some(then), _) if then != now => refuse(&format!(
                "the database differs (then {then}; now {now}); --update repeats a run in a new release"
            )),
            (_, Some(limit)) if rounds > limit as usize => refuse(&format!(
                "it has finished {rounds} rounds, more than --rounds allows"
            )),
            _ => Ok(Self::at(saved)),
        }
    }

    /// A query that starts from [`CheckpointData::for_update`].
    fn update(saved: CheckpointData, database: &Database) -> Result<Self> {
        // The hits of all other taxa would pass for new.
        if let (Some(taxa), None) = (&saved.taxa, database.taxa()) {
            let cause = format!("cannot update: the run had {taxa:.400}; choose the taxa again");
            return Err(Error::usage(cause));
        }
        Ok(Self::at(CheckpointData {
            database: Some(database.identity()),
            taxa: database.taxa().map(str::to_owned),
            ..saved
        }))
    }

    /// Holds a resumed query to the start and the settings that its run names again. If the plan
    /// reports every round, the query repeats its earlier rounds.
    ///
    /// `former` is the digest that the start has by the checkpoint's settings, if it depends on any.
    #[cfg(feature = "cli")]
    pub(crate) fn matching(
        mut self,
        (start, former): (FrequencyProfile, Option<u64>),
        settings: SearchSettings,
        change: &Steering,
        database: &Database,
        plan: Plan,
    ) -> Result<Self> {
        let (saved, wants_all) = (&mut self.checkpoint, plan.report_every_round);
        self.is_stale = saved.is_outdated && saved.settings.renew_defaults(&settings);
        saved.is_outdated &= !self.is_stale;
        if saved.state.profile.query != start.query {
            return refuse("it belongs to another query with the same id");
        } else if let Some(difference) = settings.difference_from(&saved.settings) {
            return refuse(&format!("the settings differ ({difference})"));
        }
        let has_new_start = saved.start != Some(start.digest());
        if has_new_start && !(self.is_stale && former.is_some() && former == saved.start) {
            return refuse("it started from another profile");
        }
        saved.start = Some(start.digest());

        let steering = change.over(&saved.settings.steering);
        let is_steered = [&steering, &saved.settings.steering] != [&Default::default(); 2];
        saved.settings = SearchSettings {
            steering,
            ..settings
        };
        let id = format!("{:.80}", start.query.id());
        if saved.first_profile().is_none() {
            saved.state.first_profile = Some(start);
        }
        // A first round's candidates depend on a changed default only through the start. The hits
        // of earlier rounds are in no checkpoint, and can be found again only if nobody has steered.
        let rounds = saved.state.history.len();
        if has_new_start || rounds > 1 && (self.is_stale || wants_all && !is_steered) {
            let reason = match self.is_stale {
                true => "with this version's defaults",
                false => "for their reports",
            };
            log::info!("{id}: repeating its rounds {reason}");
            self.rewind();
        }
        self.undo_excluded(database);
        if wants_all && self.checkpoint.state.history.len() > 1 {
            warn(format_args!(
                "{id}: steered, so the report starts at round {rounds}"
            ));
        }
        Ok(self)
    }
}

fn refuse(obstacle: &str) -> Result<Query> {
    Err(Error::usage(format!("cannot resume: {obstacle}")))
}
