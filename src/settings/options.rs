//! What a user asks for. Whatever is left open takes the method's default in [`SearchSettings`].

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::MethodSettings;
use super::recipe::RecipeOptions;
use super::scoring::ScoringOptions;
use super::{Part, SearchSettings, Sensitivity, SteeringLists};
use crate::choice::choice;
use crate::error::{Error, Result};
use crate::stats::{CompositionMode, Scoring};
use crate::units::EValue;

choice! {
    /// How hits are scored, and profiles built from them.
    pub enum Method {
        /// The sum over all alignments; the more sensitive
        Forward = "forward",
        /// The best alignment, with psiblast's statistics and profiles
        Psiblast = "psiblast",
    }
}

choice! {
    /// How [`Method::Psiblast`] corrects for biased composition: psiblast's modes 0 to 3.
    pub enum Composition {
        /// No correction
        Off = "off" | "0",
        /// Rescale the scores
        Scale = "scale" | "1",
        /// Adjust the matrix where the pair suits it, else rescale
        Conditional = "conditional" | "2",
        /// Always adjust the matrix
        Universal = "universal" | "3",
    }
}

/// The choices that shape a search's result.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub method: Option<Method>,
    pub composition: Option<Composition>,
    pub without: BTreeSet<Part>,
    pub inclusion: Option<EValue>,
    pub depth: Option<usize>,
    pub database_size: Option<u64>,
    pub mask_query: bool,
    pub exhaustive: bool,
    pub sensitivity: Option<Sensitivity>,
    pub scoring: ScoringOptions,
    pub recipe: RecipeOptions,
}

impl Options {
    /// `recorded` is the scoring in a profile's file, which stands where no option says otherwise.
    pub(crate) fn resolve(&self, recorded: Option<&Scoring>) -> Result<SearchSettings> {
        if self.depth == Some(0) || self.database_size == Some(0) {
            return Err(Error::usage("a depth or a database size is at least 1"));
        }
        if self.exhaustive && self.sensitivity.is_some() {
            return Err(Error::usage(
                "--sensitivity has no effect with --exhaustive",
            ));
        }
        let defaults = SearchSettings::new(self.scoring.resolve(recorded)?, self.method()?);
        Ok(SearchSettings {
            recipe: self.recipe.resolve(defaults.recipe.clone())?,
            inclusion: positive(self.inclusion.unwrap_or(defaults.inclusion))?,
            depth: self.depth.unwrap_or(defaults.depth),
            database_size: self.database_size,
            without: self.without.clone(),
            mask_query: self.mask_query,
            exhaustive: self.exhaustive,
            sensitivity: self.sensitivity.unwrap_or(defaults.sensitivity),
            ..defaults
        })
    }

    /// Refuses the choices that have no say in the search of a library. Those that build a profile
    /// do, unless the queries are bare sequences.
    pub(crate) fn check_for_library(&self, has_bare_queries: bool) -> Result<()> {
        let scoring = &self.scoring;
        let choices = [
            ("--method psiblast", self.method == Some(Method::Psiblast)),
            ("--without", !self.without.is_empty()),
            ("--inclusion", self.inclusion.is_some()),
            ("--max-depth", self.depth.is_some()),
            ("--gap-open", scoring.gap_open.is_some()),
            ("--gap-extend", scoring.gap_extend.is_some()),
            ("--ungapped", scoring.ungapped),
            (
                "a flag for building profiles",
                has_bare_queries && self.recipe != RecipeOptions::default(),
            ),
        ];
        refuse_for_library(choices)
    }

    /// The files that the options name.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let recipe = [&self.recipe.mixture, &self.recipe.counting.subfamilies];
        (recipe.into_iter().flatten().map(PathBuf::as_path)).chain(self.scoring.matrix_file())
    }

    /// Applies the options that belong to one method, and refuses those of the other.
    fn method(&self) -> Result<MethodSettings> {
        match (self.method.unwrap_or(Method::Forward), self.composition) {
            (Method::Forward, None) => Ok(MethodSettings::Forward),
            (Method::Forward, Some(_)) => Err(Error::usage(
                "--composition needs --method psiblast; forward has a correction of its own",
            )),
            (Method::Psiblast, _) if !self.without.is_empty() => {
                Err(Error::usage("--without needs --method forward"))
            }
            (Method::Psiblast, mode) => Ok(MethodSettings::Psiblast(match mode {
                Some(Composition::Off) => CompositionMode::Off,
                Some(Composition::Scale) => CompositionMode::Scale,
                Some(Composition::Conditional) | None => CompositionMode::Conditional,
                Some(Composition::Universal) => CompositionMode::Universal,
            })),
        }
    }
}

/// Resolves one set of options for many queries. It reads each file, and simulates each scoring's
/// statistics, only once.
pub(crate) struct Resolver {
    options: Options,
    steering: SteeringLists,
    /// By the scoring that a profile's file records.
    known: Vec<(Option<Scoring>, SearchSettings)>,
}

impl Resolver {
    pub(crate) fn new(options: Options, steering: SteeringLists) -> Self {
        for part in options
            .without
            .intersection(&[Part::Posterior, Part::Softening].into())
        {
            log::info!(
                "--without {} changes nothing: the method no longer has that part",
                part.name()
            );
        }
        Self {
            options,
            steering,
            known: Vec::new(),
        }
    }

    /// As [`Options::resolve`].
    pub(crate) fn settings(&mut self, recorded: Option<&Scoring>) -> Result<SearchSettings> {
        let is_match = |(scoring, settings): &&(Option<Scoring>, SearchSettings)| {
            scoring.as_ref() == recorded || Some(&settings.scoring) == recorded
        };
        if let Some((_, settings)) = self.known.iter().find(is_match) {
            return Ok(settings.clone());
        }
        let settings = SearchSettings {
            steering: self.steering.clone(),
            ..self.options.resolve(recorded)?
        };
        self.known.push((recorded.cloned(), settings.clone()));
        Ok(settings)
    }
}

/// Refuses the first of these choices that has been made.
pub(crate) fn refuse_for_library<'a>(
    choices: impl IntoIterator<Item = (&'a str, bool)>,
) -> Result<()> {
    match choices.into_iter().find(|&(_, is_made)| is_made) {
        None => Ok(()),
        Some((choice, _)) => Err(Error::usage(format!(
            "{choice} has no effect on the search of a library, which has one method and builds no profile"
        ))),
    }
}

/// Refuses a threshold that no hit could meet.
pub(crate) fn positive(evalue: EValue) -> Result<EValue> {
    match evalue.0 > 0.0 {
        true => Ok(evalue),
        false => Err(Error::usage("an E-value is a positive number")),
    }
}
