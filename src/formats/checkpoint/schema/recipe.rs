//! The stored choices that turn an alignment into a profile.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::profile::{self, mixture};

#[derive(Serialize, Deserialize)]
pub(super) struct Recipe {
    purge: Option<f64>,
    min_block: usize,
    weights: Weights,
    observations: Observations,
    pseudocounts: Pseudocounts,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    exports_blend: bool,
}

impl From<&profile::Recipe> for Recipe {
    fn from(recipe: &profile::Recipe) -> Self {
        Self {
            purge: recipe.purge,
            min_block: recipe.min_block,
            weights: (&recipe.weights).into(),
            observations: recipe.observations.into(),
            pseudocounts: (&recipe.pseudocounts).into(),
            exports_blend: recipe.exports_blend,
        }
    }
}

impl From<Recipe> for profile::Recipe {
    fn from(stored: Recipe) -> Self {
        Self {
            purge: stored.purge,
            min_block: stored.min_block,
            weights: stored.weights.into(),
            observations: stored.observations.into(),
            pseudocounts: stored.pseudocounts.into(),
            exports_blend: stored.exports_blend,
        }
    }
}

#[derive(Serialize, Deserialize)]
enum Weights {
    Blocks,
    Global,
    Psic(Subfamilies),
    None,
}

impl From<&profile::Weights> for Weights {
    fn from(weights: &profile::Weights) -> Self {
        match *weights {
            profile::Weights::Blocks => Self::Blocks,
            profile::Weights::Global => Self::Global,
            profile::Weights::Psic(ref subfamilies) => Self::Psic(subfamilies.into()),
            profile::Weights::None => Self::None,
        }
    }
}

impl From<Weights> for profile::Weights {
    fn from(stored: Weights) -> Self {
        match stored {
            Weights::Blocks => Self::Blocks,
            Weights::Global => Self::Global,
            Weights::Psic(subfamilies) => Self::Psic(subfamilies.into()),
            Weights::None => Self::None,
        }
    }
}

#[derive(Serialize, Deserialize)]
enum Subfamilies {
    Automatic,
    Given(BTreeMap<String, String>),
}

impl From<&profile::Subfamilies> for Subfamilies {
    fn from(subfamilies: &profile::Subfamilies) -> Self {
        match *subfamilies {
            profile::Subfamilies::Automatic => Self::Automatic,
            profile::Subfamilies::Given(ref labels) => Self::Given(labels.clone()),
        }
    }
}

impl From<Subfamilies> for profile::Subfamilies {
    fn from(stored: Subfamilies) -> Self {
        match stored {
            Subfamilies::Automatic => Self::Automatic,
            Subfamilies::Given(labels) => Self::Given(labels),
        }
    }
}

#[derive(Serialize, Deserialize)]
enum Observations {
    Inverse,
    Distinct,
    Rows,
    Psic,
}

impl From<profile::Observations> for Observations {
    fn from(observations: profile::Observations) -> Self {
        match observations {
            profile::Observations::Inverse => Self::Inverse,
            profile::Observations::Distinct => Self::Distinct,
            profile::Observations::Rows => Self::Rows,
            profile::Observations::Psic => Self::Psic,
        }
    }
}

impl From<Observations> for profile::Observations {
    fn from(stored: Observations) -> Self {
        match stored {
            Observations::Inverse => Self::Inverse,
            Observations::Distinct => Self::Distinct,
            Observations::Rows => Self::Rows,
            Observations::Psic => Self::Psic,
        }
    }
}

#[derive(Serialize, Deserialize)]
enum Pseudocounts {
    Psiblast,
    Constant { count: f64 },
    Entropy(EntropyRule),
    Mdl { initial: f64 },
    OddsRatio,
    AverageScore,
    AverageOdds,
    Background { count: Option<f64> },
    Substitution { count: Option<f64> },
    PositionBased { per_residue: f64 },
    Psic { count: f64 },
    Dirichlet(Mixture),
    Blended(Mixture),
}

impl From<&profile::Pseudocounts> for Pseudocounts {
    fn from(pseudocounts: &profile::Pseudocounts) -> Self {
        match *pseudocounts {
            profile::Pseudocounts::Psiblast => Self::Psiblast,
            profile::Pseudocounts::Constant { count } => Self::Constant { count },
            profile::Pseudocounts::Entropy(rule) => Self::Entropy(rule.into()),
            profile::Pseudocounts::Mdl { initial } => Self::Mdl { initial },
            profile::Pseudocounts::OddsRatio => Self::OddsRatio,
            profile::Pseudocounts::AverageScore => Self::AverageScore,
            profile::Pseudocounts::AverageOdds => Self::AverageOdds,
            profile::Pseudocounts::Background { count } => Self::Background { count },
            profile::Pseudocounts::Substitution { count } => Self::Substitution { count },
            profile::Pseudocounts::PositionBased { per_residue } => {
                Self::PositionBased { per_residue }
            }
            profile::Pseudocounts::Psic { count } => Self::Psic { count },
            profile::Pseudocounts::Dirichlet(ref mixture) => Self::Dirichlet(mixture.into()),
            profile::Pseudocounts::Blended(ref mixture) => Self::Blended(mixture.into()),
        }
    }
}

impl From<Pseudocounts> for profile::Pseudocounts {
    fn from(stored: Pseudocounts) -> Self {
        match stored {
            Pseudocounts::Psiblast => Self::Psiblast,
            Pseudocounts::Constant { count } => Self::Constant { count },
            Pseudocounts::Entropy(rule) => Self::Entropy(rule.into()),
            Pseudocounts::Mdl { initial } => Self::Mdl { initial },
            Pseudocounts::OddsRatio => Self::OddsRatio,
            Pseudocounts::AverageScore => Self::AverageScore,
            Pseudocounts::AverageOdds => Self::AverageOdds,
            Pseudocounts::Background { count } => Self::Background { count },
            Pseudocounts::Substitution { count } => Self::Substitution { count },
            Pseudocounts::PositionBased { per_residue } => Self::PositionBased { per_residue },
            Pseudocounts::Psic { count } => Self::Psic { count },
            Pseudocounts::Dirichlet(mixture) => Self::Dirichlet(mixture.into()),
            Pseudocounts::Blended(mixture) => Self::Blended(mixture.into()),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct EntropyRule {
    initial: f64,
    scale: f64,
    exponent: f64,
}

impl From<profile::EntropyRule> for EntropyRule {
    fn from(rule: profile::EntropyRule) -> Self {
        Self {
            initial: rule.initial,
            scale: rule.scale,
            exponent: rule.exponent,
        }
    }
}

impl From<EntropyRule> for profile::EntropyRule {
    fn from(stored: EntropyRule) -> Self {
        Self {
            initial: stored.initial,
            scale: stored.scale,
            exponent: stored.exponent,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Mixture {
    components: Vec<Component>,
}

impl From<&mixture::Mixture> for Mixture {
    fn from(mixture: &mixture::Mixture) -> Self {
        Self {
            components: mixture.components.iter().map(Into::into).collect(),
        }
    }
}

impl From<Mixture> for mixture::Mixture {
    fn from(stored: Mixture) -> Self {
        Self {
            components: stored.components.into_iter().map(Into::into).collect(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Component {
    weight: f64,
    alphas: [f64; 20],
}

impl From<&mixture::Component> for Component {
    fn from(component: &mixture::Component) -> Self {
        Self {
            weight: component.weight,
            alphas: component.alphas,
        }
    }
}

impl From<Component> for mixture::Component {
    fn from(stored: Component) -> Self {
        Self {
            weight: stored.weight,
            alphas: stored.alphas,
        }
    }
}
