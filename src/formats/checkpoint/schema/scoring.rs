//! The stored matrix, gap costs and statistics.

use serde::{Deserialize, Serialize};

use crate::{matrix, stats};

#[derive(Serialize, Deserialize)]
pub(super) struct Scoring {
    matrix: Matrix,
    gaps: Option<GapCosts>,
    karlin: Karlin,
    edge: EdgeEffect,
    ungapped_edge: EdgeEffect,
}

impl From<&stats::Scoring> for Scoring {
    fn from(scoring: &stats::Scoring) -> Self {
        Self {
            matrix: (&scoring.matrix).into(),
            gaps: scoring.gaps.map(Into::into),
            karlin: scoring.karlin.into(),
            edge: scoring.edge.into(),
            ungapped_edge: scoring.ungapped_edge.into(),
        }
    }
}

impl From<Scoring> for stats::Scoring {
    fn from(stored: Scoring) -> Self {
        Self {
            matrix: stored.matrix.into(),
            gaps: stored.gaps.map(Into::into),
            karlin: stored.karlin.into(),
            edge: stored.edge.into(),
            ungapped_edge: stored.ungapped_edge.into(),
        }
    }
}

/// Both tables are indexed by `ncbistdaa` code, and padded to 32 rows and columns.
#[derive(Serialize, Deserialize)]
struct Matrix {
    name: String,
    scores: Vec<[i32; 32]>,
    odds: Vec<[f64; 32]>,
    background: [f64; 20],
    ungapped: Karlin,
    units_per_bit: f64,
}

impl From<&matrix::Matrix> for Matrix {
    fn from(matrix: &matrix::Matrix) -> Self {
        Self {
            name: matrix.name.clone(),
            scores: matrix.scores.clone(),
            odds: matrix.odds.clone(),
            background: matrix.background,
            ungapped: matrix.ungapped.into(),
            units_per_bit: matrix.units_per_bit,
        }
    }
}

impl From<Matrix> for matrix::Matrix {
    fn from(stored: Matrix) -> Self {
        Self {
            name: stored.name,
            scores: stored.scores,
            odds: stored.odds,
            background: stored.background,
            ungapped: stored.ungapped.into(),
            units_per_bit: stored.units_per_bit,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct GapCosts {
    open: i32,
    extend: i32,
}

impl From<matrix::GapCosts> for GapCosts {
    fn from(gaps: matrix::GapCosts) -> Self {
        Self {
            open: gaps.open,
            extend: gaps.extend,
        }
    }
}

impl From<GapCosts> for matrix::GapCosts {
    fn from(stored: GapCosts) -> Self {
        Self {
            open: stored.open,
            extend: stored.extend,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Karlin {
    lambda: f64,
    k: f64,
    h: f64,
}

impl From<matrix::Karlin> for Karlin {
    fn from(karlin: matrix::Karlin) -> Self {
        Self {
            lambda: karlin.lambda,
            k: karlin.k,
            h: karlin.h,
        }
    }
}

impl From<Karlin> for matrix::Karlin {
    fn from(stored: Karlin) -> Self {
        Self {
            lambda: stored.lambda,
            k: stored.k,
            h: stored.h,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct EdgeEffect {
    a: f64,
    beta: f64,
    alpha: f64,
    sigma: f64,
}

impl From<stats::EdgeEffect> for EdgeEffect {
    fn from(edge: stats::EdgeEffect) -> Self {
        Self {
            a: edge.a,
            beta: edge.beta,
            alpha: edge.alpha,
            sigma: edge.sigma,
        }
    }
}

impl From<EdgeEffect> for stats::EdgeEffect {
    fn from(stored: EdgeEffect) -> Self {
        Self {
            a: stored.a,
            beta: stored.beta,
            alpha: stored.alpha,
            sigma: stored.sigma,
        }
    }
}
