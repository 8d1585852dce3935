//! A library's profile as a model of bare sequences.

use std::f64::consts::LN_2;

use super::chance::Chance;
use crate::align::{Position, rough_log2};
use crate::alphabet::{BACKGROUND, CODES, Residue};
use crate::db::ScoredColumn;
use crate::library::aligner::Aligner;
use crate::library::tuning::{FITTED, UNKNOWN_ODDS};
use crate::matrix::ScoreRow;
use crate::method::forward::Composition;
use crate::simd::Backend;

/// Units per nat of the scan's scores: third bits.
pub(super) const UNIT: f64 = 3.0 / LN_2;

/// In nats. A profile without information would otherwise need alignments without end.
const LEAST_GAIN: f64 = 0.05;

pub(super) struct SequenceModel {
    pub aligner: Aligner,
    pub composition: Composition,
    pub chance: Chance,
}

impl SequenceModel {
    pub(super) fn new(backend: Backend, columns: &[ScoredColumn]) -> Self {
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
            aligner: Aligner::new(backend, &positions),
            composition: Composition::new(sums.map(mean), columns.len()),
            chance: Chance {
                columns: columns.len(),
                gain: mean(gain).max(LEAST_GAIN),
                variance: (mean(square) - mean(gain).powi(2)).max(LEAST_GAIN),
            },
        }
    }
}

/// A column's scores in the scan.
pub(super) fn scores(column: &ScoredColumn) -> ScoreRow {
    // The cast rounds down, as the value is positive.
    const BIAS: f32 = 128.0;
    odds(column).map(|odds| (3.0 * rough_log2(odds) + BIAS + 0.5) as i32 - BIAS as i32)
}

/// The odds of each residue, with a mean of 1 over the background. A column that favours no residue,
/// such as an X, stays a poor match for all.
pub(in crate::library) fn odds(column: &ScoredColumn) -> [f32; CODES] {
    let frequencies = column.frequencies.map(|it| it.positive());
    let relative: [f32; 20] = std::array::from_fn(|it| frequencies[it] / BACKGROUND[it] as f32);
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
