//! The kernels as a textbook writes them: whole matrices, one cell at a time.

use super::cases::{END_BONUS, EXTENSION, GAPS};
use crate::align::extend::DEAD;
use crate::align::local::BestCell;
use crate::align::{Alignment, Point, Position, Step};
use crate::alphabet::Residue;
use crate::matrix::{GapCosts, ScoreRow};

/// The best segment of whole pairs, counted from the target's end, that stops at every other pair
/// or at the profile's end.
pub(super) fn ungapped(scores: &[ScoreRow], target: &[Residue]) -> i32 {
    let (mut row, mut best) = (vec![0; scores.len() + 1], 0);
    for (pairs_left, pair) in target.rchunks_exact(2).enumerate().rev() {
        for column in (0..scores.len() - 1).rev() {
            let gain = scores[column][pair[0].index()] + scores[column + 1][pair[1].index()];
            row[column + 2] = (row[column] + gain).max(0);
            if pairs_left % 2 == 0 || column + 4 > scores.len() {
                best = best.max(row[column + 2]);
            }
        }
    }
    best
}

/// Gotoh 1982.
pub(super) fn smith_waterman(
    scores: &[ScoreRow],
    target: &[Residue],
    gaps: GapCosts,
) -> Option<BestCell> {
    let mut cells = vec![vec![0; scores.len() + 1]; target.len() + 1];
    let mut insertions = vec![DEAD; scores.len() + 1];
    let mut best: Option<BestCell> = None;
    for j in 1..=target.len() {
        let mut deletion = DEAD;
        for i in 1..=scores.len() {
            insertions[i] = insertions[i].max(cells[j - 1][i] - gaps.open) - gaps.extend;
            deletion = deletion.max(cells[j][i - 1] - gaps.open) - gaps.extend;
            let matched = cells[j - 1][i - 1] + scores[i - 1][target[j - 1].index()];
            cells[j][i] = matched.max(insertions[i]).max(deletion).max(0);
            if cells[j][i] > best.map_or(0, |peak| peak.score) {
                best = Some(BestCell {
                    score: cells[j][i],
                    end: Point {
                        query: i - 1,
                        target: j - 1,
                    },
                });
            }
        }
    }
    best
}

/// The best score gained after the first pair.
fn extension_one_way(scores: &[ScoreRow], target: &[Residue], x_drop: i32) -> i32 {
    let mut cells = vec![vec![DEAD; scores.len()]; target.len()];
    let mut insertions = vec![DEAD; scores.len()];
    let mut best = 0;
    for j in 0..target.len() {
        let (floor, mut deletion) = (best - x_drop, DEAD);
        for i in 0..scores.len() {
            let mut score = if (i, j) == (0, 0) { 0 } else { DEAD };
            if i > 0 && j > 0 {
                score = cells[j - 1][i - 1] + scores[i][target[j].index()];
            }
            if j > 0 {
                insertions[i] = insertions[i].max(cells[j - 1][i] - GAPS.open) - GAPS.extend;
            }
            if i > 0 {
                deletion = deletion.max(cells[j][i - 1] - GAPS.open) - GAPS.extend;
            }
            score = score.max(insertions[i]).max(deletion);
            cells[j][i] = if score < floor { DEAD } else { score };
            best = best.max(score);
        }
    }
    best
}

pub(super) fn extension(scores: &[ScoreRow], target: &[Residue], seed: Point, x_drop: i32) -> i32 {
    let left_scores: Vec<_> = scores[..=seed.query].iter().rev().copied().collect();
    let left_target: Vec<_> = target[..=seed.target].iter().rev().copied().collect();
    extension_one_way(&left_scores, &left_target, x_drop)
        + scores[seed.query][target[seed.target].index()]
        + extension_one_way(&scores[seed.query..], &target[seed.target..], x_drop)
}

pub(super) fn rescore(scores: &[ScoreRow], target: &[Residue], alignment: &Alignment) -> i32 {
    let pairs: i32 = alignment
        .matches()
        .map(|at| scores[at.query][target[at.target].index()])
        .sum();
    let gaps = alignment
        .runs
        .iter()
        .filter(|(step, _)| *step != Step::Match);
    pairs
        - gaps
            .map(|&(_, length)| GAPS.open + length as i32 * GAPS.extend)
            .sum::<i32>()
}

/// What lies ahead of an anchor: each column's odds and gap weight, and each residue with its weight.
#[derive(Clone, Copy)]
pub(super) struct Ahead<'a> {
    pub positions: &'a [Position],
    pub residues: &'a [(Residue, f32)],
}

