//! The single best alignment under the Forward method's odds.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::bias::{self, Odds};
use super::model::Model;
use crate::align::{Alignment, Extender, ExtensionMatrix, LocalAligner, Point, Site, Step};
use crate::alphabet::{CODES, Residue};
use crate::matrix::{GapCosts, ScoreRow};
use crate::search::filter::FilterScores;
use crate::search::scorer::{PROHIBITIVE, Scratch};
use crate::simd::Backend;
use crate::stats::Scoring;
use crate::units::Nats;

/// Units per nat of the filters' scores: third bits, so that a byte holds 85 bits.
pub(super) const COARSE: f64 = 3.0 / LN_2;

/// Each pair costs this in the filters, much as it does in Forward. Without it, long and featureless
/// alignments would pass.
const PAIR_PENALTY: Nats = Nats(0.08);

/// The share of a residue's advantage in a stretch of the profile that the filters take away.
const COMPOSITION: f64 = 0.5;

/// Units per nat of the extension's scores.
const FINE: f64 = 100.0;

/// Each aligned pair earns this in the extension. It stands for the many nearly as good alignments,
/// and carries this one on to where they end.
const BONUS: Nats = Nats(0.06);

/// The bonus carries an alignment at most this many columns beyond its best part. Further on it
/// would put a target's next domain into the profile.
const OVERHANG: usize = 10;

const X_DROP: Nats = Nats(15.0);

/// The residues in the middle of a target that are tried before all of it.
const PROBE: usize = 40;

/// The filter score that they must reach. A biased middle has less, and fits many diagonals.
const CONVINCING: i32 = 50;

/// The share of both sequences that an alignment from there must cover.
const END_TO_END: f64 = 0.85;

/// Which odds an alignment is made and scored with.
#[derive(Clone, Copy)]
pub(super) enum BiasCorrection {
    /// For finding out whether a target is related.
    Discounted,
    /// Between known relatives, a biased stretch counts like any other.
    Plain,
}

/// The log of an alignment's own weight.
pub(super) struct AlignmentScore {
    pub whole: Nats,
    pub best_part: Nats,
    /// Where that part lies, in columns of the alignment.
    best_columns: Range<usize>,
}

/// One set of odds, ready for extending and scoring.
struct Tables {
    log_odds: Vec<[f32; CODES]>,
    extender: Extender,
}

impl Tables {
    fn new(backend: Backend, odds: &[Odds], gaps: GapCosts) -> Self {
        let log = |row: &Odds| row.map(|odds| (odds as f32).ln());
        let log_odds: Vec<_> = odds.iter().map(log).collect();
        let fine = |log_odds: f32| (FINE * (f64::from(log_odds) + BONUS.0)).round() as i32;
        let scores: Vec<_> = log_odds.iter().map(|row| row.map(fine)).collect();
        let extender = Extender::new(backend, &scores, gaps, (X_DROP.0 * FINE) as i32);
        Self { log_odds, extender }
    }
}

pub(super) struct BestAligner {
    coarse_scores: Vec<ScoreRow>,
    coarse_gaps: GapCosts,
    fine_gaps: GapCosts,
    finder: LocalAligner,
    /// By [`BiasCorrection`].
    tables: [Tables; 2],
}

