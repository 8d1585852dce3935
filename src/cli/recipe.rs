//! The flags that say how an alignment becomes a profile.

use std::path::PathBuf;

use super::values::choice;
use crate::settings::{
    CountingOptions, ObservationMethod, PseudocountMethod, RecipeOptions, WeightMethod,
};

const HEADING: &str = "Building profiles";

#[derive(Clone, Default, clap::Args)]
#[group(skip)]
pub(super) struct RecipeArgs {
    #[command(flatten)]
    counting: CountingArgs,

    /// How to allow for amino acids that the aligned sequences happen to lack
    #[arg(long, value_name = "METHOD", value_parser = choice::<PseudocountMethod>(), help_heading = HEADING)]
    pseudocounts: Option<PseudocountMethod>,

    /// The number M in the description of --pseudocounts
    #[arg(long, value_name = "M", help_heading = HEADING)]
    prior_count: Option<f64>,

    /// For pseudocounts by entropy: a, where their share of a column with relative entropy D is a D^-b [default: 0.061]
    #[arg(long, value_name = "A", help_heading = HEADING)]
    entropy_scale: Option<f64>,

    /// For pseudocounts by entropy: the exponent b [default: 0.8]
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
    /// Ignore aligned sequences that are this identical to an earlier one; `off` keeps them all
    #[arg(long, value_name = "PERCENT", value_parser = purge, help_heading = HEADING)]
    purge: Option<Purge>,

    /// How to keep close relatives from outvoting the other aligned sequences
    #[arg(long, value_name = "METHOD", value_parser = choice::<WeightMethod>(), help_heading = HEADING)]
    weights: Option<WeightMethod>,

    /// For --weights psic: lines of an id and its subfamily, in place of automatic clustering
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    subfamilies: Option<PathBuf>,

    /// How to estimate the number of independent sequences behind a column
    #[arg(long, value_name = "METHOD", value_parser = choice::<ObservationMethod>(), help_heading = HEADING)]
    observations: Option<ObservationMethod>,

    /// The fewest columns in the block, the stretch around a column in which its sequences are compared
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u32).range(1..), help_heading = HEADING)]
    min_block: Option<u32>,
}

/// The identity as a fraction, or none.
#[derive(Clone, Copy)]
struct Purge(Option<f64>);

fn purge(word: &str) -> Result<Purge, &'static str> {
    if word == "off" {
        return Ok(Purge(None));
    }
    let percent: f64 = word.parse().map_err(|_| "expected a percentage, or off")?;
    Ok(Purge(Some(percent / 100.0)))
}

impl RecipeArgs {
    pub(super) fn options(&self) -> RecipeOptions {
        RecipeOptions {
            counting: self.counting.options(),
            pseudocounts: self.pseudocounts,
            prior_count: self.prior_count,
            entropy_scale: self.entropy_scale,
            entropy_exponent: self.entropy_exponent,
            mixture: self.mixture.clone(),
        }
    }
}

impl CountingArgs {
    pub(super) fn options(&self) -> CountingOptions {
        CountingOptions {
            purge: self.purge.map(|purge| purge.0),
            weights: self.weights,
            subfamilies: self.subfamilies.clone(),
            observations: self.observations,
            min_block: self.min_block.map(|columns| columns as usize),
        }
    }
}
