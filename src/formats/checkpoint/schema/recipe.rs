//! The stored choices that turn an alignment into a profile.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_with::As;

use crate::profile::mixture::{Component, Mixture};
use crate::profile::{EntropyRule, Observations, Pseudocounts, Recipe, Subfamilies, Weights};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Recipe")]
pub(super) struct RecipeSchema {
    purge: Option<f64>,
    min_block: usize,
    #[serde(with = "WeightsSchema")]
    weights: Weights,
    #[serde(with = "ObservationsSchema")]
    observations: Observations,
    #[serde(with = "PseudocountsSchema")]
    pseudocounts: Pseudocounts,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    exports_blend: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Weights")]
enum WeightsSchema {
    Blocks,
    Global,
    Psic(#[serde(with = "SubfamiliesSchema")] Subfamilies),
    None,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Subfamilies")]
enum SubfamiliesSchema {
    Automatic,
    Given(BTreeMap<String, String>),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Observations")]
enum ObservationsSchema {
    Inverse,
    Distinct,
    Rows,
    Psic,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Pseudocounts")]
enum PseudocountsSchema {
    Psiblast,
    Constant { count: f64 },
    Entropy(#[serde(with = "EntropyRuleSchema")] EntropyRule),
    Mdl { initial: f64 },
    OddsRatio,
    AverageScore,
    AverageOdds,
    Background { count: Option<f64> },
    Substitution { count: Option<f64> },
    PositionBased { per_residue: f64 },
    Psic { count: f64 },
    Dirichlet(#[serde(with = "MixtureSchema")] Mixture),
    Blended(#[serde(with = "MixtureSchema")] Mixture),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "EntropyRule")]
struct EntropyRuleSchema {
    initial: f64,
    scale: f64,
    exponent: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Mixture")]
struct MixtureSchema {
    #[serde(with = "As::<Vec<ComponentSchema>>")]
    components: Vec<Component>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Component")]
struct ComponentSchema {
    weight: f64,
    alphas: [f64; 20],
}

in_containers!(ComponentSchema for Component);
