//! From a record of the input to a query of the batch.

use super::args::Args;
use super::folder::QueryFiles;
use crate::Result;
use crate::batch::Query;
use crate::db::Database;
use crate::files::warn;
use crate::formats::load::Start;
use crate::profile::FrequencyProfile;
use crate::search::CheckpointData;
use crate::settings::{Resolver, SearchSettings, Steering};

pub(super) struct Admission<'a> {
    pub args: &'a Args,
    pub resolver: Resolver,
    pub lists: &'a Steering,
    pub database: &'a Database,
    /// A run's checkpoints mostly have the same settings, so one warning of them is enough.
    pub has_warned: bool,
}

impl Admission<'_> {
    /// A query goes on from the checkpoint among its `files`, if there is one.
    pub(super) fn admit(&mut self, start: Start, files: Option<&QueryFiles>) -> Result<Query> {
        let (database, plan) = (self.database, self.args.plan(self.database));
        let saved = files.map(QueryFiles::saved).transpose()?.flatten();
        let former = match (&start, &saved) {
            (Start::Alignment(msa), Some(saved)) if saved.is_outdated => {
                let SearchSettings {
                    scoring, recipe, ..
                } = &saved.settings;
                Some(FrequencyProfile::build(msa, &scoring.matrix, recipe).digest())
            }
            _ => None,
        };
        let fresh = match start {
            Start::Checkpoint(update) if !self.args.update.is_empty() => {
                let mut query = Query::resume(*update, database, plan)?;
                query.steer(self.lists, database);
                query
            }
            _ => {
                let settings = self.resolver.settings(start.recorded_scoring())?;
                if let Start::Checkpoint(earlier) = &start {
                    self.warn_of_flags_left(earlier, &settings);
                }
                let start = start.into_profile(&settings.scoring.matrix, &settings.recipe);
                Query::new(start, settings, database)
            }
        };
        let Some((saved, files)) = saved.zip(files) else {
            return Ok(fresh);
        };
        let (start, settings) = (fresh.checkpoint.state.profile, fresh.checkpoint.settings);
        Query::resume(saved, database, plan)
            .and_then(|query| query.matching((start, former), settings, self.lists, database, plan))
            .map_err(|error| error.in_file(files.checkpoint_path()))
    }

    /// `--profile` takes a search's profile without the flags that made it.
    fn warn_of_flags_left(&mut self, earlier: &CheckpointData, settings: &SearchSettings) {
        if self.has_warned || earlier.database.is_none() || self.database.is_library() {
            return;
        }
        let mut then = earlier.settings.clone();
        if earlier.is_outdated {
            then.renew_defaults(settings);
        }
        let flags = settings.flags_left_of(&then);
        if !flags.is_empty() {
            let (id, flags) = (earlier.state.profile.query.id(), flags.join(", "));
            warn(format_args!(
                "{id:.80}: --profile does not keep the {flags} of its run; --update does"
            ));
            self.has_warned = true;
        }
    }
}
