//! A scoring system and its statistics.

use super::edge::{EdgeEffect, ungapped_edge};
use super::{islands, published};
use crate::error::{Error, Result};
use crate::matrix::{GapCosts, Karlin, Matrix};

/// A matrix, gap costs, and the statistics of their local alignments.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scoring {
    pub matrix: Matrix,
    /// `None` forbids gaps.
    pub gaps: Option<GapCosts>,
    /// The parameters for these gap costs, or the ungapped ones if gaps are forbidden.
    pub karlin: Karlin,
    /// The edge effect for these gap costs, or the ungapped one if gaps are forbidden.
    pub edge: EdgeEffect,
    pub ungapped_edge: EdgeEffect,
}

impl Scoring {
    /// Takes NCBI's statistics where it publishes them. Others take a second to simulate.
    pub(crate) fn new(matrix: Matrix, gaps: Option<GapCosts>) -> Result<Self> {
        let entries = published::entries(&matrix);
        let published = |gaps| entries.iter().find(|entry| entry.gaps == gaps);
        let ungapped_edge = published(None).map_or_else(|| ungapped_edge(&matrix), |e| e.edge);
        let (karlin, edge) = match (gaps, published(gaps)) {
            (None, _) => (matrix.ungapped, ungapped_edge),
            (Some(_), Some(entry)) => (entry.karlin, entry.edge),
            (Some(costs), None) => simulated(&matrix, costs, ungapped_edge)?,
        };
        Ok(Self {
            matrix,
            gaps,
            karlin,
            edge,
            ungapped_edge,
        })
    }

    /// The gapped statistics of a PSSM: the matrix's lambda, and K changed as the ungapped K is.
    pub(crate) fn of_pssm(&self, ungapped: Karlin) -> Karlin {
        Karlin {
            k: self.karlin.k * ungapped.k / self.matrix.ungapped.k,
            ..self.karlin
        }
    }

    /// BLAST's default costs for a built-in matrix; else BLOSUM62's, at the matrix's scale.
    pub(crate) fn default_gaps(matrix: &Matrix) -> GapCosts {
        let mut entries = published::entries(matrix).into_iter();
        let default = entries.find(|entry| entry.is_default).and_then(|e| e.gaps);
        default.unwrap_or_else(|| {
            let scale = 0.3176 / matrix.ungapped.lambda;
            // Too cheap an extension ends the local regime, so it is mostly rounded up.
            GapCosts {
                open: (11.0 * scale).round() as i32,
                extend: (scale - 0.2).ceil().max(1.0) as i32,
            }
        })
    }

    /// The gap costs that NCBI's programs allow with `matrix`.
    #[cfg(feature = "cli")]
    pub(crate) fn published_gaps(matrix: &Matrix) -> Vec<GapCosts> {
        let entries = published::entries(matrix);
        entries.iter().filter_map(|entry| entry.gaps).collect()
    }
}

impl Default for Scoring {
    /// BLOSUM62 with gap costs 11 and 1.
    fn default() -> Self {
        let matrix = Matrix::blosum62();
        let gaps = Self::default_gaps(&matrix);
        Self::new(matrix, Some(gaps)).expect("published statistics")
    }
}

fn simulated(
    matrix: &Matrix,
    gaps: GapCosts,
    ungapped: EdgeEffect,
) -> Result<(Karlin, EdgeEffect)> {
    /// Keeps a gap within 16 bits at the fine scale of composition correction.
    const DEAREST: i32 = 500;
    let GapCosts { open, extend } = gaps;
    if !(0..=DEAREST).contains(&open) || !(1..=DEAREST).contains(&extend) {
        return Err(Error::usage(format!(
            "gap costs are positive: 0 to {DEAREST} to open and 1 to {DEAREST} to extend, \
             not {open} and {extend}"
        )));
    }
    islands::simulate(matrix, gaps, ungapped).ok_or_else(|| {
        Error::usage(format!(
            "gap costs {open} and {extend} are too cheap for {}: chance alignments grow with the \
             sequences, so E-values would mean nothing; raise the costs",
            matrix.name
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::BUILTIN_NAMES;

    #[test]
    fn the_default_is_blasts() {
        let scoring = Scoring::default();
        let gaps = scoring.gaps.unwrap();
        assert_eq!((gaps.open, gaps.extend), (11, 1));
        assert_eq!((scoring.karlin.lambda, scoring.karlin.k), (0.267, 0.041));
    }

    #[test]
    fn computed_ungapped_statistics_are_the_published_ones() {
        for name in BUILTIN_NAMES {
            let matrix = Matrix::builtin(name).unwrap();
            let ncbi = published::entries(&matrix)[0];
            let edge = ungapped_edge(&matrix);
            for (ours, theirs) in [
                (matrix.ungapped.lambda, ncbi.karlin.lambda),
                (matrix.ungapped.k, ncbi.karlin.k),
                (matrix.ungapped.h, ncbi.karlin.h),
                (edge.a, ncbi.edge.a),
                (edge.alpha, ncbi.edge.alpha),
            ] {
                assert!((ours / theirs - 1.0).abs() < 0.04, "{name} {ours} {theirs}");
            }
        }
    }
}
