//! Setting up a search.

use std::ops::ControlFlow;

use super::admission::Admission;
use super::batcher::Batcher;
use super::checkpoint::Checkpoint;
use super::database::Database;
use super::iteration::IterativeSearch;
use super::profile::Profile;
use super::round::Round;
use crate::batch::Engine;
use crate::error::Result;
use crate::settings::{
    AlignmentRows, Plan, Reporting, RoundLimit, Settings, Steering, positive, refuse_for_library,
};
use crate::units::EValue;

/// How to search a database, with the defaults of `psifer search`. It runs on rayon's current
/// thread pool.
#[derive(Clone, Copy)]
#[must_use]
pub struct Search<'a> {
    database: &'a Database,
    settings: Option<&'a Settings>,
    steering: Option<&'a Steering>,
    rounds: Option<u32>,
    inclusion: Option<EValue>,
    reporting: Reporting,
}

impl<'a> Search<'a> {
    /// Three rounds, each reporting up to 500 hits at E <= 10. A library takes one round, which
    /// leaves the profile as it is.
    pub fn new(database: &'a Database) -> Self {
        Self {
            database,
            settings: None,
            steering: None,
            rounds: None,
            inclusion: None,
            reporting: Reporting::new(None, 500),
        }
    }

    /// Uses these settings in place of the defaults.
    pub fn settings(mut self, settings: &'a Settings) -> Self {
        self.settings = Some(settings);
        self
    }

    /// Steers every query from the start, as `--include-ids` and `--exclude-ids` do.
    pub fn steering(mut self, steering: &'a Steering) -> Self {
        self.steering = Some(steering);
        self
    }

    /// Stops after this many rounds at the latest; 0 runs to convergence.
    pub fn rounds(mut self, rounds: u32) -> Self {
        self.rounds = Some(rounds);
        self
    }

    /// Lets only hits below this E-value into a profile, whatever [`Settings::inclusion`] says.
    pub fn inclusion(mut self, evalue: f64) -> Self {
        self.inclusion = Some(EValue(evalue));
        self
    }

    /// Reports the hits up to this E-value, which also replaces the 0.001 of a [`crate::Report`] of
    /// domains. The profile does not depend on it.
    pub fn evalue(mut self, evalue: f64) -> Self {
        (self.reporting.evalue, self.reporting.domains) = (EValue(evalue), EValue(evalue));
        self
    }

    /// Reports at most this many hits a round. The profile does not depend on it.
    pub fn max_hits(mut self, hits: usize) -> Self {
        self.reporting.max_hits = hits;
        self
    }

    /// Gives [`Round::msa`] and the files of alignments and sequences these rows. The profile does
    /// not depend on it.
    pub fn rows(mut self, rows: AlignmentRows) -> Self {
        self.reporting.rows = Some(rows);
        self
    }

    /// A search of these queries that has not had its first round yet.
    pub fn start<'q>(
        self,
        queries: impl IntoIterator<Item = &'q Profile>,
    ) -> Result<IterativeSearch> {
        let mut search = self.without_queries()?;
        queries.into_iter().try_for_each(|it| search.add(it))?;
        Ok(search)
    }

    /// A search that goes on from these checkpoints, each with the settings that it records. Their
    /// finished rounds count towards [`Self::rounds`].
    pub fn resume(
        self,
        checkpoints: impl IntoIterator<Item = Checkpoint>,
    ) -> Result<IterativeSearch> {
        let mut search = self.without_queries()?;
        (checkpoints.into_iter()).try_for_each(|it| search.add_checkpoint(it))?;
        Ok(search)
    }

    /// Iterates from `start`, and gives the last round. `on_round` runs on the calling thread, and
    /// may end the search early.
    pub fn run(
        self,
        start: &Profile,
        mut on_round: impl FnMut(&Round) -> ControlFlow<()>,
    ) -> Result<Round> {
        let mut search = self.start([start])?;
        loop {
            let round = search.step()?.swap_remove(0);
            if on_round(&round).is_break() || search.is_finished() {
                return Ok(round);
            }
        }
    }

    /// A search that takes queries as they come, and gives the last round of each.
    pub fn batcher(self) -> Result<Batcher> {
        let (engine, admission) = self.prepare()?;
        Ok(Batcher::new(engine, admission))
    }

    fn without_queries(self) -> Result<IterativeSearch> {
        let (engine, admission) = self.prepare()?;
        Ok(IterativeSearch::new(engine, admission))
    }

    fn prepare(self) -> Result<(Engine, Admission)> {
        positive(self.reporting.evalue)?;
        let has_rows = self.reporting.rows.is_some();
        refuse_for_library([("--rows", has_rows && self.database.is_library())])?;
        let mut options = self.settings.map(|it| it.0.clone());
        if self.inclusion.is_some() {
            options.get_or_insert_default().inclusion = self.inclusion;
        }
        let plan = Plan {
            rounds: RoundLimit::or_usual(self.rounds, &self.database.0),
            reporting: self.reporting,
            report_every_round: false,
            final_profile: true,
            advises_index: true,
        };
        let admission = Admission::new(self.database, options, self.steering)?;
        Ok((Engine::new(&self.database.0, plan)?, admission))
    }
}