impl Ahead<'_> {
    fn odds(self, i: usize, j: usize) -> f64 {
        let (residue, weight) = self.residues[j];
        f64::from(self.positions[i].odds[residue.index()]) * f64::from(weight)
    }

    fn exit(self, i: usize, j: usize) -> f64 {
        let weight =
            |distance: usize| 1.0 + END_BONUS.get(distance).map_or(0.0, |&it| f64::from(it));
        weight(self.positions.len() - 1 - i) * weight(self.residues.len() - 1 - j)
    }

    fn gap(self, i: usize, length: usize) -> f64 {
        f64::from(self.positions[i].open) * f64::from(EXTENSION).powi(length as i32 - 1)
    }

    /// The match states of the alignments that start with the first pair, by residue and column.
    fn matches(self) -> Vec<Vec<f64>> {
        let extend = f64::from(EXTENSION);
        let empty = vec![vec![0.0; self.positions.len() + 1]; self.residues.len() + 1];
        let (mut m, mut ins, mut del) = (empty.clone(), empty.clone(), empty);
        for j in 0..self.residues.len() {
            for i in 0..self.positions.len() {
                let reached = m[j][i] + ins[j][i] + del[j][i] + f64::from(i + j == 0);
                m[j + 1][i + 1] = self.odds(i, j) * reached;
                ins[j + 1][i + 1] = self.gap(i, 1) * m[j][i + 1] + extend * ins[j][i + 1];
                del[j + 1][i + 1] =
                    self.gap(i.saturating_sub(1), 1) * m[j + 1][i] + extend * del[j + 1][i];
            }
        }
        m[1..].iter().map(|row| row[1..].to_vec()).collect()
    }

    pub(super) fn forward(self) -> f64 {
        let rows = self.matches().into_iter().enumerate();
        rows.flat_map(|(j, row)| {
            row.into_iter()
                .enumerate()
                .map(move |(i, m)| m * self.exit(i, j))
        })
        .sum()
    }

    /// Each pair's share of the weight of all alignments, by residue and column.
    pub(super) fn posteriors(self) -> Vec<Vec<f64>> {
        let (extend, mut cells) = (f64::from(EXTENSION), self.matches());
        let total = self.forward();
        let empty = vec![vec![0.0; self.positions.len() + 1]; self.residues.len() + 1];
        let (mut m, mut ins, mut del) = (empty.clone(), empty.clone(), empty);
        for j in (0..self.residues.len()).rev() {
            for i in (0..self.positions.len()).rev() {
                let next = m[j + 1][i + 1];
                let backward =
                    self.exit(i, j) + next + self.gap(i, 1) * (ins[j + 1][i] + del[j][i + 1]);
                ins[j][i] = next + extend * ins[j + 1][i];
                del[j][i] = next + extend * del[j][i + 1];
                m[j][i] = self.odds(i, j) * backward;
                cells[j][i] *= backward / total;
            }
        }
        cells
    }

    /// The Forward sum from this pair on, by visiting every alignment.
    pub(super) fn enumerate_paths(self, i: usize, j: usize) -> f64 {
        if i >= self.positions.len() || j >= self.residues.len() {
            return 0.0;
        }
        let gapped = |k| {
            self.gap(i, k)
                * (self.enumerate_paths(i + 1 + k, j + 1) + self.enumerate_paths(i + 1, j + 1 + k))
        };
        let gaps: f64 = (1..self.positions.len().max(self.residues.len()))
            .map(gapped)
            .sum();
        self.odds(i, j) * (self.exit(i, j) + self.enumerate_paths(i + 1, j + 1) + gaps)
    }
}

/// The most that the posteriors of an alignment from the first pair add up to, less its gaps.
pub(super) fn best_accuracy(posteriors: &[Vec<f64>], gap: f64) -> f64 {
    let empty = vec![vec![0.0_f64; posteriors[0].len() + 1]; posteriors.len() + 1];
    let (mut worth, mut beside, mut below) = (empty.clone(), empty.clone(), empty);
    for (j, row) in posteriors.iter().enumerate().rev() {
        for (i, posterior) in row.iter().enumerate().rev() {
            let gapped = beside[j + 1][i + 1].max(below[j + 1][i + 1]) - gap;
            worth[j][i] = posterior + worth[j + 1][i + 1].max(gapped);
            beside[j][i] = worth[j][i].max(beside[j][i + 1]);
            below[j][i] = worth[j][i].max(below[j + 1][i]);
        }
    }
    worth[0][0]
}

/// The best ungapped score on each diagonal, in the order of [`crate::align::Diagonals`].
pub(super) fn diagonals(scores: &[ScoreRow], target: &[Residue]) -> Vec<i32> {
    let (mut running, mut best) = (
        vec![0; scores.len() + target.len()],
        vec![0; scores.len() + target.len()],
    );
    for (row, residue) in target.iter().enumerate() {
        for (column, scores) in scores.iter().enumerate() {
            let diagonal = column + target.len() - 1 - row;
            running[diagonal] = (running[diagonal] + scores[residue.index()]).max(0);
            best[diagonal] = best[diagonal].max(running[diagonal]);
        }
    }
    best
}
