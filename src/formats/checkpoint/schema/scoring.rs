//! The stored matrix, gap costs and statistics.

use serde::{Deserialize, Serialize};
use serde_with::As;

use crate::matrix::{GapCosts, Karlin, Matrix};
use crate::stats::{EdgeEffect, Scoring};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Scoring")]
pub(super) struct ScoringSchema {
    #[serde(with = "MatrixSchema")]
    matrix: Matrix,
    #[serde(with = "As::<Option<GapCostsSchema>>")]
    gaps: Option<GapCosts>,
    #[serde(with = "KarlinSchema")]
    karlin: Karlin,
    #[serde(with = "EdgeEffectSchema")]
    edge: EdgeEffect,
    #[serde(with = "EdgeEffectSchema")]
    ungapped_edge: EdgeEffect,
}

/// Both tables are indexed by `ncbistdaa` code, and padded to 32 rows and columns.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Matrix")]
struct MatrixSchema {
    name: String,
    scores: Vec<[i32; 32]>,
    odds: Vec<[f64; 32]>,
    background: [f64; 20],
    #[serde(with = "KarlinSchema")]
    ungapped: Karlin,
    units_per_bit: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "GapCosts")]
struct GapCostsSchema {
    open: i32,
    extend: i32,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Karlin")]
struct KarlinSchema {
    lambda: f64,
    k: f64,
    h: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "EdgeEffect")]
struct EdgeEffectSchema {
    a: f64,
    beta: f64,
    alpha: f64,
    sigma: f64,
}

in_containers!(GapCostsSchema for GapCosts);
