//! The kernels as a textbook writes them: whole matrices, one cell at a time.

use super::cases::{EXTENSION, GAPS};
use crate::align::extend::DEAD;
use crate::align::local::BestCell;
use crate::align::{Alignment, Point, Position, Site, Step};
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

fn odds(position: &Position, site: &Site) -> f64 {
    f64::from(position.odds[site.residue.index()]) * f64::from(site.weight)
}

/// The match states by target position and column, and their weighted sum.
pub(super) fn forward(positions: &[Position], sites: &[Site]) -> (Vec<Vec<f64>>, f64) {
    let extend = f64::from(EXTENSION);
    let empty = vec![vec![0.0; positions.len() + 1]; sites.len() + 1];
    let (mut m, mut ins, mut del, mut sum) = (empty.clone(), empty.clone(), empty, 0.0);
    for (j, site) in sites.iter().enumerate() {
        for (i, position) in positions.iter().enumerate() {
            let entry = f64::from(position.entry * site.entry);
            m[j + 1][i + 1] = odds(position, site) * (entry + m[j][i] + ins[j][i] + del[j][i]);
            ins[j + 1][i + 1] = f64::from(position.open) * m[j][i + 1] + extend * ins[j][i + 1];
            del[j + 1][i + 1] = f64::from(positions[i.saturating_sub(1)].open) * m[j + 1][i]
                + extend * del[j + 1][i];
            sum += m[j + 1][i + 1] * f64::from(position.exit * site.exit);
        }
    }
    (m[1..].iter().map(|row| row[1..].to_vec()).collect(), sum)
}

pub(super) fn posteriors(positions: &[Position], sites: &[Site]) -> Vec<Vec<f64>> {
    let ((mut cells, sum), extend) = (forward(positions, sites), f64::from(EXTENSION));
    // The paths that start with a match, an insertion or a deletion in a cell.
    let empty = vec![vec![0.0; positions.len() + 1]; sites.len() + 1];
    let (mut m, mut ins, mut del) = (empty.clone(), empty.clone(), empty);
    for (j, site) in sites.iter().enumerate().rev() {
        for (i, position) in positions.iter().enumerate().rev() {
            let gaps = f64::from(position.open) * (ins[j + 1][i + 1] + del[j + 1][i + 1]);
            let after = f64::from(position.exit * site.exit) + m[j + 1][i + 1] + gaps;
            cells[j][i] *= after / sum;
            m[j][i] = odds(position, site) * after;
            ins[j][i] = m[j + 1][i] + extend * ins[j + 1][i];
            del[j][i] = m[j][i + 1] + extend * del[j][i + 1];
        }
    }
    cells
}

/// The Forward sum by visiting every alignment.
pub(super) fn enumerate_paths(positions: &[Position], sites: &[Site]) -> f64 {
    fn from_first_pair(positions: &[Position], sites: &[Site]) -> f64 {
        let ([position, later_positions @ ..], [site, later_sites @ ..]) = (positions, sites)
        else {
            return 0.0;
        };
        let gap =
            |length: usize| f64::from(position.open) * f64::from(EXTENSION).powi(length as i32 - 1);
        let deleted = (1..later_positions.len())
            .map(|k| gap(k) * from_first_pair(&later_positions[k..], later_sites));
        let inserted = (1..later_sites.len())
            .map(|k| gap(k) * from_first_pair(later_positions, &later_sites[k..]));
        let onward =
            from_first_pair(later_positions, later_sites) + deleted.chain(inserted).sum::<f64>();
        odds(position, site) * (f64::from(position.exit * site.exit) + onward)
    }
    let starts = (0..positions.len()).flat_map(|i| (0..sites.len()).map(move |j| (i, j)));
    starts
        .map(|(i, j)| {
            f64::from(positions[i].entry * sites[j].entry)
                * from_first_pair(&positions[i..], &sites[j..])
        })
        .sum()
}
