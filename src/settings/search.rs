//! The settings of a search: as a user gives them, resolved, and in words.

use std::collections::BTreeSet;
#[cfg(feature = "cli")]
use std::num::NonZero;

#[cfg(feature = "cli")]
use clap::builder::TypedValueParser;

use super::choices::{Composition, Method, Part, Sensitivity};
use super::recipe::{self, CountingOptions, PseudocountOptions};
use super::scoring::{self, ScoringOptions};
use super::steering::SteeringLists;
use super::table::options;
#[cfg(feature = "cli")]
use crate::choice::parser;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::profile::Recipe;
use crate::stats::{CompositionMode, Scoring, SearchSize};
use crate::units::{Bits, EValue};

options! {
    /// The choices that shape a search's result. What is left open takes the method's default.
    struct Options at [] under "Method" {
        /// Hits below this E-value enter the next profile; above the default, chance hits come to look certain [default: 0.002]
        #[arg(value_name = "E", allow_negative_numbers = true)]
        inclusion: Option<EValue>,
        pub fn inclusion(evalue: f64) => Some(EValue(evalue));

        /// The most hits that one profile is built from [default: 5000; 1050 with --method psiblast]
        #[arg(value_name = "N", value_parser = str::parse::<NonZero<usize>>.map(NonZero::get))]
        max_depth: Option<usize>,
        pub fn max_depth(hits: usize) => Some(hits);

        /// How --method psiblast corrects for biased composition [default: conditional]
        #[arg(value_name = "MODE", value_parser = parser::<Composition>())]
        composition: Option<Composition>,
        pub fn composition(mode: Composition) => Some(mode);

        /// Switch off parts of --method forward, to see what they do
        #[arg(value_name = "PART,...", value_parser = parser::<Part>(), value_delimiter = ',')]
        without: Vec<Part>,
        pub fn without(parts: impl IntoIterator<Item = Part>) => Vec::from_iter(parts);

        /// Give E-values as if the database had this many residues
        #[arg(value_name = "RESIDUES", value_parser = str::parse::<NonZero<u64>>.map(NonZero::get))]
        dbsize: Option<u64>,
        /// The flag is `--dbsize`.
        pub fn database_size(residues: u64) => Some(residues);

        /// Mask the query's low-complexity regions with SEG
        #[arg()]
        seg: bool,
        pub fn seg(masks: bool) => masks;

        /// How hard to look for weak hits in a large database [default: normal]
        #[arg(value_name = "LEVEL", value_parser = parser::<Sensitivity>())]
        sensitivity: Option<Sensitivity>,
        pub fn sensitivity(level: Sensitivity) => Some(level);

        /// Align every sequence, skipping the fast filters that usually choose some; very slow
        #[arg()]
        exhaustive: bool,
        pub fn exhaustive(is_exhaustive: bool) => is_exhaustive;

        ..profile: ProfileOptions,
    }
}

options! {
    /// The choices that the profile of an alignment depends on.
    struct ProfileOptions at [profile] under "Method" {
        /// How hits are scored, and profiles built from them
        #[arg(value_parser = parser::<Method>(), default_value = "forward", display_order = 0)]
        method: Option<Method>,
        pub fn method(method: Method) => Some(method);

        ..scoring: ScoringOptions,
        ..counting: CountingOptions,
        ..pseudocounts: PseudocountOptions,
    }
}

/// Everything that a round's result depends on, besides the profile and the database.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SearchSettings {
    pub scoring: Scoring,
    pub method: MethodSettings,
    /// The parts of the Forward method that are switched off.
    pub without: BTreeSet<Part>,
    pub recipe: Recipe,
    /// Hits below this enter the next profile.
    pub inclusion: EValue,
    /// The most hits that one profile is built from.
    pub depth: usize,
    /// Residues that E-values assume, in place of the database's own count.
    pub database_size: Option<u64>,
    /// A fixed search space for the psiblast method, in place of the finite-size correction.
    pub search_space: Option<f64>,
    /// Whether SEG hides the query's low-complexity regions.
    pub mask_query: bool,
    /// Whether every filter is off.
    pub exhaustive: bool,
    pub steering: SteeringLists,
    pub sensitivity: Sensitivity,
    pub ncbi: NcbiSettings,
}

