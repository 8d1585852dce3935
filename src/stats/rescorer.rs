//! NCBI's statistics for one profile: corrected scores, bit scores and E-values.

use std::borrow::Cow;

use super::composition::Composition;
use super::evalue::{FiniteSize, SearchSize};
use super::rescaling::{FINE, MatrixRescaler, ProfileRescaler};
use super::{CompositionMode, Correction, Scoring};
use crate::alphabet::Residue;
use crate::matrix::{Karlin, ScoreRow};
use crate::profile::{FrequencyProfile, Origin, Pssm};
use crate::units::{Bits, EValue, Nats};

/// A profile's scores for one target.
#[derive(Clone, Debug)]
pub(crate) struct Adjusted<'a> {
    pub scores: Cow<'a, [ScoreRow]>,
    pub correction: Correction,
}

/// What an alignment's score means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Significance {
    /// The raw score, at the scale of the matrix.
    pub score: i32,
    pub bits: Bits,
    pub evalue: EValue,
}

enum Rescaler {
    Off,
    Matrix(Box<MatrixRescaler>),
    Profile(ProfileRescaler),
}

/// Scores a profile's alignments as psiblast does.
pub(crate) struct Rescorer {
    pssm: Pssm,
    gapped: Karlin,
    rescaler: Rescaler,
    finite_size: FiniteSize,
}

impl Rescorer {
    /// A profile that is more than a query is rescaled in every mode but `Off`.
    pub(crate) fn new(
        profile: &FrequencyProfile,
        scoring: &Scoring,
        mode: CompositionMode,
        size: SearchSize,
    ) -> Self {
        let (matrix, query) = (&scoring.matrix, &profile.query.residues);
        let is_plain = profile.origin == Origin::Query;
        let pssm = Pssm::new(profile, matrix);
        let gapped = match (scoring.gaps, is_plain) {
            (None, _) => pssm.ungapped,
            (Some(_), true) => scoring.karlin,
            (Some(_), false) => scoring.of_pssm(pssm.ungapped),
        };
        let (karlin, rescaler) = if mode == CompositionMode::Off {
            (gapped, Rescaler::Off)
        } else if is_plain {
            let rescaler = MatrixRescaler::new(query, matrix, mode);
            (scoring.karlin, Rescaler::Matrix(Box::new(rescaler)))
        } else {
            let rescaler = ProfileRescaler::new(profile, matrix);
            (
                scoring.of_pssm(rescaler.ungapped),
                Rescaler::Profile(rescaler),
            )
        };
        Self {
            pssm,
            gapped,
            rescaler,
            finite_size: FiniteSize::new(karlin, scoring, query.len(), size),
        }
    }

    /// Uncorrected scores at the scale of the matrix, for finding candidates.
    pub(crate) fn scores(&self) -> &[ScoreRow] {
        &self.pssm.scores
    }

    /// The ungapped statistics of [`Self::scores`].
    pub(crate) fn ungapped(&self) -> Karlin {
        self.pssm.ungapped
    }

    /// The gapped statistics of [`Self::scores`].
    pub(crate) fn gapped(&self) -> Karlin {
        self.gapped
    }

    /// The scores for a target, whose low-complexity regions the caller has masked.
    pub(crate) fn adjust(&self, target: &[Residue]) -> Adjusted<'_> {
        let composition = || Composition::of(target);
        let (scores, correction) = match &self.rescaler {
            Rescaler::Off => (Cow::Borrowed(self.scores()), Correction::None),
            Rescaler::Matrix(rescaler) => rescaler.scores_for(&composition()),
            Rescaler::Profile(rescaler) => {
                (rescaler.scores_for(&composition()), Correction::Scaled)
            }
        };
        Adjusted { scores, correction }
    }

    /// How many [`Adjusted`] units make one of the matrix. Gap costs are to be multiplied by it.
    pub(crate) fn scale(&self) -> i32 {
        match self.rescaler {
            Rescaler::Off => 1,
            _ => FINE,
        }
    }

    /// The meaning of a score in [`Adjusted`] units. Only the E-value sees it unrounded.
    pub(crate) fn significance(&self, score: i32, target_len: usize) -> Significance {
        let exact = f64::from(score) / f64::from(self.scale());
        let Karlin { lambda, k, .. } = self.finite_size.karlin;
        Significance {
            score: exact.round() as i32,
            bits: Nats(lambda * exact.round() - k.ln()).into(),
            evalue: self.finite_size.evalue(exact, target_len),
        }
    }
}

#[cfg(test)]
mod tests;
