//! How far a run goes, and what it reports. No round's result depends on either.

use crate::choice::choice;
use crate::db::Database;
use crate::units::EValue;

choice! {
    /// What a round's alignment has rows for, in place of the sample that built the profile.
    pub enum AlignmentRows {
        /// Every hit that is good enough to be included
        All = "all",
        /// Each domain of those hits, named ID/START-END
        Domains = "domains",
    }
}

/// Which hits a report shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reporting {
    pub evalue: EValue,
    /// With 0, no report is made.
    pub max_hits: usize,
    /// The E-value up to which a report of domains goes.
    pub domains: EValue,
    pub rows: Option<AlignmentRows>,
    /// Whether the last round also gives a row for every hit, whatever `rows` is.
    pub family: bool,
}

impl Reporting {
    /// A worse alignment is too likely to be chance to be assigned to its stretch of the query.
    pub(crate) const ASSIGNED: EValue = EValue(0.001);

    /// An E-value that the user has chosen applies to domains too.
    pub(crate) fn new(evalue: Option<EValue>, max_hits: usize) -> Self {
        Self {
            evalue: evalue.unwrap_or(EValue(10.0)),
            max_hits,
            domains: evalue.unwrap_or(Self::ASSIGNED),
            rows: None,
            family: false,
        }
    }

    /// How many of the best candidates are scored to be sure of the best hits: psiblast's rule.
    pub(crate) fn working_list(self) -> usize {
        self.max_hits.saturating_mul(2).saturating_add(50)
    }
}

/// When a query that has not converged stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RoundLimit {
    /// After [`Self::USUAL`] rounds, or for an update after those of the run that it repeats.
    Usual,
    /// After this many rounds, counting the rounds of a resumed run.
    After(u32),
    /// Once a round includes no hit that earlier rounds have not.
    Convergence,
}

impl RoundLimit {
    pub(crate) const USUAL: u32 = 3;

    /// As in psiblast, 0 rounds stand for convergence.
    pub(crate) fn new(rounds: u32) -> Self {
        match rounds {
            0 => Self::Convergence,
            _ => Self::After(rounds),
        }
    }

    /// These rounds, or else the usual ones for the database.
    pub(crate) fn or_usual(rounds: Option<u32>, database: &Database) -> Self {
        (rounds.or(database.is_library().then_some(1))).map_or(Self::Usual, Self::new)
    }
}

/// How far a run goes and which of its results are wanted. Unwanted ones are not computed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plan {
    pub rounds: RoundLimit,
    pub reporting: Reporting,
    /// Whether every round reports its hits, and not the last alone.
    pub report_every_round: bool,
    /// Whether the last round, too, builds a profile.
    pub final_profile: bool,
    /// Whether the search says so if an index would make it faster.
    pub advises_index: bool,
}
