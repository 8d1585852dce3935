//! The options that say how an alignment becomes a profile.

use std::path::PathBuf;

use crate::choice::choice;
use crate::error::{Error, Result};
use crate::files::Text;
use crate::profile::mixture::Mixture;
use crate::profile::{EntropyRule, Observations, Pseudocounts, Recipe, Subfamilies, Weights};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RecipeOptions {
    pub counting: CountingOptions,
    pub pseudocounts: Option<PseudocountMethod>,
    pub prior_count: Option<f64>,
    pub entropy_scale: Option<f64>,
    pub entropy_exponent: Option<f64>,
    pub mixture: Option<PathBuf>,
}

/// The options that decide a column's counts.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CountingOptions {
    /// In place of [`Recipe::purge`].
    pub purge: Option<Option<f64>>,
    pub weights: Option<WeightMethod>,
    pub subfamilies: Option<PathBuf>,
    pub observations: Option<ObservationMethod>,
    pub min_block: Option<usize>,
}

choice! {
    /// How to keep close relatives from outvoting the other rows.
    pub enum WeightMethod {
        /// Position-based, within the block that a column's rows share, as in psiblast
        Blocks = "blocks",
        /// Position-based, over the whole alignment
        Global = "global",
        /// Position-specific independent counts
        Psic = "psic",
        /// Every row counts the same
        None = "none",
    }
}

choice! {
    /// How to count a column's independent observations.
    pub enum ObservationMethod {
        /// The random draws that would be as diverse as the block, as in psiblast
        Inverse = "inverse",
        /// The block's mean number of distinct residues
        Distinct = "distinct",
        /// The number of rows
        Rows = "rows",
        /// The sum of PSIC's counts
        Psic = "psic",
    }
}

choice! {
    /// How to allow for residues that the rows happen to lack. M is the prior count.
    pub enum PseudocountMethod {
        /// psiblast's form of the entropy rule
        Psiblast = "psiblast",
        /// M = 28 in every column, like psiblast's -pseudocount
        Constant = "constant",
        /// Fewer as the column's relative entropy grows, measured after M = 5.5
        Entropy = "entropy",
        /// By minimum description length, judged after M = 5.5
        Mdl = "mdl",
        /// None: the observed frequencies
        OddsRatio = "odds-ratio",
        /// The mean of the matrix's scores
        AverageScore = "average-score",
        /// The mean of the matrix's odds
        AverageOdds = "average-odds",
        /// M from the background; by default the square root of the observations
        Background = "background",
        /// M from the matrix; by default the square root of the observations
        Substitution = "substitution",
        /// M = 5 from the matrix for each distinct residue
        PositionBased = "position-based",
        /// M = 0.3 among the unseen residues
        Psic = "psic",
        /// The posterior mean under a Dirichlet mixture
        Dirichlet = "dirichlet",
        /// The geometric mean of entropy and dirichlet, both with more pseudocounts
        Blended = "blended",
    }
}

impl RecipeOptions {
    /// `base` with these options laid over it. One that would have no effect is refused.
    pub(crate) fn resolve(&self, base: Recipe) -> Result<Recipe> {
        let mut pseudocounts = self
            .pseudocounts
            .map_or(base.pseudocounts, PseudocountMethod::with_defaults);
        self.set_parameters(&mut pseudocounts)?;
        if self.counting.observations.is_some() && !pseudocounts.uses_observations() {
            return Err(Error::usage(
                "--observations has no effect: odds-ratio, average-score and average-odds ignore how much data a column has",
            ));
        }
        let is_named = self.pseudocounts.is_some() || self.mixture.is_some();
        self.counting.resolve(Recipe {
            exports_blend: is_named && matches!(pseudocounts, Pseudocounts::Blended(_)),
            pseudocounts,
            ..base
        })
    }

