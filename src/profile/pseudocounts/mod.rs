//! From a column's sample to its target frequencies. Each method has a file.

mod constant;
mod psiblast;

use serde::{Deserialize, Serialize};

use super::sample::Sample;
use crate::alphabet::Frequencies;
use crate::matrix::Matrix;

/// The way of allowing for the residues that a small sample missed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Pseudocounts {
    /// psiblast's form of the relative-entropy rule.
    Psiblast,
    /// The same number in every column, like psiblast's `-pseudocount`.
    Constant { count: f64 },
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
        }
    }
}

/// The point that lies the fraction `share` of the way from `observed` to `prior`.
fn blend(observed: &Frequencies, prior: &Frequencies, share: f64) -> Frequencies {
    std::array::from_fn(|amino| (1.0 - share) * observed[amino] + share * prior[amino])
}

fn normalised(weights: Frequencies) -> Frequencies {
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
}
