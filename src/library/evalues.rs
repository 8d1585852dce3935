//! From surprisals to E-values. A surprisal is minus the log of the chance that one unrelated profile
//! does as well with the whole query.

use super::aligner::Traced;
use super::store::Library;
use super::tuning::{COPY, STRETCH};
use crate::method::forward::CLEAR;
use crate::method::{Domain, RoundStatistics, Score};
use crate::search::RoundInput;
use crate::settings::Plan;
use crate::units::{EValue, Nats};

/// The E-value up to which hits are reported or counted.
pub(super) fn cutoff(plan: Plan, input: RoundInput) -> EValue {
    EValue((input.settings.least_cutoff().0).max(plan.reporting.evalue.0))
}

/// The chances that one query has in one library.
#[derive(Clone, Copy)]
pub(super) struct Trials {
    /// How many profiles E-values assume.
    pub profiles: f64,
    /// The query's length.
    length: usize,
    pub statistics: RoundStatistics,
}

impl Trials {
    pub(super) fn new(library: &Library, input: RoundInput) -> Self {
        Self {
            profiles: input.settings.assumed_targets(&library.database),
            length: input.state.profile.columns.len(),
            statistics: RoundStatistics::of_matrix(&input.settings.scoring),
        }
    }

    pub(super) fn surprisal(self, evalue: EValue) -> Nats {
        Nats(self.profiles.ln() - evalue.0.ln())
    }

    /// The surprisal from which a profile is surely a relative.
    pub(super) fn sure(self) -> Nats {
        self.surprisal(CLEAR)
    }

    /// How many times fewer the chances are of one profile in one stretch of the query.
    pub(super) fn narrowing(self) -> f64 {
        self.profiles * (self.length as f64 / STRETCH as f64).max(1.0)
    }

    /// The surprisal from which an alignment counts as a copy, if it is beside a sure one.
    pub(super) fn of_copy(self) -> Nats {
        self.surprisal(EValue(COPY.0 * self.narrowing()))
    }

    /// The domain of an alignment whose score is a surprisal, with a profile of so many columns.
    pub(super) fn domain(self, traced: &Traced, columns: usize) -> Domain {
        let evalue = EValue(self.profiles * (-traced.score.0).exp());
        let normalised = Nats(traced.score.0 + (self.length as f64 * columns as f64).ln());
        let score = Score::of_forward(normalised, evalue, self.statistics);
        Domain::aligned(score, traced.alignment.clone())
    }
}
