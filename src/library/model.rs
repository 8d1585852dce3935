//! A profile, ready to be compared with many others.

use std::cell::RefCell;
use std::sync::LazyLock;

use rayon::prelude::*;

use super::tuning::{FITTED, OUTLIER};
use super::types::{DECOYS, TYPES};
use crate::align::{Comparison, PROFILE_LANES, Position, ProfileColumn, ProfileLanes};
use crate::alphabet::{BACKGROUND, CODES, Residue};
use crate::db::{Calibration, ColumnType, Rounded, ScoredColumn};
use crate::error::Result;
use crate::method::forward::Ends;
use crate::search::Cancellation;
use crate::simd::Backend;
use crate::stats::mean_and_variance;
use crate::units::Nats;

pub(super) static ENDS: LazyLock<Ends> = LazyLock::new(|| Ends::new(FITTED.columns.end_bonus));

static DECOY_LANES: LazyLock<Vec<ProfileLanes>> = LazyLock::new(|| {
    let column = |kind: &ColumnType| ScoredColumn {
        frequencies: TYPES[kind.index()].map(|frequency| Rounded::new(frequency.into())),
        gap_preference: Rounded::new(1.0),
    };
    let lanes = |decoys: &[Vec<ColumnType>]| {
        let columns = |decoy: &Vec<ColumnType>| Vec::from_iter(decoy.iter().map(column));
        let decoys = Vec::from_iter(decoys.iter().map(columns));
        let mut lanes = ProfileLanes::default();
        lanes.fill(decoys.iter().map(|decoy| as_target(decoy)));
        lanes
    };
    DECOYS.chunks(PROFILE_LANES).map(lanes).collect()
});

pub(super) struct Model {
    backend: Backend,
    /// The columns' values are odds.
    pub columns: Vec<ProfileColumn>,
    pub calibration: Calibration,
}

impl Model {
    pub(super) fn new(backend: Backend, columns: &[ScoredColumn]) -> Self {
        let columns = as_query(columns);
        let extend = FITTED.columns.gap_extension as f32;
        let chance = DECOY_LANES
            .iter()
            .flat_map(|lanes| lanes.compare(backend, &columns, extend));
        Self {
            backend,
            calibration: calibration(chance.map(|decoy| decoy.sum.0).collect()),
            columns,
        }
    }

    /// Other columns, whose sums are judged as this profile's are.
    pub(super) fn with_columns(&self, columns: &[ScoredColumn]) -> Self {
        Self {
            columns: as_query(columns),
            ..*self
        }
    }

    /// Compares the profile with each target, on every thread.
    pub(super) fn compare(
        &self,
        targets: &[&[ScoredColumn]],
        cancellation: &Cancellation,
    ) -> Result<Vec<Comparison>> {
        thread_local!(static LANES: RefCell<ProfileLanes> = RefCell::default());
        let mut order: Vec<usize> = (0..targets.len()).collect();
        order.sort_by_key(|&at| targets[at].len());
        let extend = FITTED.columns.gap_extension as f32;
        let compare = |batch: &[usize]| {
            cancellation.check()?;
            LANES.with_borrow_mut(|lanes| {
                lanes.fill(batch.iter().map(|&at| as_target(targets[at])));
                Ok(lanes.compare(self.backend, &self.columns, extend))
            })
        };
        let batches = order.par_chunks(PROFILE_LANES).with_max_len(4);
        let found: Vec<_> = batches.map(compare).collect::<Result<_>>()?;
        let mut found = Vec::from_iter(order.into_iter().zip(found.into_iter().flatten()));
        found.sort_unstable_by_key(|&(at, _)| at);
        Ok(found
            .into_iter()
            .map(|(_, comparison)| comparison)
            .collect())
    }

    /// Minus the log of the chance that an unrelated target with this calibration scores `sum`.
    pub(super) fn surprisal(&self, sum: Nats, target: Calibration) -> Nats {
        Nats(FITTED.search.slope * (sum.0 - self.baseline(target)))
    }

    /// The sum whose surprisal is 0.
    fn baseline(&self, target: Calibration) -> f64 {
        let level =
            |chance: Calibration| chance.mean.get() + FITTED.search.spread * chance.deviation.get();
        level(self.calibration) + level(target) - FITTED.search.offset
    }
}

fn as_query(columns: &[ScoredColumn]) -> Vec<ProfileColumn> {
    let with_odds = |column: ProfileColumn| ProfileColumn {
        values: std::array::from_fn(|amino| column.values[amino] / BACKGROUND[amino] as f32),
        open: column.open * FITTED.columns.gap_opening as f32,
        ..column
    };
    as_target(columns).map(with_odds).collect()
}

/// A target's columns as the band takes them.
pub(super) fn as_positions(columns: &[ScoredColumn]) -> Vec<Position> {
    let position = |ProfileColumn { values, open, .. }| {
        let mut odds = [0.0; CODES];
        for (residue, value) in Residue::amino_acids().zip(values) {
            odds[residue.index()] = value;
        }
        Position { odds, open }
    };
    as_query(columns).into_iter().map(position).collect()
}

fn as_target(columns: &[ScoredColumn]) -> impl ExactSizeIterator<Item = ProfileColumn> {
    let ends = &*ENDS;
    let column = move |(at, column): (usize, &ScoredColumn)| ProfileColumn {
        values: column.frequencies.map(Rounded::positive),
        open: column.gap_preference.positive(),
        start: ends.weight(at) as f32,
        end: ends.weight(columns.len() - 1 - at) as f32,
    };
    columns.iter().enumerate().map(column)
}

fn calibration(mut scores: Vec<f64>) -> Calibration {
    scores.sort_by(f64::total_cmp);
    let most = scores[scores.len() / 2] + OUTLIER;
    let (mean, variance) = mean_and_variance(scores.iter().map(|score| score.min(most)));
    Calibration {
        mean: Rounded::new(mean),
        deviation: Rounded::new(variance.sqrt()),
    }
}
