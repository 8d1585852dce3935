//! The options that say how an alignment becomes a profile.

use std::path::{Path, PathBuf};
use std::str::FromStr;

#[cfg(feature = "cli")]
use clap::{builder::TypedValueParser, value_parser};

use super::argument::{Argument, FromArgument};
use super::choices::{PseudocountMethod, WeightMethod};
use super::table::options;
#[cfg(feature = "cli")]
use crate::choice::parser;
use crate::error::{Error, Result};
use crate::files::Text;
use crate::profile::mixture::Mixture;
use crate::profile::{EntropyRule, ObservationMethod, Pseudocounts, Recipe, Subfamilies, Weights};

options! {
    /// The options that decide a column's counts.
    struct CountingOptions at [profile.counting] under "Building profiles" {
        /// Ignore aligned sequences that are this identical to an earlier one; `off` keeps them all
        #[arg(value_name = "PERCENT")]
        purge: Option<Purge>,
        /// The identity is in percent, and `None` is `off`.
        pub fn purge(percent: Option<f64>) => Some(Purge { percent });

        /// How to keep close relatives from outvoting the other aligned sequences
        #[arg(value_name = "METHOD", value_parser = parser::<WeightMethod>())]
        weights: Option<WeightMethod>,
        pub fn weights(method: WeightMethod) => Some(method);

        /// For --weights psic: lines of an id and its subfamily, in place of automatic clustering
        #[arg(value_name = "FILE")]
        subfamilies: Option<PathBuf>,
        pub fn subfamilies(path: impl AsRef<Path>) => Some(path.as_ref().into());

        /// How to estimate the number of independent sequences behind a column
        #[arg(value_name = "METHOD", value_parser = parser::<ObservationMethod>())]
        observations: Option<ObservationMethod>,
        pub fn observations(method: ObservationMethod) => Some(method);

        /// The fewest columns in the block, the stretch around a column in which its sequences are compared
        #[arg(value_name = "COLUMNS", value_parser = value_parser!(u32).range(1..).map(|n| n as usize))]
        min_block: Option<usize>,
        pub fn min_block(columns: usize) => Some(columns);
    }
}

options! {
    /// The options that turn a column's counts into target frequencies.
    struct PseudocountOptions at [profile.pseudocounts] under "Building profiles" {
        /// How to allow for amino acids that the aligned sequences happen to lack
        #[arg(value_name = "METHOD", value_parser = parser::<PseudocountMethod>())]
        pseudocounts: Option<PseudocountMethod>,
        pub fn pseudocounts(method: PseudocountMethod) => Some(method);

        /// The number M in the description of --pseudocounts
        #[arg(value_name = "M")]
        prior_count: Option<f64>,
        /// See [`PseudocountMethod`].
        pub fn prior_count(count: f64) => Some(count);

        /// For pseudocounts by entropy: a, where their share of a column with relative entropy D is a D^-b [default: 0.061]
        #[arg(value_name = "A")]
        entropy_scale: Option<f64>,
        pub fn entropy_scale(scale: f64) => Some(scale);

        /// For pseudocounts by entropy: the exponent b [default: 0.8]
        #[arg(value_name = "B")]
        entropy_exponent: Option<f64>,
        pub fn entropy_exponent(exponent: f64) => Some(exponent);

        /// A Dirichlet mixture in HMMER's or UCSC's form, in place of the bundled one
        #[arg(value_name = "FILE")]
        mixture: Option<PathBuf>,
        pub fn mixture(path: impl AsRef<Path>) => Some(path.as_ref().into());
    }
}

/// The identity from which rows are purged, or `off`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Purge {
    percent: Option<f64>,
}

impl FromStr for Purge {
    type Err = &'static str;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        let percent = (word != "off").then(|| word.parse()).transpose();
        let percent = percent.map_err(|_| "expected a percentage, or off")?;
        Ok(Self { percent })
    }
}

impl FromArgument for Purge {
    fn read<A: Argument>(value: &A) -> Result<Self, A::Error> {
        let is_off = value.word().is_ok_and(|word| word == "off");
        let percent = (!is_off).then(|| value.number()).transpose()?;
        Ok(Self { percent })
    }
}

impl PseudocountOptions {
    /// `base` with these options and `counting` laid over it. An option that would have no effect is refused.
    pub(super) fn resolve(&self, counting: &CountingOptions, base: Recipe) -> Result<Recipe> {
        let mut pseudocounts = self
            .pseudocounts
            .map_or(base.pseudocounts, PseudocountMethod::with_defaults);
        self.set_parameters(&mut pseudocounts)?;
        if counting.observations.is_some() && !pseudocounts.uses_observations() {
            return Err(Error::usage(
                "--observations has no effect: odds-ratio, average-score and average-odds ignore how much data a column has",
            ));
        }
        let is_named = self.pseudocounts.is_some() || self.mixture.is_some();
        counting.resolve(Recipe {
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
        if let Some(Purge { percent }) = self.purge {
            recipe.purge = percent.map(|percent| percent / 100.0);
        }
        recipe.weights = self.weights.map_or(recipe.weights, Weights::from);
        recipe.observations = self.observations.unwrap_or(recipe.observations);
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

/// As [`super::SearchSettings::describe`].
pub(super) fn describe(recipe: &Recipe) -> [(&'static str, String); 5] {
    let percent = |identity: f64| ((identity * 100.0) as f32).to_string();
    [
        ("purge", recipe.purge.map_or("off".into(), percent)),
        ("min-block", recipe.min_block.to_string()),
        ("weights", recipe.weights.to_string()),
        ("observations", recipe.observations.name().into()),
        ("pseudocounts", recipe.pseudocounts.to_string()),
    ]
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
