//! The filter: Smith-Waterman of the query's columns with the types of each target's columns.

use std::f64::consts::LN_2;

use super::model::Model;
use super::store::Library;
use super::tuning::{CHANCE_CANDIDATES, FITTED, LEAST_SHARE, SENSITIVITY_STEP};
use super::types::{DECOYS, TYPES};
use crate::align::{ByteScore, GappedScanner, ProfileColumn};
use crate::alphabet::CODES;
use crate::matrix::{GapCosts, ScoreRow};
use crate::method::Candidate;
use crate::settings::{SearchSettings, Sensitivity};
use crate::stats::Gumbel;
use crate::units::Ordinal;

/// Units per nat. Pairs of columns score little, so these are sixth bits.
pub(super) const UNIT: f64 = 6.0 / LN_2;

pub(super) struct Filter {
    /// By position and type.
    pub scores: Vec<ScoreRow>,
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
        let share = (CHANCE_CANDIDATES / library.database.len() as f64).max(LEAST_SHARE);
        Self {
            scores: model.columns.iter().map(row).collect(),
            share: match settings.sensitivity {
                _ if settings.exhaustive => 1.0,
                Sensitivity::Fast => share / SENSITIVITY_STEP,
                Sensitivity::Normal => share,
                Sensitivity::High => share * SENSITIVITY_STEP,
            },
        }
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