impl BestAligner {
    pub(super) fn new(backend: Backend, model: &Model, scoring: &Scoring) -> Self {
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
            tables: [&model.odds, &model.plain_odds]
                .map(|odds| Tables::new(backend, odds, costs(FINE))),
            fine_gaps: costs(FINE),
            coarse_scores,
            coarse_gaps,
        }
    }

    pub(super) fn filter_scores(&self) -> FilterScores<'_> {
        FilterScores {
            columns: &self.coarse_scores,
            gaps: self.coarse_gaps,
        }
    }

    /// The best alignment within a stretch of the target, whose sites are in `scratch`.
    pub(super) fn align(
        &self,
        target: &[Residue],
        stretch: Range<usize>,
        correction: BiasCorrection,
        scratch: &mut Scratch,
    ) -> Option<(AlignmentScore, Alignment)> {
        let extended = self.extend(target, stretch, correction, &mut scratch.band)?;
        let own = self.score(&extended, &scratch.sites, correction);
        let Range { start, end } = own.best_columns;
        let kept = start.saturating_sub(OVERHANG)..end + OVERHANG;
        if kept.start == 0 && kept.end >= extended.runs.iter().map(|run| run.1 as usize).sum() {
            return Some((own, extended));
        }
        let trimmed = extended.part(kept)?;
        Some((self.score(&trimmed, &scratch.sites, correction), trimmed))
    }

    fn extend(
        &self,
        target: &[Residue],
        stretch: Range<usize>,
        correction: BiasCorrection,
        band: &mut ExtensionMatrix,
    ) -> Option<Alignment> {
        let Tables { log_odds, extender } = &self.tables[correction as usize];
        let part = &target[stretch.clone()];
        let mut from_peak_in = |window: Range<usize>, least: i32| {
            let peak = self.finder.best_cell(&part[window.clone()]);
            let end = peak.filter(|peak| peak.score >= least)?.end;
            let seed = Point {
                target: window.start + end.target,
                ..end
            };
            Some(extender.extend(part, seed, band)?.alignment)
        };
        // Close relatives align from end to end. Then their middle finds the alignment, and leaves
        // no room for a better one.
        let (columns, middle) = (log_odds.len(), part.len() / 2);
        let is_most = |some: usize, all: usize| some as f64 >= END_TO_END * all as f64;
        let may_be_whole =
            middle > PROBE && is_most(columns.min(part.len()), columns.max(part.len()));
        let probed = may_be_whole
            .then(|| from_peak_in(middle - PROBE / 2..middle + PROBE / 2, CONVINCING))
            .flatten();
        let whole = probed
            .filter(|it| is_most(it.query.len(), columns) && is_most(it.target.len(), part.len()));
        Some(
            whole
                .or_else(|| from_peak_in(0..part.len(), 0))?
                .shifted(stretch.start),
        )
    }

    pub(super) fn score(
        &self,
        alignment: &Alignment,
        sites: &[Site],
        correction: BiasCorrection,
    ) -> AlignmentScore {
        let log_odds = &self.tables[correction as usize].log_odds;
        let (mut column, mut place) = (alignment.query.start, alignment.target.start);
        let ends = f64::from(sites[place].entry * sites[alignment.target.end - 1].exit).ln();
        let (mut total, mut passed, mut lowest, mut best) = (0.0, 0, (0.0, 0), (0.0, 0..0));
        let mut add = |score: f64, columns: usize| {
            (total, passed) = (total + score, passed + columns);
            if total < lowest.0 {
                lowest = (total, passed);
            } else if total - lowest.0 > best.0 {
                best = (total - lowest.0, lowest.1..passed);
            }
        };
        for &(step, count) in &alignment.runs {
            let count = count as usize;
            if step == Step::Match {
                // One logarithm for many weights: sixteen cannot overflow.
                let columns = log_odds[column..][..count].chunks(16);
                for (columns, sites) in columns.zip(sites[place..][..count].chunks(16)) {
                    let pairs = columns.iter().zip(sites);
                    let pairs: f32 = pairs.map(|(row, site)| row[site.residue.index()]).sum();
                    let weight: f64 = sites.iter().map(|site| f64::from(site.weight)).product();
                    add(f64::from(pairs) + weight.ln(), sites.len());
                }
            } else {
                let GapCosts { open, extend } = self.fine_gaps;
                add(
                    -(f64::from(open) + count as f64 * f64::from(extend)) / FINE,
                    count,
                );
            }
            column += if step == Step::Insert { 0 } else { count };
            place += if step == Step::Delete { 0 } else { count };
        }
        AlignmentScore {
            whole: Nats(ends + total),
            best_part: Nats(best.0),
            best_columns: best.1,
        }
    }
}

/// The filters' scores. They cannot see a target's composition, so they discount the profile's.
fn coarse_scores(odds: &[Odds]) -> Vec<ScoreRow> {
    let score = |odds: f64| (COARSE * (odds.ln() - PAIR_PENALTY.0)).round() as i32;
    let discounted = bias::discounted(odds, |_| COMPOSITION);
    discounted.iter().map(|row| row.map(score)).collect()
}
