//! A profile's seeds, and which of them lead to an ungapped hit.

use std::cmp::Reverse;

use super::words::{AminoScores, Neighbourhoods, thresholds};
use crate::align::{ByteScore, Point};
use crate::alphabet::{CODES, Residue};
use crate::db::{WORD_PATTERN, WORD_SPAN, word_digit};
use crate::matrix::ScoreRow;
use crate::search::filter::tuning::{EXTENSION, SHORTEST, WINDOW};
use crate::simd::Lane;
use crate::stats::Threshold;

/// A representative with a good ungapped alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search::filter) struct UngappedHit {
    pub group: u64,
    pub score: ByteScore,
    /// Where its seed starts.
    pub seed: Point,
}

impl UngappedHit {
    /// Leaves the best hit of each group. A close relative has a hit at most of its positions.
    pub(in crate::search::filter) fn keep_best(hits: &mut Vec<Self>) {
        hits.sort_unstable_by_key(|hit| {
            (
                hit.group,
                Reverse(hit.score),
                hit.seed.query,
                hit.seed.target,
            )
        });
        hits.dedup_by_key(|hit| hit.group);
    }
}

pub(in crate::search::filter) struct SeedProfile {
    pub(super) words: Neighbourhoods,
    amino_scores: Vec<AminoScores>,
    word_thresholds: Vec<i32>,
    /// The profile's rows, with barriers around them so that any extension fits.
    rows: Vec<[i8; CODES]>,
    threshold: Threshold,
    /// No target passes with a lower score.
    least_score: i32,
}

impl SeedProfile {
    /// `rate` is the share of random words that are seeds at a position, and `extension` is the
    /// threshold for the score of an extension.
    pub(in crate::search::filter) fn new(
        columns: &[ScoreRow],
        rate: f64,
        extension: Threshold,
    ) -> Self {
        let aminos = |row: &ScoreRow| {
            std::array::from_fn(|amino| i8::clamped(row[Residue::from_amino(amino).index()]))
        };
        let amino_scores: Vec<AminoScores> = columns.iter().map(aminos).collect();
        let word_thresholds = thresholds(&amino_scores, rate);
        let mut rows = vec![[i8::MIN; CODES]; WINDOW];
        rows.extend(columns.iter().map(|row| row.map(i8::clamped)));
        rows.resize(rows.len() + EXTENSION, [i8::MIN; CODES]);
        Self {
            words: Neighbourhoods::new(&amino_scores, &word_thresholds),
            amino_scores,
            word_thresholds,
            rows,
            least_score: extension.least_score(SHORTEST).0.into(),
            threshold: extension,
        }
    }

    /// Whether a seed may pass [`Self::extend`]. `residues` holds many targets back to back, and
    /// running into a neighbouring target can only add to the score.
    #[inline]
    pub(super) fn is_promising(
        &self,
        residues: &[Residue],
        column: usize,
        position: usize,
    ) -> bool {
        let around = position
            .checked_sub(WINDOW)
            .and_then(|start| residues.get(start..)?.first_chunk::<EXTENSION>());
        let rows = self
            .rows
            .get(column..)
            .and_then(|rows| rows.first_chunk::<EXTENSION>());
        around
            .zip(rows)
            .is_none_or(|(around, rows)| best_segment(rows, around) >= self.least_score)
    }

    /// The hit that the word at `seed` leads to, if it is the second of two seeds and scores well.
    pub(super) fn extend(
        &self,
        group: u64,
        target: &[Residue],
        seed: Point,
    ) -> Option<UngappedHit> {
        if seed.query >= self.words.positions() || seed.target + WORD_SPAN > target.len() {
            return None;
        }
        let before = WINDOW.min(seed.target);
        let rows = &self.rows[seed.query + WINDOW - before..seed.query + EXTENSION];
        let score = best_segment(rows, &target[seed.target - before..]);
        let byte = ByteScore(score.min(255) as u8);
        let is_seed = |distance: usize| {
            let (columns, residues) = (
                &self.amino_scores[seed.query - distance..],
                &target[seed.target - distance..],
            );
            let pairs = WORD_PATTERN
                .iter()
                .map(|&at| i32::from(columns[at][word_digit(residues[at])]));
            pairs.sum::<i32>() >= self.word_thresholds[seed.query - distance]
        };
        let passes = score >= self.least_score && self.threshold.passes(byte, target);
        (passes && (1..=before.min(seed.query)).any(is_seed)).then_some(UngappedHit {
            group,
            score: byte,
            seed,
        })
    }
}

/// The score of the best run of pairs.
#[inline(always)]
fn best_segment(rows: &[[i8; CODES]], residues: &[Residue]) -> i32 {
    let (mut sum, mut lowest, mut best) = (0, 0, 0);
    for (row, residue) in rows.iter().zip(residues) {
        sum += i32::from(row[residue.index()]);
        lowest = lowest.min(sum);
        best = best.max(sum - lowest);
    }
    best
}
