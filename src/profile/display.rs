//! The methods of a recipe in words: each as its flag spells it, followed by its parameters.

use std::fmt::{self, Display, Formatter};

use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_64;

use super::mixture::{Component, Mixture};
use super::pseudocounts::Pseudocounts;
use super::weights::{Subfamilies, Weights};

/// A table of subfamilies with more ids than this is shown as a digest.
const MAX_LISTED_IDS: usize = 6;

impl Display for Weights {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Blocks => f.write_str("blocks"),
            Self::Global => f.write_str("global"),
            Self::None => f.write_str("none"),
            Self::Psic(Subfamilies::Automatic) => f.write_str("psic automatic"),
            Self::Psic(Subfamilies::Given(labels)) if labels.len() > MAX_LISTED_IDS => {
                write!(f, "psic given {}", digest(&json!(labels)))
            }
            Self::Psic(Subfamilies::Given(labels)) => {
                let pairs = labels.iter().map(|(id, label)| format!("{id} {label}"));
                write!(f, "psic given {}", Vec::from_iter(pairs).join(", "))
            }
        }
    }
}

impl Display for Pseudocounts {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let optional = |count: Option<f64>| count.map_or("default".into(), number);
        match *self {
            Self::Psiblast => f.write_str("psiblast"),
            Self::Constant { count } => write!(f, "constant count {}", number(count)),
            Self::Entropy(rule) => {
                let [exponent, initial, scale] =
                    [rule.exponent, rule.initial, rule.scale].map(number);
                write!(
                    f,
                    "entropy exponent {exponent}, initial {initial}, scale {scale}"
                )
            }
            Self::Mdl { initial } => write!(f, "mdl initial {}", number(initial)),
            Self::OddsRatio => f.write_str("odds-ratio"),
            Self::AverageScore => f.write_str("average-score"),
            Self::AverageOdds => f.write_str("average-odds"),
            Self::Background { count } => write!(f, "background count {}", optional(count)),
            Self::Substitution { count } => write!(f, "substitution count {}", optional(count)),
            Self::PositionBased { per_residue } => {
                write!(f, "position-based per-residue {}", number(per_residue))
            }
            Self::Psic { count } => write!(f, "psic count {}", number(count)),
            Self::Dirichlet(ref mixture) => write!(f, "dirichlet {}", components(mixture)),
            Self::Blended(ref mixture) => write!(f, "blended {}", components(mixture)),
        }
    }
}

/// As JSON spells it: the fewest digits that give the value back exactly.
fn number(value: f64) -> String {
    Value::from(value).to_string()
}

fn components(mixture: &Mixture) -> String {
    let plain = |it: &Component| json!({ "alphas": it.alphas, "weight": it.weight });
    format!(
        "components {}",
        digest(&mixture.components.iter().map(plain).collect())
    )
}

/// Stands for parameters that are too many to list.
fn digest(parameters: &Value) -> String {
    format!(
        "with digest {:016x}",
        xxh3_64(parameters.to_string().as_bytes())
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::profile::EntropyRule;

    #[test]
    fn parameters_follow_the_name_of_their_method() {
        for (method, words) in [
            (
                Pseudocounts::Constant { count: 1e-5 },
                "constant count 0.00001",
            ),
            (
                Pseudocounts::Background { count: None },
                "background count default",
            ),
            (
                Pseudocounts::PositionBased { per_residue: 5.0 },
                "position-based per-residue 5.0",
            ),
            (
                Pseudocounts::Entropy(EntropyRule::PAPER),
                "entropy exponent 0.8, initial 5.5, scale 0.061",
            ),
            (
                Pseudocounts::Blended(Mixture::bundled()),
                "blended components with digest d8bf2d39a6393825",
            ),
        ] {
            assert_eq!(method.to_string(), words);
        }
    }

    #[test]
    fn only_a_few_subfamilies_are_listed() {
        let given = |ids: usize| {
            let labels = (0..ids).map(|id| (format!("P{id}"), "x".into()));
            Weights::Psic(Subfamilies::Given(labels.collect())).to_string()
        };
        assert_eq!(given(2), "psic given P0 x, P1 x");
        assert!(given(7).starts_with("psic given with digest "));
        assert_ne!(given(7), given(8));
    }
}
