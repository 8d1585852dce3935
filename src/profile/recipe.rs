//! The choices that turn an alignment into a profile.

use super::mixture::Mixture;
use super::{ObservationMethod, Pseudocounts, Weights};
use crate::{Error, Result};

/// How an alignment becomes a profile.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    /// The identity, as a fraction, at which a stretch repeats an earlier row and is dropped.
    /// Without it nothing is dropped, not even copies of the query.
    pub purge: Option<f64>,
    /// Narrower blocks are widened to this many columns.
    pub min_block: usize,
    pub weights: Weights,
    pub observations: ObservationMethod,
    pub pseudocounts: Pseudocounts,
    /// Whether blended pseudocounts were asked for by name, and so are exported as they are.
    pub exports_blend: bool,
}

impl Recipe {
    /// Exactly what psiblast does by default.
    pub(crate) fn psiblast() -> Self {
        Self {
            purge: Some(0.94),
            min_block: 1,
            weights: Weights::Blocks,
            observations: ObservationMethod::Inverse,
            pseudocounts: Pseudocounts::Psiblast,
            exports_blend: false,
        }
    }

    /// What suits the Forward method best.
    pub(crate) fn sensitive() -> Self {
        Self {
            min_block: 90,
            pseudocounts: Pseudocounts::Blended(Mixture::bundled()),
            ..Self::psiblast()
        }
    }

    /// Refuses choices that make no sense together, and parameters out of range.
    pub(crate) fn check(&self) -> Result<()> {
        if self
            .purge
            .is_some_and(|share| !(0.01..=1.0).contains(&share))
        {
            let cause = "the purge's identity must be from 1 to 100 percent";
            return Err(Error::usage(cause));
        }
        if self.observations == ObservationMethod::Psic && !matches!(self.weights, Weights::Psic(_))
        {
            let cause = "psic observations are the sum of PSIC's counts, so they need psic weights";
            return Err(Error::usage(cause));
        }
        let fault = self.pseudocounts.fault();
        fault.map_or(Ok(()), |fault| Err(Error::usage(fault)))
    }

    /// Whether files get psiblast's pseudocounts in place of those that search. Blended ones find
    /// more remote relatives, but give flatter PSSMs than predictors were trained on.
    pub(super) fn exports_psiblast(&self) -> bool {
        matches!(self.pseudocounts, Pseudocounts::Blended(_)) && !self.exports_blend
    }

    /// Whether anything looks at the columns' blocks.
    pub(crate) fn uses_blocks(&self) -> bool {
        let by_block = matches!(
            self.observations,
            ObservationMethod::Inverse | ObservationMethod::Distinct
        );
        self.weights == Weights::Blocks || (by_block && self.pseudocounts.uses_observations())
    }
}