    fn set_parameters(&self, method: &mut Pseudocounts) -> Result<()> {
        if let Some(given) = self.prior_count {
            match method {
                Pseudocounts::Constant { count }
                | Pseudocounts::Entropy(EntropyRule { initial: count, .. })
                | Pseudocounts::Mdl { initial: count }
                | Pseudocounts::PositionBased { per_residue: count }
                | Pseudocounts::Psic { count } => *count = given,
                Pseudocounts::Background { count } | Pseudocounts::Substitution { count } => {
                    *count = Some(given)
                }
                _ => {
                    return Err(needs(
                        "--prior-count",
                        "a --pseudocounts method with a number M, such as constant",
                    ));
                }
            }
        }
        if self.entropy_scale.is_some() || self.entropy_exponent.is_some() {
            let Pseudocounts::Entropy(rule) = method else {
                return Err(needs(
                    "--entropy-scale or --entropy-exponent",
                    "--pseudocounts entropy",
                ));
            };
            rule.scale = self.entropy_scale.unwrap_or(rule.scale);
            rule.exponent = self.entropy_exponent.unwrap_or(rule.exponent);
        }
        if let Some(path) = &self.mixture {
            let (Pseudocounts::Dirichlet(mixture) | Pseudocounts::Blended(mixture)) = method else {
                return Err(needs("--mixture", "--pseudocounts dirichlet or blended"));
            };
            *mixture = Mixture::read(Text::open(path)?)?;
        }
        Ok(())
    }
}

impl CountingOptions {
    pub(crate) fn resolve(&self, mut recipe: Recipe) -> Result<Recipe> {
        recipe.purge = self.purge.unwrap_or(recipe.purge);
        recipe.weights = self.weights.map_or(recipe.weights, Weights::from);
        recipe.observations = self
            .observations
            .map_or(recipe.observations, Observations::from);
        if let Some(path) = &self.subfamilies {
            let Weights::Psic(subfamilies) = &mut recipe.weights else {
                return Err(needs("--subfamilies", "--weights psic"));
            };
            *subfamilies = Subfamilies::read(Text::open(path)?)?;
        }
        if let Some(columns) = self.min_block {
            if !recipe.uses_blocks() {
                return Err(needs(
                    "--min-block",
                    "--weights blocks, or --observations inverse or distinct",
                ));
            }
            recipe.min_block = columns.max(1);
        }
        recipe.check()?;
        Ok(recipe)
    }
}

fn needs(flag: &str, requirement: &str) -> Error {
    Error::usage(format!("{flag} has no effect without {requirement}"))
}

impl From<WeightMethod> for Weights {
    fn from(method: WeightMethod) -> Self {
        match method {
            WeightMethod::Blocks => Self::Blocks,
            WeightMethod::Global => Self::Global,
            WeightMethod::Psic => Self::Psic(Subfamilies::Automatic),
            WeightMethod::None => Self::None,
        }
    }
}

impl From<ObservationMethod> for Observations {
    fn from(method: ObservationMethod) -> Self {
        match method {
            ObservationMethod::Inverse => Self::Inverse,
            ObservationMethod::Distinct => Self::Distinct,
            ObservationMethod::Rows => Self::Rows,
            ObservationMethod::Psic => Self::Psic,
        }
    }
}

impl PseudocountMethod {
    /// The method with its paper's parameters.
    fn with_defaults(self) -> Pseudocounts {
        match self {
            Self::Psiblast => Pseudocounts::Psiblast,
            Self::Constant => Pseudocounts::Constant { count: 28.0 },
            Self::Entropy => Pseudocounts::Entropy(EntropyRule::PAPER),
            Self::Mdl => Pseudocounts::Mdl {
                initial: EntropyRule::PAPER.initial,
            },
            Self::OddsRatio => Pseudocounts::OddsRatio,
            Self::AverageScore => Pseudocounts::AverageScore,
            Self::AverageOdds => Pseudocounts::AverageOdds,
            Self::Background => Pseudocounts::Background { count: None },
            Self::Substitution => Pseudocounts::Substitution { count: None },
            Self::PositionBased => Pseudocounts::PositionBased { per_residue: 5.0 },
            Self::Psic => Pseudocounts::Psic { count: 0.3 },
            Self::Dirichlet => Pseudocounts::Dirichlet(Mixture::bundled()),
            Self::Blended => Pseudocounts::Blended(Mixture::bundled()),
        }
    }
}
