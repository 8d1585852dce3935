//! Running a search and hearing of its rounds.

use std::ops::{ControlFlow, Range};

use super::{Database, Profile};
use crate::error::{Error, Result};
use crate::search::{self, Method, Plan, Reporting, RoundLimit, Settings, State};
use crate::sequence::id_of;
use crate::units::EValue;

/// An iterated search with the defaults of `psifer search`. It runs on rayon's current thread pool.
#[derive(Clone, Copy)]
#[must_use]
pub struct Search<'a> {
    database: &'a Database,
    rounds: RoundLimit,
    inclusion: Option<f64>,
    reporting: Reporting,
}

/// What one round found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// Counted from 1.
    pub number: u32,
    /// Best first.
    pub hits: Vec<Hit>,
    /// Whether it included nothing that the previous round had not.
    pub converged: bool,
    /// The profile built from its hits.
    pub profile: Profile,
}

/// A database sequence, and its best alignment with the profile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hit {
    /// The first word of the title.
    pub id: String,
    /// The whole FASTA header.
    pub title: String,
    /// How many hits this good are expected by chance.
    pub evalue: f64,
    /// The score in bits.
    pub bits: f64,
    /// The aligned positions of the query, counted from 0.
    pub query: Range<usize>,
    /// The aligned positions of this sequence, counted from 0.
    pub target: Range<usize>,
    /// Whether it entered the round's profile.
    pub included: bool,
}

impl<'a> Search<'a> {
    /// Three rounds, each reporting up to 500 hits at E <= 10.
    pub fn new(database: &'a Database) -> Self {
        let reporting = Reporting {
            evalue: EValue(10.0),
            max_hits: 500,
        };
        Self {
            database,
            rounds: RoundLimit::After(3),
            inclusion: None,
            reporting,
        }
    }

    /// Stops after this many rounds at the latest; 0 runs to convergence.
    pub fn rounds(mut self, rounds: u32) -> Self {
        self.rounds = if rounds == 0 {
            RoundLimit::Convergence
        } else {
            RoundLimit::After(rounds)
        };
        self
    }

    /// Lets only hits below this E-value into a profile. Marginal ones also need the company of others.
    pub fn inclusion(mut self, evalue: f64) -> Self {
        self.inclusion = Some(evalue);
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

    /// Iterates from `start`, and gives the last round. `on_round` runs on the calling thread, and
    /// may end the search early.
    pub fn run(
        self,
        start: &Profile,
        mut on_round: impl FnMut(&Round) -> ControlFlow<()>,
    ) -> Result<Round> {
        let mut settings = Settings::new(start.scoring.clone(), Method::Forward);
        settings.inclusion = self.inclusion.map_or(settings.inclusion, EValue);
        if !(settings.inclusion.0 > 0.0 && self.reporting.evalue.0 > 0.0) {
            return Err(Error::usage("an E-value is a positive number"));
        }
        let mut state = State::new(start.inner.clone());
        loop {
            let rounds = RoundLimit::After(state.history.len() as u32 + 1);
            let plan = Plan {
                rounds,
                reporting: self.reporting,
                report_every_round: false,
                final_profile: true,
            };
            let search = search::Search {
                database: &self.database.0,
                settings: &settings,
                plan,
            };
            let mut outcome = search.run(vec![state], &|_| Ok(()))?.swap_remove(0);
            let found = outcome.rounds.swap_remove(0);
            state = outcome.state;
            let round = Round {
                number: found.summary.number,
                hits: found.hits.iter().map(|hit| self.describe(hit)).collect(),
                converged: found.summary.converged,
                profile: Profile {
                    inner: state.profile.clone(),
                    scoring: start.scoring.clone(),
                },
            };
            if on_round(&round).is_break() || state.is_finished(self.rounds) {
                return Ok(round);
            }
        }
    }

    fn describe(&self, hit: &search::Hit) -> Hit {
        let (title, best) = (self.database.title(hit.ordinal), &hit.hsps[0]);
        Hit {
            id: id_of(&title).to_owned(),
            title: title.into_owned(),
            evalue: best.evalue.0,
            bits: best.bits.0,
            query: best.alignment.query.clone(),
            target: best.alignment.target.clone(),
            included: hit.included,
        }
    }
}
