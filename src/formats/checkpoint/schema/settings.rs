//! The stored settings of a search.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::recipe::Recipe;
use super::scoring::Scoring;
use crate::units::EValue;
use crate::{search, stats};

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    scoring: Scoring,
    method: Method,
    without: BTreeSet<Part>,
    recipe: Recipe,
    inclusion: f64,
    depth: usize,
    database_size: Option<u64>,
    search_space: Option<f64>,
    mask_query: bool,
    exhaustive: bool,
    steering: Steering,
    /// Absent for `normal`, and in the files of 0.1.0, which resume with that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sensitivity: Option<Sensitivity>,
}

#[derive(Serialize, Deserialize)]
enum Sensitivity {
    Fast,
    High,
}

impl From<&search::Settings> for Settings {
    fn from(settings: &search::Settings) -> Self {
        Self {
            scoring: (&settings.scoring).into(),
            method: settings.method.into(),
            without: settings.without.iter().copied().map(Into::into).collect(),
            recipe: (&settings.recipe).into(),
            inclusion: settings.inclusion.0,
            depth: settings.depth,
            database_size: settings.database_size,
            search_space: settings.search_space,
            mask_query: settings.mask_query,
            exhaustive: settings.exhaustive,
            steering: (&settings.steering).into(),
            sensitivity: match settings.sensitivity {
                search::Sensitivity::Fast => Some(Sensitivity::Fast),
                search::Sensitivity::Normal => None,
                search::Sensitivity::High => Some(Sensitivity::High),
            },
        }
    }
}

impl From<Settings> for search::Settings {
    fn from(stored: Settings) -> Self {
        Self {
            without: stored.without.into_iter().map(Into::into).collect(),
            recipe: stored.recipe.into(),
            inclusion: EValue(stored.inclusion),
            depth: stored.depth,
            database_size: stored.database_size,
            search_space: stored.search_space,
            mask_query: stored.mask_query,
            exhaustive: stored.exhaustive,
            steering: stored.steering.into(),
            sensitivity: match stored.sensitivity {
                Some(Sensitivity::Fast) => search::Sensitivity::Fast,
                None => search::Sensitivity::Normal,
                Some(Sensitivity::High) => search::Sensitivity::High,
            },
            // The rest is set only by NCBI's front ends, which write none of these checkpoints.
            ..Self::new(stored.scoring.into(), stored.method.into())
        }
    }
}

#[derive(Serialize, Deserialize)]
enum Method {
    Forward,
    Psiblast(CompositionMode),
}

impl From<search::Method> for Method {
    fn from(method: search::Method) -> Self {
        match method {
            search::Method::Forward => Self::Forward,
            search::Method::Psiblast(mode) => Self::Psiblast(mode.into()),
        }
    }
}

impl From<Method> for search::Method {
    fn from(stored: Method) -> Self {
        match stored {
            Method::Forward => Self::Forward,
            Method::Psiblast(mode) => Self::Psiblast(mode.into()),
        }
    }
}

#[derive(Serialize, Deserialize)]
enum CompositionMode {
    Off,
    Scale,
    Conditional,
    Universal,
}

impl From<stats::CompositionMode> for CompositionMode {
    fn from(mode: stats::CompositionMode) -> Self {
        match mode {
            stats::CompositionMode::Off => Self::Off,
            stats::CompositionMode::Scale => Self::Scale,
            stats::CompositionMode::Conditional => Self::Conditional,
            stats::CompositionMode::Universal => Self::Universal,
        }
    }
}

impl From<CompositionMode> for stats::CompositionMode {
    fn from(stored: CompositionMode) -> Self {
        match stored {
            CompositionMode::Off => Self::Off,
            CompositionMode::Scale => Self::Scale,
            CompositionMode::Conditional => Self::Conditional,
            CompositionMode::Universal => Self::Universal,
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Part {
    Ends,
    Composition,
    LowComplexity,
    Neighbours,
    ColumnGaps,
    Posterior,
    Guard,
    Softening,
    Rescoring,
    Tags,
}

impl From<search::Part> for Part {
    fn from(part: search::Part) -> Self {
        match part {
            search::Part::Ends => Self::Ends,
            search::Part::Composition => Self::Composition,
            search::Part::LowComplexity => Self::LowComplexity,
            search::Part::Neighbours => Self::Neighbours,
            search::Part::ColumnGaps => Self::ColumnGaps,
            search::Part::Posterior => Self::Posterior,
            search::Part::Guard => Self::Guard,
            search::Part::Softening => Self::Softening,
            search::Part::Rescoring => Self::Rescoring,
            search::Part::Tags => Self::Tags,
        }
    }
}

impl From<Part> for search::Part {
    fn from(stored: Part) -> Self {
        match stored {
            Part::Ends => Self::Ends,
            Part::Composition => Self::Composition,
            Part::LowComplexity => Self::LowComplexity,
            Part::Neighbours => Self::Neighbours,
            Part::ColumnGaps => Self::ColumnGaps,
            Part::Posterior => Self::Posterior,
            Part::Guard => Self::Guard,
            Part::Softening => Self::Softening,
            Part::Rescoring => Self::Rescoring,
            Part::Tags => Self::Tags,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Steering {
    include: BTreeSet<String>,
    exclude: BTreeSet<String>,
}

impl From<&search::Steering> for Steering {
    fn from(steering: &search::Steering) -> Self {
        Self {
            include: steering.include.clone(),
            exclude: steering.exclude.clone(),
        }
    }
}

impl From<Steering> for search::Steering {
    fn from(stored: Steering) -> Self {
        Self {
            include: stored.include,
            exclude: stored.exclude,
        }
    }
}
