//! Profiles: from an alignment to target frequencies, and from those to scores.
//!
//! The steps, in order: [`purge`], [`blocks`], [`weights`] and [`observations`] give each column's
//! [`sample`]; [`pseudocounts`] turn that into target frequencies; [`scores`] rounds and scales.

pub(crate) mod admixture;
mod blocks;
mod columns;
mod conservation;
mod digest;
mod display;
mod gaps;
pub(crate) mod mixture;
mod mutations;
mod observations;
mod partners;
mod pseudocounts;
mod purge;
mod recipe;
mod sample;
mod scores;
#[cfg(feature = "cli")]
pub(crate) mod training;
mod weights;

use std::ops::Range;

use rayon::prelude::*;

use crate::alphabet::{BACKGROUND, CODES, Frequencies, Residue};
use crate::error::{Error, Result};
use crate::matrix::Matrix;
use crate::msa::Msa;
use crate::sequence::{Flanks, Sequence, stretch_id};
use crate::units::{Bits, EValue};
pub use conservation::Conservation;
pub use mutations::Mutations;
pub use observations::ObservationMethod;
pub(crate) use pseudocounts::{EntropyRule, Pseudocounts};
pub(crate) use recipe::Recipe;
pub(crate) use scores::{Pssm, pssm_letter};
pub(crate) use weights::{Subfamilies, Weights};

/// A query and what is known of each of its positions.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FrequencyProfile {
    pub query: Sequence,
    /// One per query residue.
    pub columns: Vec<Column>,
    pub origin: Origin,
    /// The columns that it would have with its search's marginal hits as well, if there were any.
    pub tentative: Option<Vec<Column>>,
    /// The E-value of all that it adds to the query, if that may have come by chance.
    pub doubt: Option<EValue>,
}

/// Where a profile's frequencies came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A bare query, scored by the plain matrix.
    Query,
    /// An alignment, so each column has its [`Evidence`].
    Alignment,
    /// Another program's file, which may hold target frequencies alone.
    Imported,
}

/// One position of a profile.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Column {
    /// The target frequencies Q, from which every score derives. Without them the position
    /// scores as its query letter does in the matrix.
    pub target: Option<Frequencies>,
    pub evidence: Evidence,
}

/// What the alignment showed at one position.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Evidence {
    /// The weighted observed frequencies f.
    pub observed: Frequencies,
    /// Rows that cover the position, the query among them.
    pub depth: u32,
    /// Effective independent observations.
    pub observations: f64,
    /// The weighted share of those rows that open a gap after it.
    pub gap_opening: f64,
    /// psiblast's "relative weight of gapless real matches to pseudocounts".
    pub relative_weight: f64,
    /// What other programs are given in place of the column's own estimate, if that differs.
    pub exported: Option<Exported>,
    /// The weighted share of the covering rows that skip it. Other programs' files lack it, as do
    /// checkpoints up to 0.2.0.
    pub gap_share: Option<f64>,
}

/// A column's estimate by psiblast's pseudocounts, on whose PSSMs predictors were trained.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Exported {
    pub target: Frequencies,
    pub relative_weight: f64,
}

impl FrequencyProfile {
    /// A profile that has no tentative columns, and of which nothing is in doubt.
    pub(crate) fn new(query: Sequence, columns: Vec<Column>, origin: Origin) -> Self {
        Self {
            query,
            columns,
            origin,
            tentative: None,
            doubt: None,
        }
    }

    /// The profile of a query that has no relatives yet.
    pub(crate) fn of_query(query: Sequence) -> Self {
        let columns = vec![Column::default(); query.residues.len()];
        Self::new(query, columns, Origin::Query)
    }

