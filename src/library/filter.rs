//! The filter: Smith-Waterman of the query's columns with the types of each target's columns.

use std::f64::consts::LN_2;

use super::aligner::Anchor;
use super::model::Model;
use super::store::Library;
use super::tuning::{CANDIDATES, FITTED, SEGMENT_DENSITY, STRETCH};
use super::types::{DECOYS, TYPES};
use crate::align::{ByteScore, Diagonals, GappedScanner, ProfileColumn, SegmentFinder};
use crate::alphabet::CODES;
use crate::db::ColumnType;
use crate::matrix::{GapCosts, ScoreRow};
use crate::method::Candidate;
use crate::settings::SearchSettings;
use crate::stats::Gumbel;
use crate::units::Ordinal;

/// Units per nat. Pairs of columns score little, so these are sixth bits.
const UNIT: f64 = 6.0 / LN_2;

pub(super) struct Filter {
    /// By position and type.
    scores: Vec<ScoreRow>,
    finder: SegmentFinder,
    /// The share of unrelated targets that pass.
    share: f64,
}

impl Filter {
    pub(super) fn new(model: &Model, library: &Library, settings: &SearchSettings) -> Self {
        let row = |column: &ProfileColumn| {
            let mut row = [i8::MIN.into(); CODES];
            for (score, kind) in row.iter_mut().zip(&*TYPES) {
                let odds: f32 = column.values.iter().zip(kind).map(|(a, b)| a * b).sum();
                *score = units(f64::from(odds).ln() - FITTED.search.filter_penalty);
            }
            row
        };
        let scores = Vec::from_iter(model.columns.iter().map(row));
        Self {
            finder: SegmentFinder::new(library.backend, &scores),
            scores,
            share: CANDIDATES.rate(&library.database, settings),
        }
    }

    /// The anchors of a target's ungapped segments, best first. They are those that chance gives about
    /// `rate` of in each [`STRETCH`] of the query, or else the best one.
    pub(super) fn anchors(
        &self,
        types: &[ColumnType],
        rate: f64,
        diagonals: &mut Diagonals,
    ) -> Vec<Anchor> {
        let cells = (types.len() * self.scores.len().min(STRETCH)) as f64;
        let least = units((SEGMENT_DENSITY * cells / rate).ln()).clamp(1, u8::MAX.into());
        self.finder.scan(types, ByteScore(least as u8), diagonals);
        let mut segments = Vec::new();
        let count = diagonals.reaching(least).len().max(1);
        for &(score, diagonal) in diagonals.leading().iter().take(count) {
            let limits = [least.min(score.0.into()), least];
            self.finder.walk(types, diagonal, limits, &mut segments);
        }
        Anchor::of_segments(segments, Anchor::of_comparison)
    }

    /// The targets that pass, in the library's order.
    pub(super) fn candidates(&self, library: &Library) -> Vec<Candidate> {
        let gaps = GapCosts {
            open: units(FITTED.search.filter_gap_opening),
            extend: units(-FITTED.columns.gap_extension.ln()).max(1),
        };
        let scanner = GappedScanner::new(library.backend, &self.scores, gaps);
        let decoys = Vec::from_iter(DECOYS.iter().map(Vec::as_slice));
        let threshold =
            Gumbel::fit(&scanner.scan(&decoys)).threshold(self.share, ByteScore::SATURATED);
        let ordinals = (0..library.database.len()).map(Ordinal);
        let targets = Vec::from_iter(ordinals.clone().map(|target| library.profile(target).types));
        let scored = ordinals.zip(scanner.scan(&targets)).zip(&targets);
        let passed = scored
            .filter(|((_, score), types)| !types.is_empty() && threshold.passes(*score, types));
        let candidate = |((ordinal, score), _)| Candidate::scored(ordinal, score);
        passed.map(candidate).collect()
    }
}

fn units(nats: f64) -> i32 {
    (UNIT * nats).round() as i32
}
