//! The single best alignment under the Forward method's odds.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::bias::{self, Odds};
use super::model::Model;
use crate::align::{Alignment, Band, Extender, LocalAligner, Point, Site, Step};
use crate::alphabet::{CODES, Residue};
use crate::matrix::{GapCosts, ScoreRow};
use crate::search::scorer::PROHIBITIVE;
use crate::simd::Backend;
use crate::stats::Scoring;
use crate::units::Nats;

/// Units per nat of the filters' scores: third bits, so that a byte holds 85 bits.
pub(super) const COARSE: f64 = 3.0 / LN_2;

/// Each pair costs this in the filters, much as it does in Forward. Without it, long and featureless
/// alignments would pass.
const TOLL: Nats = Nats(0.08);

/// The share of a residue's advantage in a stretch of the profile that the filters take away.
const COMPOSITION: f64 = 0.5;

/// Units per nat of the extension's scores.
const FINE: f64 = 100.0;

/// Each aligned pair earns this in the extension. It stands for the many nearly as good alignments,
/// and carries this one on to where they end.
const BONUS: Nats = Nats(0.06);

const X_DROP: Nats = Nats(15.0);

/// The residues in the middle of a target that are tried before all of it.
const PROBE: usize = 40;

/// The share of both sequences that an alignment from there must cover.
const END_TO_END: f64 = 0.85;

pub(super) struct BestAligner {
    pub coarse_scores: Vec<ScoreRow>,
    pub coarse_gaps: GapCosts,
    log_odds: Vec<[f32; CODES]>,
    fine_gaps: GapCosts,
    finder: LocalAligner,
    extender: Extender,
}

impl BestAligner {
    pub(super) fn new(backend: Backend, model: &Model, scoring: &Scoring) -> Self {
        let log_odds: Vec<_> = model
            .odds
            .iter()
            .map(|row| row.map(|odds| (odds as f32).ln()))
            .collect();
        let fine = |log_odds: f32| (FINE * (f64::from(log_odds) + BONUS.0)).round() as i32;
        let fine_scores: Vec<_> = log_odds.iter().map(|row| row.map(fine)).collect();
        let costs = |unit: f64| {
            scoring.gaps.map_or(PROHIBITIVE, |gaps| {
                let scaled = |cost: i32| {
                    ((unit * scoring.matrix.ungapped.lambda * f64::from(cost)).round() as i32)
                        .max(1)
                };
                let extend = scaled(gaps.extend);
                GapCosts {
                    open: scaled(gaps.open + gaps.extend) - extend,
                    extend,
                }
            })
        };
        let (coarse_scores, coarse_gaps) = (coarse_scores(&model.odds), costs(COARSE));
        Self {
            finder: LocalAligner::new(backend, &coarse_scores, coarse_gaps),
            extender: Extender::new(backend, &fine_scores, costs(FINE), (X_DROP.0 * FINE) as i32),
            fine_gaps: costs(FINE),
            coarse_scores,
            coarse_gaps,
            log_odds,
        }
    }

    /// The best alignment within a stretch of the target.
    pub(super) fn align(
        &self,
        target: &[Residue],
        stretch: Range<usize>,
        band: &mut Band,
    ) -> Option<Alignment> {
        let part = &target[stretch.clone()];
        let mut from_peak_in = |window: Range<usize>| {
            let end = self.finder.peak(&part[window.clone()])?.end;
            let seed = Point {
                target: window.start + end.target,
                ..end
            };
            Some(self.extender.extend(part, seed, band)?.alignment)
        };
        // Close relatives align from end to end. Then their middle finds the alignment, and leaves
        // no room for a better one.
        let (columns, middle) = (self.log_odds.len(), part.len() / 2);
        let is_most = |some: usize, all: usize| some as f64 >= END_TO_END * all as f64;
        let may_be_whole =
            middle > PROBE && is_most(columns.min(part.len()), columns.max(part.len()));
        let probed = may_be_whole
            .then(|| from_peak_in(middle - PROBE / 2..middle + PROBE / 2))
            .flatten();
        let whole = probed
            .filter(|it| is_most(it.query.len(), columns) && is_most(it.target.len(), part.len()));
        Some(
            whole
                .or_else(|| from_peak_in(0..part.len()))?
                .shifted(stretch.start),
        )
    }

    /// The log of an alignment's own weight.
    pub(super) fn score(&self, alignment: &Alignment, sites: &[Site]) -> Nats {
        let (mut column, mut place) = (alignment.query.start, alignment.target.start);
        let mut score = f64::from(sites[place].entry * sites[alignment.target.end - 1].exit).ln();
        for &(step, count) in &alignment.runs {
            let count = count as usize;
            if step == Step::Match {
                // One logarithm for many weights: sixteen cannot overflow.
                for (columns, sites) in self.log_odds[column..][..count]
                    .chunks(16)
                    .zip(sites[place..][..count].chunks(16))
                {
                    let pairs: f32 = columns
                        .iter()
                        .zip(sites)
                        .map(|(row, site)| row[site.residue.index()])
                        .sum();
                    score += f64::from(pairs)
                        + sites
                            .iter()
                            .map(|site| f64::from(site.weight))
                            .product::<f64>()
                            .ln();
                }
            } else {
                score -= (f64::from(self.fine_gaps.open)
                    + count as f64 * f64::from(self.fine_gaps.extend))
                    / FINE;
            }
            column += if step == Step::Insert { 0 } else { count };
            place += if step == Step::Delete { 0 } else { count };
        }
        Nats(score)
    }
}

/// The filters' scores. They cannot see a target's composition, so they discount the profile's.
fn coarse_scores(odds: &[Odds]) -> Vec<ScoreRow> {
    let score = |odds: f64| (COARSE * (odds.ln() - TOLL.0)).round() as i32;
    let discounted = bias::discounted(odds, |_| COMPOSITION);
    discounted.iter().map(|row| row.map(score)).collect()
}
