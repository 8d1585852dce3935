//! The stored settings of a search.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::recipe::Recipe;
use super::scoring::Scoring;
use crate::units::EValue;
use crate::{settings, stats};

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

impl From<&settings::SearchSettings> for Settings {
    fn from(settings: &settings::SearchSettings) -> Self {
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
                settings::Sensitivity::Fast => Some(Sensitivity::Fast),
                settings::Sensitivity::Normal => None,
                settings::Sensitivity::High => Some(Sensitivity::High),
            },
        }
    }
}

impl From<Settings> for settings::SearchSettings {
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
                Some(Sensitivity::Fast) => settings::Sensitivity::Fast,
                None => settings::Sensitivity::Normal,
                Some(Sensitivity::High) => settings::Sensitivity::High,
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

impl From<settings::MethodSettings> for Method {
    fn from(method: settings::MethodSettings) -> Self {
        match method {
            settings::MethodSettings::Forward => Self::Forward,
            settings::MethodSettings::Psiblast(mode) => Self::Psiblast(mode.into()),
        }
    }
}

impl From<Method> for settings::MethodSettings {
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

impl From<settings::Part> for Part {
    fn from(part: settings::Part) -> Self {
        match part {
            settings::Part::Ends => Self::Ends,
            settings::Part::Composition => Self::Composition,
            settings::Part::LowComplexity => Self::LowComplexity,
            settings::Part::Neighbours => Self::Neighbours,
            settings::Part::ColumnGaps => Self::ColumnGaps,
            settings::Part::Posterior => Self::Posterior,
            settings::Part::Guard => Self::Guard,
            settings::Part::Softening => Self::Softening,
            settings::Part::Rescoring => Self::Rescoring,
            settings::Part::Tags => Self::Tags,
        }
    }
}

impl From<Part> for settings::Part {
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

impl From<&settings::SteeringLists> for Steering {
    fn from(steering: &settings::SteeringLists) -> Self {
        Self {
            include: steering.include.clone(),
            exclude: steering.exclude.clone(),
        }
    }
}

impl From<Steering> for settings::SteeringLists {
    fn from(stored: Steering) -> Self {
        Self {
            include: stored.include,
            exclude: stored.exclude,
        }
    }
}
