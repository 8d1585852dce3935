//! A profile, ready to be compared with many others.

use std::cell::RefCell;
use std::sync::LazyLock;

use rayon::prelude::*;

use super::fitted::FITTED;
use super::types::{DECOYS, TYPES};
use crate::align::{Comparison, PROFILE_LANES, ProfileColumn, ProfileLanes};
use crate::alphabet::BACKGROUND;
use crate::db::{Calibration, ColumnType, Rounded, ScoredColumn};
use crate::search::Cancellation;
use crate::search::scorer::forward::model::Ends;
use crate::simd::Backend;
use crate::units::Nats;

/// A decoy counts as at most this many nats above the median one. A repeat reads the same backwards,
/// so a decoy can be a relative after all.
const OUTLIER: f64 = 5.0;

pub(super) static ENDS: LazyLock<Ends> = LazyLock::new(|| Ends::new(FITTED.columns.end_bonus));

static DECOY_LANES: LazyLock<Vec<ProfileLanes>> = LazyLock::new(|| {
    let column = |kind: &ColumnType| ScoredColumn {
        frequencies: TYPES[kind.index()].map(|it| Rounded::new(it.into())),
        gap_preference: Rounded::new(1.0),
    };
    let lanes = |decoys: &[Vec<ColumnType>]| {
        let decoys = Vec::from_iter(
            decoys
                .iter()
                .map(|it| Vec::from_iter(it.iter().map(column))),
        );
        let mut lanes = ProfileLanes::default();
        lanes.fill(decoys.iter().map(|it| as_target(it)));
        lanes
    };
    DECOYS.chunks(PROFILE_LANES).map(lanes).collect()
});

pub(super) struct Model {
    backend: Backend,
    /// Each with its odds.
    pub columns: Vec<ProfileColumn>,
    pub calibration: Calibration,
    /// In nats: how far below the levels of two profiles their usual sum lies.
    offset: f64,
    /// The surprise of each nat beyond that.
    slope: f64,
}

impl Model {
    pub(super) fn new(backend: Backend, columns: &[ScoredColumn]) -> Self {
        let columns = as_query(columns);
        let extend = FITTED.columns.gap_extension as f32;
        let chance = DECOY_LANES
            .iter()
            .flat_map(|it| it.compare(backend, &columns, extend));
        Self {
            backend,
            calibration: calibration(chance.map(|it| it.sum.0).collect()),
            columns,
            offset: FITTED.search.offset,
            slope: FITTED.search.slope,
        }
    }

    /// The model of a bare sequence, whose columns each hold one residue.
    pub(super) fn of_bare(backend: Backend, columns: &[ScoredColumn]) -> Self {
        Self {
            offset: FITTED.search.bare_offset,
            slope: 1.0,
            ..Self::new(backend, columns)
        }
    }

    /// Other columns, whose sums are judged as this profile's are.
    pub(super) fn with_columns(&self, columns: &[ScoredColumn]) -> Self {
        Self {
            columns: as_query(columns),
            ..*self
        }
    }

    /// Compares it with each target, using every thread. After a cancellation the results are worthless.
    pub(super) fn compare(
        &self,
        targets: &[&[ScoredColumn]],
        cancellation: &Cancellation,
    ) -> Vec<Comparison> {
        thread_local!(static LANES: RefCell<ProfileLanes> = RefCell::default());
        let mut order: Vec<usize> = (0..targets.len()).collect();
        order.sort_by_key(|&at| targets[at].len());
        let compare = |batch: &[usize]| {
            LANES.with_borrow_mut(|lanes| {
                lanes.fill(batch.iter().map(|&at| as_target(targets[at])));
                lanes.compare(
                    self.backend,
                    &self.columns,
                    FITTED.columns.gap_extension as f32,
                )
            })
        };
        let batches = order.par_chunks(PROFILE_LANES).with_max_len(4);
        let wanted = batches.filter(|_| !cancellation.is_requested());
        let found: Vec<_> = wanted.flat_map_iter(compare).collect();
        let nothing = Comparison {
            sum: Nats(0.0),
            peak: None,
        };
        let mut comparisons = vec![nothing; targets.len()];
        (order.into_iter().zip(found)).for_each(|(at, found)| comparisons[at] = found);
        comparisons
    }

    /// Minus the log of the chance that an unrelated target with this calibration scores `sum`.
    pub(super) fn surprise(&self, sum: Nats, target: Calibration) -> Nats {
        Nats(self.slope * (sum.0 - self.usual(target)))
    }

    /// The sum that has this surprise.
    pub(super) fn sum_for(&self, surprise: Nats, target: Calibration) -> Nats {
        Nats(surprise.0 / self.slope + self.usual(target))
    }

    /// The sum that is no surprise at all.
    fn usual(&self, target: Calibration) -> f64 {
        let level = |it: Calibration| it.mean.get() + FITTED.search.spread * it.deviation.get();
        level(self.calibration) + level(target) - self.offset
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
    let (count, most) = (scores.len() as f64, scores[scores.len() / 2] + OUTLIER);
    let scores = scores.iter().map(|score| score.min(most));
    let mean = scores.clone().sum::<f64>() / count;
    let variance = scores.map(|score| (score - mean).powi(2)).sum::<f64>() / count;
    Calibration {
        mean: Rounded::new(mean),
        deviation: Rounded::new(variance.sqrt()),
    }
}