/// A method, with the settings that only it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MethodSettings {
    Forward,
    Psiblast(CompositionMode),
}

/// What only the stand-ins for NCBI's programs set. They write none of psifer's checkpoints.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NcbiSettings {
    /// In place of the psiblast method's final X-drop.
    pub x_drop: Option<Bits>,
    /// Positions of the query that the psiblast method hides.
    pub masked_positions: Vec<usize>,
    /// Whether a copy of the query must pass the filters like any other target.
    pub ignores_exact_matches: bool,
    /// A round with no hit up to this E-value is the last, and builds no profile.
    pub give_up_above: Option<EValue>,
}

impl Options {
    /// `recorded` is the scoring in a profile's file, which stands where no option says otherwise.
    pub(crate) fn resolve(&self, recorded: Option<&Scoring>) -> Result<SearchSettings> {
        if self.max_depth == Some(0) || self.dbsize == Some(0) {
            return Err(Error::usage("a depth or a database size is at least 1"));
        }
        if self.exhaustive && self.sensitivity.is_some() {
            let cause = "--sensitivity has no effect with --exhaustive";
            return Err(Error::usage(cause));
        }
        let profile = &self.profile;
        let defaults = SearchSettings::new(profile.scoring.resolve(recorded)?, self.method()?);
        Ok(SearchSettings {
            recipe: (profile.pseudocounts).resolve(&profile.counting, defaults.recipe.clone())?,
            inclusion: positive(self.inclusion.unwrap_or(defaults.inclusion))?,
            depth: self.max_depth.unwrap_or(defaults.depth),
            database_size: self.dbsize,
            without: self.without.iter().copied().collect(),
            mask_query: self.seg,
            exhaustive: self.exhaustive,
            sensitivity: self.sensitivity.unwrap_or(defaults.sensitivity),
            ..defaults
        })
    }

    /// Refuses the choices that have no effect on the search of a library. The choices for building
    /// profiles do have one, unless the queries are bare sequences.
    pub(crate) fn check_for_library(&self, has_bare_queries: bool) -> Result<()> {
        let (profile, scoring) = (&self.profile, &self.profile.scoring);
        let has_recipe =
            profile.counting != Default::default() || profile.pseudocounts != Default::default();
        refuse_for_library([
            (
                "--method psiblast",
                profile.method == Some(Method::Psiblast),
            ),
            ("--without", !self.without.is_empty()),
            ("--inclusion", self.inclusion.is_some()),
            ("--max-depth", self.max_depth.is_some()),
            ("--gap-open", scoring.gap_open.is_some()),
            ("--gap-extend", scoring.gap_extend.is_some()),
            ("--ungapped", scoring.ungapped),
            (
                "a flag for building profiles",
                has_bare_queries && has_recipe,
            ),
        ])
    }

    /// The files that the options name.
    #[cfg(feature = "cli")]
    pub(crate) fn files(&self) -> impl Iterator<Item = &std::path::Path> {
        let profile = &self.profile;
        let recipe = [&profile.pseudocounts.mixture, &profile.counting.subfamilies];
        let recipe = recipe.into_iter().filter_map(Option::as_deref);
        recipe.chain(profile.scoring.matrix_file())
    }