    /// The profile that `recipe` makes of an alignment.
    pub(crate) fn build(msa: &Msa, matrix: &Matrix, recipe: &Recipe) -> Self {
        let estimator = recipe.pseudocounts.estimator(matrix);
        let for_export = recipe
            .exports_psiblast()
            .then(|| Pseudocounts::Psiblast.estimator(matrix));
        let columns = columns::samples(msa, matrix, recipe)
            .par_iter()
            .zip(&msa.query.residues)
            .with_min_len(8)
            .map(|(sample, &letter)| {
                let estimate = sample.is_informative(letter).then(|| estimator(sample));
                let mut evidence = sample.evidence(estimate.as_ref().map(|it| it.pseudocounts));
                let exported = for_export
                    .as_ref()
                    .filter(|_| estimate.is_some())
                    .map(|it| it(sample));
                evidence.exported = exported.map(|it| Exported {
                    target: it.target,
                    relative_weight: sample.evidence(Some(it.pseudocounts)).relative_weight,
                });
                Column {
                    target: estimate.map(|it| it.target),
                    evidence,
                }
            })
            .collect();
        Self::new(msa.query.clone(), columns, Origin::Alignment)
    }

    /// The profile of these positions alone, which count in the whole protein. Those that it lacks
    /// are left out, and an error if it lacks them all.
    pub(crate) fn within(&self, range: &Range<usize>) -> Result<Self> {
        let (query, own) = (&self.query, self.query.range());
        let kept = range.start.max(own.start)..range.end.min(own.end);
        if kept.is_empty() {
            let query = stretch_id(&format!("{:.80}", query.id()), &own);
            return Err(Error::usage(format!("the range lies outside {query}")));
        }
        let flanks = Flanks {
            before: kept.start,
            after: query.flanks.after + own.end - kept.end,
        };
        let kept = kept.start - own.start..kept.end - own.start;
        let cut = |columns: &Vec<Column>| columns[kept.clone()].to_vec();
        Ok(Self {
            query: Sequence {
                flanks,
                ..Sequence::new(query.title.clone(), query.residues[kept.clone()].to_vec())
            },
            columns: cut(&self.columns),
            tentative: self.tentative.as_ref().map(cut),
            ..*self
        })
    }

    /// The profile that has its tentative columns.
    pub(crate) fn twin(&self) -> Option<Self> {
        let columns = self.tentative.clone()?;
        Some(Self::new(self.query.clone(), columns, Origin::Alignment))
    }

    /// The profile as PSSM files and logos show it.
    pub(crate) fn for_export(&self) -> Self {
        let mut profile = self.clone();
        for Column { target, evidence } in &mut profile.columns {
            if let Some(exported) = evidence.exported.take() {
                (*target, evidence.relative_weight) =
                    (Some(exported.target), exported.relative_weight);
            }
        }
        profile
    }
}

impl Column {
    /// The target frequencies, or else those that the matrix implies opposite the query's `letter`.
    pub(crate) fn frequencies(&self, letter: Residue, matrix: &Matrix) -> Frequencies {
        self.target.unwrap_or_else(|| {
            let weights = implied_weights(&matrix.odds[letter.index()]);
            let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            weights.map(|weight| weight / total)
        })
    }

    /// The relative entropy of the target frequencies to the background; 0 without them.
    pub(crate) fn information(&self) -> Bits {
        self.target
            .map_or(Bits(0.0), |target| relative_entropy(&target, &BACKGROUND))
    }
}

/// The frequencies that are in proportion to `weights`.
pub(crate) fn normalised(weights: Frequencies) -> Frequencies {
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
}

/// The background's frequencies times these odds, which are by residue code. They are not normalised.
pub(crate) fn implied_weights(odds: &[f64; CODES]) -> Frequencies {
    std::array::from_fn(|amino| BACKGROUND[amino] * odds[Residue::from_amino(amino).index()])
}

/// D(f ‖ q).
pub(crate) fn relative_entropy(f: &Frequencies, q: &Frequencies) -> Bits {
    let terms = f.iter().zip(q).filter(|(f, _)| **f > 0.0);
    Bits(terms.map(|(f, q)| f * (f / q).log2()).sum())
}
