//! What shapes a search.

mod description;
mod options;
mod plan;
mod recipe;
mod scoring;
mod steering;

use std::collections::BTreeSet;

pub use self::options::{Composition, Method};
pub(crate) use self::options::{Options, Resolver, positive, refuse_for_library};
pub(crate) use self::plan::{Plan, Reporting, RoundLimit};
pub(crate) use self::recipe::{CountingOptions, RecipeOptions};
pub use self::recipe::{ObservationMethod, PseudocountMethod, WeightMethod};
pub(crate) use self::scoring::ScoringOptions;
pub(crate) use self::steering::{SteeringChange, SteeringLists, ordinals_of};
use crate::choice::choice;
use crate::db::Database;
use crate::profile::Recipe;
use crate::stats::{CompositionMode, Scoring, SearchSize};
use crate::units::{Bits, EValue};

/// Everything that a round's result depends on, besides the profile and the database.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SearchSettings {
    pub scoring: Scoring,
    pub method: MethodSettings,
    /// The parts of [`MethodSettings::Forward`] that are switched off.
    pub without: BTreeSet<Part>,
    pub recipe: Recipe,
    /// Hits below this enter the next profile.
    pub inclusion: EValue,
    /// The most hits that one profile is built from.
    pub depth: usize,
    /// Residues that E-values assume, in place of the database's own count.
    pub database_size: Option<u64>,
    /// A fixed search space for [`MethodSettings::Psiblast`], in place of the finite-size correction.
    pub search_space: Option<f64>,
    /// The final X-drop of [`MethodSettings::Psiblast`].
    pub x_drop: Bits,
    /// Whether SEG hides the query's low-complexity regions.
    pub mask_query: bool,
    /// Further positions of the query that are hidden. Under a profile, mode 0 sees them again.
    pub masked_positions: Vec<usize>,
    /// Whether every filter is off.
    pub exhaustive: bool,
    pub sensitivity: Sensitivity,
    pub steering: SteeringLists,
    /// For [`MethodSettings::Psiblast`], which aligns every hit that it ranks.
    pub hit_filters: HitFilters,
}

impl SearchSettings {
    /// A round's summary counts the hits up to this.
    pub(crate) const COUNTED: EValue = EValue(10.0);

    /// The default threshold of inclusion, which is psiblast's.
    pub(crate) const INCLUSION: EValue = EValue(0.002);

    /// The defaults that go with a method.
    pub(crate) fn new(scoring: Scoring, method: MethodSettings) -> Self {
        let depth = match method {
            MethodSettings::Forward => 5000,
            MethodSettings::Psiblast(_) => 1050,
        };
        Self {
            scoring,
            method,
            without: BTreeSet::new(),
            recipe: method.default_recipe(),
            inclusion: Self::INCLUSION,
            depth,
            database_size: None,
            search_space: None,
            x_drop: Bits(25.0),
            mask_query: false,
            masked_positions: Vec::new(),
            exhaustive: false,
            sensitivity: Sensitivity::Normal,
            steering: SteeringLists::default(),
            hit_filters: HitFilters::default(),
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

    /// What is left of them when the profile that they have built goes on to search a library.
    pub(crate) fn for_library(&self) -> Self {
        Self {
            recipe: self.recipe.clone(),
            mask_query: self.mask_query,
            exhaustive: self.exhaustive,
            sensitivity: self.sensitivity,
            ..Self::new(self.scoring.clone(), MethodSettings::Forward)
        }
    }

    /// Alignments up to this are found whatever the report shows.
    pub(crate) fn least_cutoff(&self) -> EValue {
        EValue(self.inclusion.0.max(Self::COUNTED.0))
    }

    /// NCBI's correction for composition. The Forward method has its own, and so none.
    pub(crate) fn composition_mode(&self) -> Option<CompositionMode> {
        match self.method {
            MethodSettings::Forward => None,
            MethodSettings::Psiblast(mode) => Some(mode),
        }
    }
}

/// The final scorer, with the way of choosing hits that goes with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MethodSettings {
    /// The sum over alignments.
    Forward,
    /// The best alignment, with NCBI's statistics. The profile takes the best hits.
    Psiblast(CompositionMode),
}

impl MethodSettings {
    /// The recipe that suits this scorer best.
    pub(crate) fn default_recipe(self) -> Recipe {
        match self {
            Self::Forward => Recipe::sensitive(),
            Self::Psiblast(_) => Recipe::psiblast(),
        }
    }
}

choice! {
    /// How hard the filters look for a large database's weak hits.
    pub enum Sensitivity {
        /// The quickest, and loses the most weak hits
        Fast = "fast",
        /// Quick, and loses few weak hits
        Normal = "normal",
        /// Compares the profile with every position of the database, which takes several times as long
        High = "high",
    }
}

choice! {
    /// A part of the Forward method that can be switched off.
    pub enum Part {
        /// The higher scores of alignments that reach the ends of either sequence
        Ends = "ends",
        /// The correction for the target's local composition
        Composition = "composition",
        /// The correction for the profile's own biased stretches
        LowComplexity = "low-complexity",
        /// The correction for what a residue's neighbours predict of it
        Neighbours = "neighbours",
        /// Gaps that open more readily where the alignment's rows have theirs
        ColumnGaps = "column-gaps",
        /// No longer a part, so this changes nothing
        Posterior = "posterior",
        /// Letting a weak hit into a profile only where many better ones align
        Guard = "guard",
        /// No longer a part, so this changes nothing
        Softening = "softening",
        /// Scoring the weak hits again, once a round's new hits are in the profile
        Rescoring = "rescoring",
        /// Hiding the query's expression tags and linkers
        Tags = "tags",
    }
}

/// Which alignments a round drops, whatever their E-values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct HitFilters {
    /// The fewest query positions that an alignment must span.
    pub least_span: usize,
    /// An alignment is dropped once this many others dominate it. 0 drops none.
    pub culling_limit: usize,
    /// Whether an alignment is dropped if a better one of its target spans its part of the query.
    pub best_per_target: bool,
}
