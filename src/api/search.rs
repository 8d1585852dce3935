//! Setting up a search.

use std::ops::ControlFlow;

use super::checkpoint::Checkpoint;
use super::database::Database;
use super::iteration::IterativeSearch;
use super::profile::Profile;
use super::round::Round;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::search::options::{Resolver, positive};
use crate::search::{self, Plan, Reporting, RoundLimit, Steering};
use crate::units::EValue;

/// How to search a database, with the defaults of `psifer search`. It runs on rayon's current
/// thread pool.
#[derive(Clone, Copy)]
#[must_use]
pub struct Search<'a> {
    database: &'a Database,
    settings: Option<&'a Settings>,
    rounds: Option<u32>,
    inclusion: Option<EValue>,
    reporting: Reporting,
}

impl<'a> Search<'a> {
    /// Three rounds, each reporting up to 500 hits at E <= 10. A library takes one round, which
    /// leaves the profile as it is.
    pub fn new(database: &'a Database) -> Self {
        let reporting = Reporting {
            evalue: EValue(10.0),
            max_hits: 500,
        };
        Self {
            database,
            settings: None,
            rounds: None,
            inclusion: None,
            reporting,
        }
    }

    /// Uses these settings in place of the defaults.
    pub fn settings(mut self, settings: &'a Settings) -> Self {
        self.settings = Some(settings);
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

    /// Reports the hits up to this E-value. The profile does not depend on it.
    pub fn evalue(mut self, evalue: f64) -> Self {
        self.reporting.evalue = EValue(evalue);
        self
    }

    /// Reports at most this many hits a round. The profile does not depend on it.
    pub fn max_hits(mut self, hits: usize) -> Self {
        self.reporting.max_hits = hits;
        self
    }

    /// A search of these queries that has not had its first round yet.
    pub fn start<'q>(
        self,
        queries: impl IntoIterator<Item = &'q Profile>,
    ) -> Result<IterativeSearch> {
        let mut options = self.settings.cloned().unwrap_or_default().0;
        options.inclusion = self.inclusion.or(options.inclusion);
        if self.database.is_library() {
            options.check_for_library(false)?;
        }
        let mut resolver = Resolver::new(options, Steering::default());
        let mut engine = self.engine()?;
        for query in queries {
            engine.add(
                query.inner.clone(),
                resolver.settings(Some(&query.scoring))?,
            );
        }
        Ok(IterativeSearch::new(engine))
    }

    /// A search that goes on from these checkpoints, each with the settings that it records. Their
    /// finished rounds count towards [`Self::rounds`].
    pub fn resume(
        self,
        checkpoints: impl IntoIterator<Item = Checkpoint>,
    ) -> Result<IterativeSearch> {
        if self.settings.is_some() || self.inclusion.is_some() {
            return Err(Error::usage(
                "a resumed search keeps the settings of its checkpoints",
            ));
        }
        let mut engine = self.engine()?;
        (checkpoints.into_iter()).try_for_each(|saved| engine.resume(saved.0))?;
        Ok(IterativeSearch::new(engine))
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

    fn engine(self) -> Result<search::IterativeSearch> {
        positive(self.reporting.evalue)?;
        let plan = Plan {
            rounds: RoundLimit::or_usual(self.rounds, &self.database.0),
            reporting: self.reporting,
            report_every_round: false,
            final_profile: true,
            follows_ncbi: false,
        };
        search::IterativeSearch::new(&self.database.0, plan)
    }
}
