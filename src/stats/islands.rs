//! Gapped statistics by simulation: the island method of Altschul et al. (2001).
//!
//! In the Smith-Waterman table of two random sequences, the cells whose best paths start at the
//! same cell form an island. High peaks of islands are geometrically distributed with the lambda
//! of local alignment, and their density gives K.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::EdgeEffect;
use crate::alphabet::{BACKGROUND, Residue};
use crate::matrix::{GapCosts, Karlin, Matrix};

/// The length of the random sequences, and the number of pairs of them.
const SIDE: usize = 10_000;
const TABLES: u64 = 6;
/// Only the highest peaks are fitted, as low ones overstate lambda. This many give it to 1%.
const FITTED: usize = 10_000;
const FEWEST_FITTED: usize = 500;
/// Peaks below this many nats, at the ungapped scale, are not recorded.
const FLOOR: f64 = 7.0;
/// A peak above this many shows scores that grow with length. NCBI's cheapest gaps reach about 25.
const CEILING: f64 = 50.0;
/// A lambda below this fraction of the ungapped one is too near that linear phase to be trusted.
const LEAST_LAMBDA: f64 = 0.58;

/// A cell of the table: its score in the high half, and where its path starts in the low half.
/// One comparison then finds the better path and carries its start along.
type Cell = i64;

const fn points(score: i32) -> Cell {
    (score as Cell) << 32
}

const fn start(row: usize, column: usize) -> Cell {
    (row << 16 | column) as Cell
}

/// The highest score of an island.
#[derive(Clone, Copy)]
struct IslandScore {
    score: i32,
    /// The length, in each sequence, of the alignment that reaches this score.
    lengths: [usize; 2],
}

/// The statistics of local alignment, unless these costs leave it no local regime. They are the
/// same on every run.
pub(super) fn simulate(
    matrix: &Matrix,
    gaps: GapCosts,
    ungapped: EdgeEffect,
) -> Option<(Karlin, EdgeEffect)> {
    let tables = (0..TABLES).map(|seed| peaks(matrix, gaps, seed));
    let mut peaks = tables.collect::<Option<Vec<_>>>()?.concat();
    peaks.sort_by_key(|peak| -peak.score);
    let cutoff = peaks.get(FITTED).or(peaks.last())?.score;
    peaks.retain(|peak| peak.score >= cutoff);

    // If all scores share a factor, so do the peaks, and the geometric law steps by it.
    let highest_excess = (peaks[0].score - cutoff).max(1);
    let divides_all = |step: &i32| peaks.iter().all(|peak| (peak.score - cutoff) % step == 0);
    let step = f64::from((1..=highest_excess).rfind(divides_all)?);
    let excess = mean(&peaks, |peak| f64::from(peak.score - cutoff));
    let lambda = (step / excess).ln_1p() / step;
    if peaks.len() < FEWEST_FITTED || lambda < LEAST_LAMBDA * matrix.ungapped.lambda {
        return None;
    }
    // Gaps can only raise scores, so a lambda above the ungapped one is sampling error.
    let lambda = lambda.min(matrix.ungapped.lambda);
    let cells = (SIDE * SIDE) as f64 * TABLES as f64;
    let k = peaks.len() as f64 * (lambda * f64::from(cutoff)).exp() / cells;
    let edge = edge_effect(&peaks, ungapped);
    let h = lambda / edge.a;
    Some((Karlin { lambda, k, h }, edge))
}

/// Lines fitted to the lengths of alignments, and to their spread, against their scores.
fn edge_effect(peaks: &[IslandScore], ungapped: EdgeEffect) -> EdgeEffect {
    let mean_score = mean(peaks, |peak| f64::from(peak.score));
    let centred = |peak: &IslandScore| f64::from(peak.score) - mean_score;
    let variance = mean(peaks, |peak| centred(peak).powi(2));
    let slope = |of: &dyn Fn(&IslandScore) -> f64| mean(peaks, |p| centred(p) * of(p)) / variance;

    let length = |peak: &IslandScore| (peak.lengths[0] + peak.lengths[1]) as f64 / 2.0;
    let a = slope(&length).max(ungapped.a);
    let beta = mean(peaks, length) - a * mean_score;
    let residuals = |peak: &IslandScore| {
        peak.lengths
            .map(|l| l as f64 - a * f64::from(peak.score) - beta)
    };
    let alpha = slope(&|peak| residuals(peak).iter().map(|r| r * r / 2.0).sum());
    let sigma = slope(&|peak| residuals(peak).iter().product());
    EdgeEffect {
        a,
        beta,
        alpha: alpha.max(ungapped.alpha),
        sigma: sigma.max(ungapped.sigma),
    }
}

