//! From a column's sample to its target frequencies. Each method has a file.

mod averages;
mod blended;
mod constant;
mod dirichlet;
mod entropy;
mod henikoff;
mod mdl;
mod psiblast;
mod psic;
#[cfg(test)]
mod tests;

use super::mixture::Mixture;
use super::normalised;
use super::sample::Sample;
use crate::alphabet::Frequencies;
use crate::matrix::Matrix;
pub(super) use dirichlet::Prior;
pub(crate) use entropy::EntropyRule;

/// The way of allowing for the residues that a small sample missed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pseudocounts {
    /// psiblast's form of the relative-entropy rule.
    Psiblast,
    /// The same number in every column, like psiblast's `-pseudocount`.
    Constant { count: f64 },
    /// A power of the column's relative entropy, as the 2009 paper has it.
    Entropy(EntropyRule),
    /// The number with the minimum description length, judged after `initial` ones.
    Mdl { initial: f64 },
    /// No pseudocounts: the targets are the observed frequencies.
    OddsRatio,
    /// No pseudocounts: the mean of the matrix's scores for the observed residues.
    AverageScore,
    /// Pseudocounts alone: the mean of the matrix's odds for the observed residues.
    AverageOdds,
    /// `count` pseudocounts from the background, by default the square root of the observations.
    Background { count: Option<f64> },
    /// `count` pseudocounts from the matrix, by default the square root of the observations.
    Substitution { count: Option<f64> },
    /// `per_residue` pseudocounts from the matrix for each different residue in the column.
    PositionBased { per_residue: f64 },
    /// `count` pseudocounts, shared among the unseen residues alone.
    Psic { count: f64 },
    /// The posterior mean under a Dirichlet mixture prior.
    Dirichlet(Mixture),
    /// The entropy rule and a mixture together.
    Blended(Mixture),
}

/// What a method makes of one column.
pub(super) struct Estimate {
    pub target: Frequencies,
    /// How many pseudocounts went in; 0 if the method has no such number.
    pub pseudocounts: f64,
}

/// A method, ready to be applied to many columns.
pub(super) type Estimator<'a> = Box<dyn Fn(&Sample) -> Estimate + Sync + 'a>;

impl Pseudocounts {
    pub(super) fn estimator<'a>(&'a self, matrix: &'a Matrix) -> Estimator<'a> {
        match *self {
            Self::Psiblast => Box::new(|sample| psiblast::estimate(sample, matrix)),
            Self::Constant { count } => {
                Box::new(move |sample| constant::estimate(sample, matrix, count))
            }
            Self::Entropy(rule) => Box::new(move |sample| rule.estimate(sample, matrix)),
            Self::Mdl { initial } => {
                let curve = mdl::ModelCurve::of(matrix);
                Box::new(move |sample| curve.estimate(sample, matrix, initial))
            }
            Self::OddsRatio => Box::new(averages::odds_ratio),
            Self::AverageScore => Box::new(|sample| averages::average_score(sample, matrix)),
            Self::AverageOdds => Box::new(|sample| averages::average_odds(sample, matrix)),
            Self::Background { count } => {
                Box::new(move |sample| henikoff::background(sample, count))
            }
            Self::Substitution { count } => {
                Box::new(move |sample| henikoff::substitution(sample, matrix, count))
            }
            Self::PositionBased { per_residue } => {
                Box::new(move |sample| henikoff::position_based(sample, matrix, per_residue))
            }
            Self::Psic { count } => Box::new(move |sample| psic::estimate(sample, count)),
            Self::Blended(ref mixture) => {
                let prior = dirichlet::Prior::new(mixture);
                Box::new(move |sample| blended::estimate(sample, matrix, &prior))
            }
            Self::Dirichlet(ref mixture) => {
                let prior = dirichlet::Prior::new(mixture);
                Box::new(move |sample| prior.estimate(sample))
            }
        }
    }

    /// Whether the number of observations makes any difference.
    pub(crate) fn uses_observations(&self) -> bool {
        !matches!(
            self,
            Self::OddsRatio | Self::AverageScore | Self::AverageOdds
        )
    }

    /// Why the parameters are unusable, if they are.
    pub(super) fn fault(&self) -> Option<String> {
        let within = |what: &str, value: f64, most: f64| {
            let is_usable = (1e-6..=most).contains(&value);
            (!is_usable).then(|| format!("{what} must be from 0.000001 to {most}, not {value}"))
        };
        let of_count = |count| within("the number of pseudocounts", count, 1e6);
        match *self {
            Self::Psiblast | Self::OddsRatio | Self::AverageScore | Self::AverageOdds => None,
            Self::Constant { count }
            | Self::Mdl { initial: count }
            | Self::PositionBased { per_residue: count }
            | Self::Psic { count } => of_count(count),
            Self::Background { count } | Self::Substitution { count } => count.and_then(of_count),
            Self::Entropy(rule) => of_count(rule.initial)
                .or_else(|| within("the entropy rule's scale", rule.scale, 1.0))
                .or_else(|| within("the entropy rule's exponent", rule.exponent, 10.0)),
            Self::Dirichlet(ref mixture) | Self::Blended(ref mixture) => mixture.fault(),
        }
    }
}

/// The point that lies the fraction `share` of the way from `observed` to `prior`.
fn blend(observed: &Frequencies, prior: &Frequencies, share: f64) -> Frequencies {
    std::array::from_fn(|amino| (1.0 - share) * observed[amino] + share * prior[amino])
}
