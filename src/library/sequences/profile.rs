//! A library's profile as a model of bare sequences.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::chance::Chance;
use crate::align::{Point, Position, WeightedTarget, best_window, rough_log2};
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, CODES, Residue};
use crate::db::ScoredColumn;
use crate::library::aligner::{Aligner, Anchor, Traced};
use crate::library::model::ENDS;
use crate::library::tuning::{FITTED, UNKNOWN_ODDS};
use crate::matrix::ScoreRow;
use crate::method::Scratch;
use crate::method::forward::{Composition, NEIGHBOURS};
use crate::simd::Backend;

/// Units per nat of the scan's scores: third bits.
pub(super) const UNIT: f64 = 3.0 / LN_2;

/// In nats. A profile without information would otherwise need alignments without end.
const LEAST_GAIN: f64 = 0.05;

pub(in crate::library) struct SequenceModel<'a> {
    columns: &'a [ScoredColumn],
    pub(super) aligner: Aligner,
    pub(super) composition: Composition,
    pub(super) chance: Chance,
}

impl<'a> SequenceModel<'a> {
    pub(in crate::library) fn new(backend: Backend, columns: &'a [ScoredColumn]) -> Self {
        let fitted = &FITTED.columns;
        let (mut sums, mut gain, mut square) = ([0.0; CODES], 0.0, 0.0);
        let position = |column: &ScoredColumn| {
            let odds = odds(column);
            (sums.iter_mut().zip(odds)).for_each(|(sum, odds)| *sum += odds);
            for (residue, background) in Residue::amino_acids().zip(BACKGROUND) {
                let odds = odds[residue.index()];
                let (frequency, score) = (background as f32 * odds, rough_log2(odds) * LN_2 as f32);
                gain += frequency * score;
                square += frequency * score * score;
            }
            // The weights out of each position sum to 1, which makes the model one of probabilities.
            let open = (fitted.gap_opening * column.gap_preference.get()) as f32;
            let ways = 1.0 + 2.0 * open / (1.0 - fitted.gap_extension as f32);
            let odds = odds.map(|odds| odds / ways);
            Position { odds, open }
        };
        let positions = Vec::from_iter(columns.iter().map(position));
        let mean = |sum: f32| f64::from(sum) / columns.len() as f64;
        Self {
            columns,
            aligner: Aligner::new(backend, &positions),
            composition: Composition::new(sums.map(mean), columns.len()),
            chance: Chance {
                columns: columns.len(),
                gain: mean(gain).max(LEAST_GAIN),
                variance: (mean(square) - mean(gain).powi(2)).max(LEAST_GAIN),
            },
        }
    }

    pub(in crate::library) fn columns(&self) -> usize {
        self.columns.len()
    }

    /// The middle of the best few among some pairs with `query`.
    pub(in crate::library) fn best_pair(
        &self,
        pairs: &[Point],
        query: &[Residue],
    ) -> Option<Point> {
        let score = |pair: &Point| scores(&self.columns[pair.target])[query[pair.query].index()];
        let scores = Vec::from_iter(pairs.iter().map(score));
        (!pairs.is_empty()).then(|| pairs[best_window(pairs.len(), |at| scores[at])])
    }

    /// The alignment through an anchor within `room` of a sequence, and its Forward sum.
    pub(in crate::library) fn align_within(
        &self,
        residues: &[Residue],
        anchor: Anchor,
        room: Range<usize>,
    ) -> Traced {
        let mut weights = Vec::from_iter(NEIGHBOURS.factors(residues));
        self.composition.correct(residues, &mut weights);
        let query = weighted(residues, &weights);
        Scratch::with(|scratch| {
            self.aligner
                .align_within(query, anchor, room, &mut scratch.bands)
        })
    }
}

pub(super) fn weighted<'a>(residues: &'a [Residue], weights: &'a [f32]) -> WeightedTarget<'a> {
    WeightedTarget {
        residues,
        weights,
        end_bonus: &ENDS.bonus,
    }
}

/// In nats.
pub(in crate::library) fn pair_score(column: &ScoredColumn, residue: Residue) -> f32 {
    libm::logf(odds(column)[residue.index()])
}

/// A column's scores in the scan.
pub(super) fn scores(column: &ScoredColumn) -> ScoreRow {
    // The cast rounds down, as the value is positive.
    const BIAS: f32 = 128.0;
    let mut scores = [0; CODES];
    for (score, odds) in scores.iter_mut().zip(&odds(column)) {
        *score = (3.0 * rough_log2(*odds) + BIAS + 0.5) as i32 - BIAS as i32;
    }
    scores
}

/// The odds of each residue, with a mean of 1 over the background. A column that favours no residue,
/// such as an X, stays a poor match for all.
fn odds(column: &ScoredColumn) -> [f32; CODES] {
    let frequencies = column.frequencies.map(|it| it.positive());
    let relative: [f32; AMINO_ACIDS] =
        std::array::from_fn(|it| frequencies[it] / BACKGROUND[it] as f32);
    let scale = match relative.iter().any(|&odds| odds > 1.0) {
        true => frequencies.iter().sum::<f32>().recip(),
        false => 1.0,
    };
    let mut odds = [UNKNOWN_ODDS; CODES];
    for (residue, relative) in Residue::amino_acids().zip(relative) {
        odds[residue.index()] = scale * relative;
    }
    odds
}
