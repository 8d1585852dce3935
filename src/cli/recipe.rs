//! The flags that say how an alignment becomes a profile.

use std::path::PathBuf;

use clap::ValueEnum;

use crate::files::Text;
use crate::profile::mixture::Mixture;
use crate::profile::{EntropyRule, Observations, Pseudocounts, Recipe, Subfamilies, Weights};
use crate::{Error, Result};

const HEADING: &str = "Building profiles";

#[derive(Clone, Default, clap::Args)]
#[group(skip)]
pub(super) struct RecipeArgs {
    #[command(flatten)]
    counting: CountingArgs,

    /// How to allow for residues that the rows happen to lack
    #[arg(long, value_name = "METHOD", help_heading = HEADING)]
    pseudocounts: Option<PseudocountMethod>,

    /// The number M in the description of --pseudocounts
    #[arg(long, value_name = "M", help_heading = HEADING)]
    prior_count: Option<f64>,

    /// The factor a in the entropy rule, alpha = a D^-b [default: 0.061]
    #[arg(long, value_name = "A", help_heading = HEADING)]
    entropy_scale: Option<f64>,

    /// The exponent b in the entropy rule [default: 0.8]
    #[arg(long, value_name = "B", help_heading = HEADING)]
    entropy_exponent: Option<f64>,

    /// A Dirichlet mixture in HMMER's or UCSC's form, in place of the bundled one
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    mixture: Option<PathBuf>,
}

/// The flags that decide a column's counts.
#[derive(Clone, Default, clap::Args)]
#[group(skip)]
pub(super) struct CountingArgs {
    /// Drop rows that are this identical to an earlier one, or `off`
    #[arg(long, value_name = "PERCENT", value_parser = purge, help_heading = HEADING)]
    purge: Option<Purge>,

    /// How to keep close relatives from outvoting the other rows
    #[arg(long, value_name = "METHOD", help_heading = HEADING)]
    weights: Option<WeightMethod>,

    /// Lines of an id and its subfamily, in place of PSIC's own clustering
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    subfamilies: Option<PathBuf>,

    /// How to count a column's independent observations
    #[arg(long, value_name = "METHOD", help_heading = HEADING)]
    observations: Option<ObservationMethod>,

    /// Widen each column's block to at least this many columns
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u32).range(1..), help_heading = HEADING)]
    min_block: Option<u32>,
}

/// The identity as a fraction, or none.
#[derive(Clone, Copy)]
struct Purge(Option<f64>);

#[derive(Clone, Copy, ValueEnum)]
enum WeightMethod {
    /// Position-based, within the block that a column's rows share, as in psiblast
    Blocks,
    /// Position-based, over the whole alignment
    Global,
    /// Position-specific independent counts
    Psic,
    /// Every row counts the same
    None,
}

#[derive(Clone, Copy, ValueEnum)]
enum ObservationMethod {
    /// The random draws that would be as diverse as the block, as in psiblast
    Inverse,
    /// The block's mean number of distinct residues
    Distinct,
    /// The number of rows
    Rows,
    /// The sum of PSIC's counts
    Psic,
}

#[derive(Clone, Copy, ValueEnum)]
enum PseudocountMethod {
    /// psiblast's form of the entropy rule
    Psiblast,
    /// M = 28 in every column, like psiblast's -pseudocount
    Constant,
    /// Fewer as the column's relative entropy grows, measured after M = 5.5
    Entropy,
    /// By minimum description length, judged after M = 5.5
    Mdl,
    /// None: the observed frequencies
    OddsRatio,
    /// The mean of the matrix's scores
    AverageScore,
    /// The mean of the matrix's odds
    AverageOdds,
    /// M from the background; by default the square root of the observations
    Background,
    /// M from the matrix; by default the square root of the observations
    Substitution,
    /// M = 5 from the matrix for each distinct residue
    PositionBased,
    /// M = 0.3 among the unseen residues
    Psic,
    /// The posterior mean under a Dirichlet mixture
    Dirichlet,
    /// The geometric mean of entropy and dirichlet, both with more pseudocounts
    Blended,
}

fn purge(word: &str) -> Result<Purge, &'static str> {
    if word == "off" {
        return Ok(Purge(None));
    }
    let percent: f64 = word.parse().map_err(|_| "expected a percentage, or off")?;
    Ok(Purge(Some(percent / 100.0)))
}

impl RecipeArgs {
    /// `base` with the given flags laid over it. A flag that would have no effect is refused.
    pub(super) fn resolve(&self, base: Recipe) -> Result<Recipe> {
        let mut pseudocounts = self
            .pseudocounts
            .map_or(base.pseudocounts, PseudocountMethod::with_defaults);
        self.set_parameters(&mut pseudocounts)?;
        if self.counting.observations.is_some() && !pseudocounts.uses_observations() {
            return Err(Error::usage(
                "--observations has no effect: odds-ratio, average-score and average-odds ignore how much data a column has",
            ));
        }
        self.counting.resolve(Recipe {
            pseudocounts,
            ..base
        })
    }

    /// The files that the flags name.
    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.mixture.iter().chain(self.counting.files())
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

impl CountingArgs {
    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.subfamilies.iter()
    }

    pub(super) fn resolve(&self, mut recipe: Recipe) -> Result<Recipe> {
        recipe.purge = self.purge.map_or(recipe.purge, |purge| purge.0);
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
            recipe.min_block = columns as usize;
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
