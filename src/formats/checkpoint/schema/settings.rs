//! The stored settings of a search.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::matrix::{GapCosts, Karlin, Matrix};
use crate::profile::mixture::{Component, Mixture};
use crate::profile::{EntropyRule, ObservationMethod, Pseudocounts, Recipe, Subfamilies, Weights};
use crate::settings::{
    MethodSettings, NcbiSettings, Part, SearchSettings, Sensitivity, SteeringLists,
};
use crate::stats::{CompositionMode, EdgeEffect, Scoring};
use crate::units::EValue;

schema! {
    struct SearchSettings {
        scoring: Scoring,
        method: MethodSettings,
        #[serde(serialize_with = "write_parts", deserialize_with = "read_parts")]
        without: BTreeSet<Part>,
        recipe: Recipe,
        inclusion: EValue,
        depth: usize,
        database_size: Option<u64>,
        search_space: Option<f64>,
        mask_query: bool,
        exhaustive: bool,
        steering: SteeringLists,
        /// Absent for `normal`, and in the files of 0.1.0, which resume with `normal`.
        #[serde(with = "StoredSensitivity", default = "normal", skip_serializing_if = "is_normal")]
        sensitivity: Sensitivity,
        #[serde(skip)]
        ncbi: NcbiSettings,
    }

    enum MethodSettings {
        Forward,
        Psiblast(CompositionMode),
    }

    enum CompositionMode {
        Off,
        Scale,
        Conditional,
        Universal,
    }

    struct SteeringLists {
        include: BTreeSet<String>,
        exclude: BTreeSet<String>,
    }

    struct Scoring {
        matrix: Matrix,
        gaps: Option<GapCosts>,
        karlin: Karlin,
        edge: EdgeEffect,
        ungapped_edge: EdgeEffect,
    }

    /// Both tables are indexed by `ncbistdaa` code, and padded to 32 rows and columns.
    struct Matrix {
        name: String,
        scores: Vec<[i32; 32]>,
        odds: Vec<[f64; 32]>,
        background: [f64; 20],
        ungapped: Karlin,
        units_per_bit: f64,
    }

    struct GapCosts {
        open: i32,
        extend: i32,
    }

    struct Karlin {
        lambda: f64,
        k: f64,
        h: f64,
    }

    struct EdgeEffect {
        a: f64,
        beta: f64,
        alpha: f64,
        sigma: f64,
    }

    struct Recipe {
        purge: Option<f64>,
        min_block: usize,
        weights: Weights,
        #[serde(with = "StoredObservations")]
        observations: ObservationMethod,
        pseudocounts: Pseudocounts,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        exports_blend: bool,
    }

    enum Weights {
        Blocks,
        Global,
        Psic(Subfamilies),
        None,
    }

    enum Subfamilies {
        Automatic,
        Given(BTreeMap<String, String>),
    }

    enum Pseudocounts {
        Psiblast,
        Constant { count: f64 },
        Entropy(EntropyRule),
        Mdl { initial: f64 },
        OddsRatio,
        AverageScore,
        AverageOdds,
        Background { count: Option<f64> },
        Substitution { count: Option<f64> },
        PositionBased { per_residue: f64 },
        Psic { count: f64 },
        Dirichlet(Mixture),
        Blended(Mixture),
    }

    struct EntropyRule {
        initial: f64,
        scale: f64,
        exponent: f64,
    }

    struct Mixture {
        components: Vec<Component>,
    }

    struct Component {
        weight: f64,
        alphas: [f64; 20],
    }
}

// These enums are public. `schema!` would make serde's traits part of the API, so each field of
// such a type names its definition.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Sensitivity")]
enum StoredSensitivity {
    Fast,
    Normal,
    High,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "ObservationMethod")]
enum StoredObservations {
    Inverse,
    Distinct,
    Rows,
    Psic,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Part")]
enum StoredPart {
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
struct ListedPart(#[serde(with = "StoredPart")] Part);

fn write_parts<S: Serializer>(parts: &BTreeSet<Part>, to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(parts.iter().copied().map(ListedPart))
}

fn read_parts<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeSet<Part>, D::Error> {
    let listed = Vec::deserialize(from)?.into_iter();
    Ok(listed.map(|ListedPart(part)| part).collect())
}

fn normal() -> Sensitivity {
    Sensitivity::Normal
}

fn is_normal(level: &Sensitivity) -> bool {
    *level == normal()
}
