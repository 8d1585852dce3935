//! The flags that make up [`Settings`].

use std::num::NonZero;
use std::path::{Path, PathBuf};

use super::recipe::RecipeArgs;
use super::scoring::ScoringArgs;
use crate::search::{Method, Part, Settings};
use crate::stats::{CompositionMode, Scoring};
use crate::units::EValue;
use crate::{Error, Result};

// The flags that building a profile needs.
#[derive(clap::Args, Clone)]
pub(super) struct MethodArgs {
    /// How hits are scored, and profiles built from them
    #[arg(long, value_enum, default_value_t = MethodName::Forward, help_heading = "Method", display_order = 0)]
    method: MethodName,

    #[command(flatten)]
    scoring: ScoringArgs,

    #[command(flatten)]
    recipe: RecipeArgs,
}

// Those, and the flags that only a search has any use for.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Method")]
pub(super) struct SettingsArgs {
    /// Hits below this E-value may enter the next profile [default: 1; 0.002 for psiblast]
    #[arg(long, value_name = "E", value_parser = evalue, allow_negative_numbers = true)]
    inclusion: Option<EValue>,

    /// The most hits that one profile is built from [default: 5000; 1050 for psiblast]
    #[arg(long, value_name = "N")]
    max_depth: Option<NonZero<usize>>,

    /// How --method psiblast corrects for biased composition [default: conditional]
    #[arg(long, value_enum, value_name = "MODE")]
    composition: Option<CompositionName>,

    /// Switch off parts of --method forward
    #[arg(long, value_enum, value_name = "PART,...", value_delimiter = ',')]
    without: Vec<Part>,

    /// Give E-values as if the database had this many residues
    #[arg(long, value_name = "RESIDUES")]
    dbsize: Option<NonZero<u64>>,

    /// Hide the query's low-complexity regions
    #[arg(long)]
    seg: bool,

    /// Turn every filter off: slow, and the reference for what the filters miss
    #[arg(long)]
    exhaustive: bool,

    #[command(flatten)]
    pub method: MethodArgs,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum MethodName {
    /// The sum over all alignments; the more sensitive
    Forward,
    /// The best alignment, with psiblast's statistics and profiles
    Psiblast,
}

/// psiblast's `-comp_based_stats`, whose numbers work too.
#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum CompositionName {
    #[value(alias = "0")]
    Off,
    #[value(alias = "1")]
    Scale,
    #[value(alias = "2")]
    Conditional,
    #[value(alias = "3")]
    Universal,
}

impl MethodArgs {
    /// `recorded` is the scoring in a profile's file, which stands where no flag says otherwise.
    pub(super) fn resolve(&self, recorded: Option<&Scoring>) -> Result<Settings> {
        let method = match self.method {
            MethodName::Forward => Method::Forward,
            MethodName::Psiblast => Method::Psiblast(CompositionMode::Conditional),
        };
        let mut settings = Settings::new(self.scoring.resolve(recorded)?, method);
        settings.recipe = self.recipe.resolve(settings.recipe)?;
        Ok(settings)
    }

    /// The files that the flags name.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        let recipe = self.recipe.files().map(PathBuf::as_path);
        recipe.chain(self.scoring.matrix_file())
    }
}

impl SettingsArgs {
    /// As [`MethodArgs::resolve`].
    pub(super) fn resolve(&self, recorded: Option<&Scoring>) -> Result<Settings> {
        let defaults = self.method.resolve(recorded)?;
        Ok(Settings {
            method: self.refine(defaults.method)?,
            inclusion: self.inclusion.unwrap_or(defaults.inclusion),
            depth: self.max_depth.map_or(defaults.depth, NonZero::get),
            database_size: self.dbsize.map(NonZero::get),
            without: self.without.iter().copied().collect(),
            mask_query: self.seg,
            exhaustive: self.exhaustive,
            ..defaults
        })
    }

    /// Applies the flags that belong to one method, and refuses those of the other.
    fn refine(&self, method: Method) -> Result<Method> {
        match (method, self.composition) {
            (Method::Forward, Some(_)) => Err(Error::usage(
                "--composition needs --method psiblast; forward has a correction of its own",
            )),
            (Method::Psiblast(_), _) if !self.without.is_empty() => {
                Err(Error::usage("--without needs --method forward"))
            }
            (_, None) => Ok(method),
            (_, Some(mode)) => Ok(Method::Psiblast(match mode {
                CompositionName::Off => CompositionMode::Off,
                CompositionName::Scale => CompositionMode::Scale,
                CompositionName::Conditional => CompositionMode::Conditional,
                CompositionName::Universal => CompositionMode::Universal,
            })),
        }
    }
}

/// Parses a threshold.
pub(super) fn evalue(text: &str) -> Result<EValue, &'static str> {
    let value = text
        .parse()
        .ok()
        .filter(|e: &f64| *e > 0.0 && e.is_finite());
    value
        .map(EValue)
        .ok_or("an E-value is a positive number, such as 1e-3")
}
