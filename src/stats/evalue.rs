//! E-values of best local alignments, for sequences of finite length.

use std::f64::consts::{PI, SQRT_2};

use super::{EdgeEffect, Scoring};
use crate::matrix::Karlin;
use crate::units::EValue;

/// How much is searched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SearchSize {
    pub residues: u64,
    pub sequences: u64,
    /// A search space to use as it is, whatever the lengths.
    pub fixed: Option<f64>,
}

/// The search space after the classic edge correction. Reports print it; E-values do not use it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SearchSpace {
    /// What is taken off the length of the query and of every target.
    pub length_adjustment: u64,
    pub effective: f64,
}

/// Solves l = (a / λ) ln(K (m - l) (N - l n)) + β (Altschul et al. 2001), rounding down.
pub(crate) fn search_space(scoring: &Scoring, query_len: usize, size: SearchSize) -> SearchSpace {
    let Karlin { lambda, k, .. } = scoring.karlin;
    let (query, residues) = (query_len as f64, size.residues as f64);
    let space = |l: f64| (query - l) * (residues - l * size.sequences as f64).max(1.0);
    let fits = |l: f64| {
        let starts = k * space(l);
        starts >= query.max(residues)
            && l <= scoring.edge.a / lambda * starts.ln() + scoring.edge.beta
    };
    let length_adjustment = (1..query_len).take_while(|&l| fits(l as f64)).count() as u64;
    SearchSpace {
        length_adjustment,
        effective: size.fixed.unwrap_or(space(length_adjustment as f64)),
    }
}

/// The finite-size correction of Park et al. (2012) for one query: an alignment's length is taken
/// as normal, and the search space is the expected room left for it to start in.
#[derive(Clone, Debug)]
pub(super) struct FiniteSize {
    pub karlin: Karlin,
    edge: EdgeEffect,
    ungapped: EdgeEffect,
    /// The score at which the gapped lines of mean and variance meet the ungapped ones.
    meeting: f64,
    query_len: f64,
    size: SearchSize,
}

impl FiniteSize {
    pub(super) fn new(
        karlin: Karlin,
        scoring: &Scoring,
        query_len: usize,
        size: SearchSize,
    ) -> Self {
        // Alignments that score less than twice the cheapest gap hardly ever have one.
        let meeting = scoring.gaps.map_or(0, |gaps| 2 * (gaps.open + gaps.extend));
        Self {
            karlin,
            edge: scoring.edge,
            ungapped: scoring.ungapped_edge,
            meeting: meeting.into(),
            query_len: query_len as f64,
            size,
        }
    }

    pub(super) fn evalue(&self, score: f64, target_len: usize) -> EValue {
        let space = self.size.fixed.unwrap_or_else(|| {
            let target_len = target_len.max(1) as f64;
            self.pair_space(score, target_len) * self.size.residues as f64 / target_len
        });
        EValue(space * self.karlin.k * (-self.karlin.lambda * score).exp())
    }

    fn pair_space(&self, score: f64, target_len: f64) -> f64 {
        let (edge, ungapped) = (self.edge, self.ungapped);
        let line = |slope: f64, ungapped: f64| slope * score + self.meeting * (ungapped - slope);
        let floored = |slope| line(slope, ungapped.alpha).max(2.0 * slope / self.karlin.lambda);
        let deviation = floored(edge.alpha).sqrt();
        let [(query_room, query_fits), (target_room, target_fits)] = [self.query_len, target_len]
            .map(|length| {
                let z = (length - line(edge.a, ungapped.a)) / deviation;
                let fits = 0.5 * libm::erfc(-z / SQRT_2);
                let density = (-0.5 * z * z).exp() / (2.0 * PI).sqrt();
                (deviation * (z * fits + density), fits)
            });
        query_room * target_room + floored(edge.sigma) * query_fits * target_fits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn size(residues: u64, sequences: u64, fixed: Option<f64>) -> SearchSize {
        SearchSize {
            residues,
            sequences,
            fixed,
        }
    }

    #[test]
    fn the_search_space_is_what_psiblast_prints() {
        let space = |query, size| search_space(&Scoring::default(), query, size).effective;
        assert_eq!(space(331, size(8_832_322, 20_502, None)), 1_589_788_358.0);
        assert_eq!(space(80, size(80, 1, None)), 5184.0);
    }

    #[test]
    fn a_fixed_space_ignores_the_lengths() {
        let scoring = Scoring::default();
        let statistics = FiniteSize::new(scoring.karlin, &scoring, 30, size(10, 1, Some(1e9)));
        let expected = 1e9 * 0.041 * (-0.267f64 * 80.0).exp();
        for target_len in [10, 10_000] {
            assert!((statistics.evalue(80.0, target_len).0 / expected - 1.0).abs() < 1e-12);
        }
    }
}
