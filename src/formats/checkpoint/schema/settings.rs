//! The stored settings of a search.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_with::As;

use super::EValueSchema;
use super::recipe::RecipeSchema;
use super::scoring::ScoringSchema;
use crate::profile::Recipe;
use crate::settings::{
    MethodSettings, NcbiSettings, Part, SearchSettings, Sensitivity, SteeringLists,
};
use crate::stats::{CompositionMode, Scoring};
use crate::units::EValue;

#[derive(Serialize, Deserialize)]
#[serde(remote = "SearchSettings")]
pub(super) struct SettingsSchema {
    #[serde(with = "ScoringSchema")]
    scoring: Scoring,
    #[serde(with = "MethodSchema")]
    method: MethodSettings,
    #[serde(with = "As::<BTreeSet<PartSchema>>")]
    without: BTreeSet<Part>,
    #[serde(with = "RecipeSchema")]
    recipe: Recipe,
    #[serde(with = "EValueSchema")]
    inclusion: EValue,
    depth: usize,
    database_size: Option<u64>,
    search_space: Option<f64>,
    mask_query: bool,
    exhaustive: bool,
    #[serde(with = "SteeringSchema")]
    steering: SteeringLists,
    /// Absent for `normal`, and in the files of 0.1.0, which resume with `normal`.
    #[serde(default = "normal", skip_serializing_if = "is_normal")]
    #[serde(with = "SensitivitySchema")]
    sensitivity: Sensitivity,
    #[serde(skip)]
    ncbi: NcbiSettings,
}

fn normal() -> Sensitivity {
    Sensitivity::Normal
}

fn is_normal(level: &Sensitivity) -> bool {
    *level == normal()
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Sensitivity")]
enum SensitivitySchema {
    Fast,
    Normal,
    High,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "MethodSettings")]
enum MethodSchema {
    Forward,
    Psiblast(#[serde(with = "CompositionModeSchema")] CompositionMode),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "CompositionMode")]
enum CompositionModeSchema {
    Off,
    Scale,
    Conditional,
    Universal,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Part")]
enum PartSchema {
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

#[derive(Serialize, Deserialize)]
#[serde(remote = "SteeringLists")]
pub(super) struct SteeringSchema {
    include: BTreeSet<String>,
    exclude: BTreeSet<String>,
}

in_containers!(PartSchema for Part);
