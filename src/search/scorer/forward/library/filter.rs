//! The filter: Smith-Waterman of the query's columns with the types of each target's.

use std::f64::consts::LN_2;

use super::fitted::FITTED;
use super::model::Model;
use super::store::Library;
use super::types::{DECOYS, TYPES};
use crate::align::{ByteScore, GappedScanner, ProfileColumn};
use crate::alphabet::CODES;
use crate::matrix::{GapCosts, ScoreRow};
use crate::search::filter::{Candidate, FilterScores};
use crate::settings::{SearchSettings, Sensitivity};
use crate::stats::Gumbel;
use crate::units::Ordinal;

/// Units per nat. Pairs of columns score little, so these are sixth bits.
pub(super) const UNIT: f64 = 6.0 / LN_2;

/// How many unrelated targets pass, unless that is less than [`LEAST_SHARE`] of them.
const CHANCE_CANDIDATES: f64 = 1000.0;

/// The least share of unrelated targets that pass.
const LEAST_SHARE: f64 = 0.02;

/// Each step of [`Sensitivity`] passes this many times as many.
const STEP: f64 = 4.0;

pub(super) struct Filter {
    /// By position and type.
    pub scores: Vec<ScoreRow>,
    /// The share of unrelated targets that it lets through.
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
        let share = (CHANCE_CANDIDATES / library.database.len() as f64).max(LEAST_SHARE);
        Self {
            scores: model.columns.iter().map(row).collect(),
            share: match settings.sensitivity {
                _ if settings.exhaustive => 1.0,
                Sensitivity::Fast => share / STEP,
                Sensitivity::Normal => share,
                Sensitivity::High => share * STEP,
            },
        }
    }

    pub(super) fn scores(&self) -> FilterScores<'_> {
        FilterScores {
            columns: &self.scores,
            gaps: GapCosts {
                open: units(FITTED.search.filter_gap_opening),
                extend: units(-FITTED.columns.gap_extension.ln()).max(1),
            },
            needs_best: false,
        }
    }

    /// The targets that pass, in the library's order.
    pub(super) fn candidates(&self, library: &Library) -> Vec<Candidate> {
        let scanner = GappedScanner::new(library.backend, &self.scores, self.scores().gaps);
        let decoys = Vec::from_iter(DECOYS.iter().map(Vec::as_slice));
        let threshold =
            Gumbel::fit(&scanner.scan(&decoys)).threshold(self.share, ByteScore::SATURATED);
        let ordinals = (0..library.database.len()).map(Ordinal);
        let targets = Vec::from_iter(ordinals.clone().map(|it| library.profile(it).types));
        let scored = ordinals.zip(scanner.scan(&targets)).zip(&targets);
        let passed = scored
            .filter(|((_, score), types)| !types.is_empty() && threshold.passes(*score, types));
        let candidate = |((ordinal, score), _)| Candidate {
            ordinal,
            score,
            is_member: false,
        };
        passed.map(candidate).collect()
    }
}

fn units(nats: f64) -> i32 {
    (UNIT * nats).round() as i32
}