fn mean(peaks: &[IslandScore], of: impl Fn(&IslandScore) -> f64) -> f64 {
    peaks.iter().map(of).sum::<f64>() / peaks.len() as f64
}

/// A shuffle of exactly the background's composition. Drawn letter by letter, the composition
/// would vary enough to move lambda.
fn random_sequence(random: &mut ChaCha8Rng) -> Vec<Residue> {
    let mut sequence = Vec::new();
    let mut share = 0.0;
    for (letter, p) in Residue::amino_acids().zip(BACKGROUND) {
        share += p;
        sequence.resize((share * SIDE as f64).round() as usize, letter);
    }
    sequence.shuffle(random);
    sequence
}

/// The peaks above the floor in one table, unless one passes the ceiling.
fn peaks(matrix: &Matrix, gaps: GapCosts, seed: u64) -> Option<Vec<IslandScore>> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let [down, across] = [(); 2].map(|()| random_sequence(&mut random));
    let [floor, ceiling] =
        [FLOOR, CEILING].map(|nats| points((nats / matrix.ungapped.lambda) as i32));
    let (open, extend) = (points(gaps.open + gaps.extend), points(gaps.extend));

    let mut islands: BTreeMap<u32, IslandScore> = BTreeMap::new();
    let mut high = Vec::new();
    // For each column, the best path to the row above, and the best to this row that ends in a gap.
    let mut above: Vec<(Cell, Cell)> = (1..=SIDE).map(|j| (start(0, j), -open)).collect();
    for (row, letter) in (1..).zip(&down) {
        let scores = matrix.scores[letter.index()].map(points);
        let (mut diagonal, mut fresh, mut sideways) = (start(row - 1, 0), start(row, 0), -open);
        for ((best, downward), letter) in above.iter_mut().zip(&across) {
            fresh += start(0, 1);
            let paired = diagonal + scores[letter.index()];
            let direct = paired.max(*downward).max(fresh);
            diagonal = std::mem::replace(best, direct.max(sideways));
            *downward = (*downward - extend).max(*best - open);
            sideways = (sideways - extend).max(direct - open);
            if paired >= floor && paired == *best {
                high.push((paired, fresh));
            }
        }
        for (cell, place) in high.drain(..) {
            if cell > ceiling {
                return None;
            }
            let length = |shift: u32| usize::from((place >> shift) as u16 - (cell >> shift) as u16);
            let here = IslandScore {
                score: (cell >> 32) as i32,
                lengths: [length(16), length(0)],
            };
            let peak = islands.entry(cell as u32).or_insert(here);
            if here.score > peak.score {
                *peak = here;
            }
        }
    }
    Some(islands.into_values().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::Scoring;

    fn blosum62(open: i32, extend: i32) -> Option<(Karlin, EdgeEffect)> {
        let scoring = Scoring::default();
        simulate(
            &scoring.matrix,
            GapCosts { open, extend },
            scoring.ungapped_edge,
        )
    }

    #[test]
    fn blosum62_11_1_comes_out_as_published() {
        let (karlin, edge) = blosum62(11, 1).unwrap();
        assert!((karlin.lambda / 0.267 - 1.0).abs() < 0.03, "{karlin:?}");
        assert!((karlin.k / 0.041 - 1.0).abs() < 0.25, "{karlin:?}");
        assert!((edge.a / 1.9 - 1.0).abs() < 0.15, "{edge:?}");
    }

    #[test]
    fn cheap_gaps_have_no_local_regime() {
        assert_eq!(blosum62(3, 1), None);
    }
}