    /// Applies the options that belong to one method, and refuses the other method's.
    fn method(&self) -> Result<MethodSettings> {
        match (
            self.profile.method.unwrap_or(Method::Forward),
            self.composition,
        ) {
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

impl MethodSettings {
    /// The recipe that suits this method's scorer best.
    pub(crate) fn default_recipe(self) -> Recipe {
        match self {
            Self::Forward => Recipe::sensitive(),
            Self::Psiblast(_) => Recipe::psiblast(),
        }
    }
}

impl SearchSettings {
    /// A round's summary counts the hits up to this.
    pub(crate) const COUNTED: EValue = EValue(10.0);

    /// The default threshold of inclusion, which is psiblast's.
    pub(crate) const INCLUSION: EValue = EValue(0.002);

    /// The defaults that go with a method.
    pub(crate) fn new(scoring: Scoring, method: MethodSettings) -> Self {
        Self {
            scoring,
            method,
            without: BTreeSet::new(),
            recipe: method.default_recipe(),
            inclusion: Self::INCLUSION,
            depth: match method {
                MethodSettings::Forward => 5000,
                // The list that psiblast keeps for its usual report of 500 targets.
                MethodSettings::Psiblast(_) => 1050,
            },
            database_size: None,
            search_space: None,
            mask_query: false,
            exhaustive: false,
            steering: SteeringLists::default(),
            sensitivity: Sensitivity::Normal,
            ncbi: NcbiSettings::default(),
        }
    }

    pub(crate) fn uses(&self, part: Part) -> bool {
        !self.without.contains(&part)
    }

    /// The mode of the psiblast method. The Forward method has none.
    pub(crate) fn composition_mode(&self) -> Option<CompositionMode> {
        match self.method {
            MethodSettings::Forward => None,
            MethodSettings::Psiblast(mode) => Some(mode),
        }
    }

    /// The size of the search that E-values assume.
    pub(crate) fn search_size(&self, database: &Database) -> SearchSize {
        SearchSize {
            residues: self.database_size.unwrap_or(database.total_residues()),
            sequences: database.total_sequences(),
            fixed: self.search_space,
        }
    }

    /// The number of targets that E-values assume.
    pub(crate) fn assumed_targets(&self, database: &Database) -> f64 {
        let size = self.search_size(database);
        size.sequences as f64 * size.residues as f64 / database.total_residues().max(1) as f64
    }

    /// Alignments up to this are found whatever the report shows.
    pub(crate) fn least_cutoff(&self) -> EValue {
        EValue(self.inclusion.0.max(Self::COUNTED.0))
    }

    /// Each setting but the steering, labelled like the flag that sets it.
    pub(crate) fn describe(&self) -> Vec<(&'static str, String)> {
        let yes_or_no = |yes| if yes { "yes" } else { "no" }.to_owned();
        let (method, composition) = match self.method {
            MethodSettings::Forward => ("forward", "built in".into()),
            MethodSettings::Psiblast(mode) => ("psiblast", format!("{mode:?}").to_lowercase()),
        };
        let without = match self.without.is_empty() {
            true => "nothing".into(),
            false => Vec::from_iter(self.without.iter().map(|part| part.name())).join(","),
        };
        let size = (self.database_size).map_or("actual".into(), |size| size.to_string());
        let mut rows = vec![
            ("method", method.into()),
            ("composition", composition),
            ("without", without),
        ];
        rows.extend(scoring::describe(&self.scoring));
        rows.push(("inclusion", format!("{:?}", self.inclusion.0)));
        rows.push(("max-depth", self.depth.to_string()));
        rows.extend(recipe::describe(&self.recipe));
        rows.extend([
            ("dbsize", size),
            ("seg", yes_or_no(self.mask_query)),
            ("exhaustive", yes_or_no(self.exhaustive)),
            ("sensitivity", self.sensitivity.name().into()),
        ]);
        rows
    }

    /// As [`Self::describe`], for the settings that the search of a library uses.
    pub(crate) fn describe_for_library(&self) -> Vec<(&'static str, String)> {
        let used = ["matrix", "dbsize", "seg", "exhaustive", "sensitivity"];
        let mut rows = self.describe();
        rows.retain(|(label, _)| used.contains(label));
        rows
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
