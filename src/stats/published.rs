//! The statistics that NCBI publishes for its matrices and gap costs.

use super::EdgeEffect;
use crate::matrix::{GapCosts, Karlin, Matrix};

/// The statistics of one matrix at one choice of gap costs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub gaps: Option<GapCosts>,
    pub is_default: bool,
    pub karlin: Karlin,
    pub edge: EdgeEffect,
}

/// Everything published for `matrix`: nothing, unless it is built in.
pub(super) fn entries(matrix: &Matrix) -> Vec<Entry> {
    if Matrix::builtin(&matrix.name).as_ref() != Some(matrix) {
        return Vec::new();
    }
    let lines = include_str!("published.tsv").lines();
    let rows = lines.filter_map(|line| line.strip_prefix(&matrix.name)?.strip_prefix('\t'));
    rows.map(parse).collect()
}

fn parse(row: &str) -> Entry {
    let fields: Vec<&str> = row.split('\t').collect();
    let costs = fields[0].parse().ok().zip(fields[1].parse().ok());
    let [lambda, k, h, a, beta, alpha, sigma] =
        std::array::from_fn(|at| fields[2 + at].parse().expect("a number"));
    Entry {
        gaps: costs.map(|(open, extend)| GapCosts { open, extend }),
        is_default: row.ends_with('*'),
        karlin: Karlin { lambda, k, h },
        edge: EdgeEffect {
            a,
            beta,
            alpha,
            sigma,
        },
    }
}
