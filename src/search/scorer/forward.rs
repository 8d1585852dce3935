//! The default method: the sum over all alignments, with a local correction for composition.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::{PROHIBITIVE, Scorer, Scratch, Target, tile};
use crate::align::{
    Alignment, ByteScore, Decoding, Extender, ForwardModel, GapWeights, LocalAligner, Position,
    Site, Step, connect,
};
use crate::alphabet::{BACKGROUND, CODES, Residue};
use crate::matrix::{GapCosts, Karlin, ScoreRow};
use crate::profile::Profile;
use crate::search::hit::{Hsp, RoundStatistics};
use crate::simd::Backend;
use crate::stats::{Correction, Scoring, SearchSize};
use crate::units::{Bits, EValue, Nats};

const THIRD_BITS: f64 = 3.0 / LN_2;
const FINE: f64 = 100.0;
const STRONG: Nats = Nats(50.0);
const DECODING: Decoding = Decoding {
    threshold: 0.2,
    skip: 0.02,
};

pub(super) struct ForwardScorer {
    odds: Vec<[f64; CODES]>,
    mean_odds: [f32; CODES],
    model: ForwardModel,
    filter_scores: Vec<ScoreRow>,
    filter_gaps: GapCosts,
    aligner: LocalAligner,
    extender: Extender,
    gaps: GapCosts,
    lambda: f64,
    statistics: RoundStatistics,
    residues: f64,
    mean_length: f64,
}

impl ForwardScorer {
    pub(super) fn new(
        backend: Backend,
        profile: &Profile,
        scoring: &Scoring,
        size: SearchSize,
        mean_length: f64,
    ) -> Self {
        let mut odds = profile.odds(&scoring.matrix);
        let mut mean_odds = [0.0; CODES];
        for row in &mut odds {
            let mean: f64 = Residue::amino_acids()
                .zip(BACKGROUND)
                .map(|(a, p)| p * row[a.index()])
                .sum();
            for (value, total) in row.iter_mut().zip(&mut mean_odds) {
                *value = (*value / mean.max(1.0)).max(1e-4);
                *total += (*value / profile.columns.len() as f64) as f32;
            }
        }
        let (gaps, lambda) = (
            scoring.gaps.unwrap_or(PROHIBITIVE),
            scoring.matrix.ungapped.lambda,
        );
        let weight = |cost: i32| (-lambda * f64::from(cost)).exp();
        let (open, extend) = (
            0.5 * weight(gaps.open + gaps.extend),
            weight(gaps.extend).min(0.95),
        );
        let onward = 1.0 / (1.0 + 2.0 * open / (1.0 - extend));
        let position = |row: &[f64; CODES]| Position {
            odds: row.map(|odds| (onward * odds) as f32),
            entry: 1.0,
            exit: 1.0,
        };
        let positions: Vec<_> = odds.iter().map(position).collect();
        let scores = |unit: f64, bonus: f64| -> Vec<ScoreRow> {
            odds.iter()
                .map(|row| row.map(|odds| (unit * (odds.ln() + bonus)).round() as i32))
                .collect()
        };
        let costs = |unit: f64| {
            let scaled = |cost: i32| (unit * lambda * f64::from(cost)).round() as i32;
            let extend = scaled(gaps.extend).max(1);
            GapCosts {
                open: scaled(gaps.open + gaps.extend) - extend,
                extend,
            }
        };
        let (filter_scores, filter_gaps) = (scores(THIRD_BITS, 0.0), costs(THIRD_BITS));
        Self {
            model: ForwardModel::new(
                backend,
                &positions,
                GapWeights {
                    open: open as f32,
                    extend: extend as f32,
                },
            ),
            aligner: LocalAligner::new(backend, &filter_scores, filter_gaps),
            extender: Extender::new(
                backend,
                &scores(FINE, 0.05),
                costs(FINE),
                (15.0 * FINE) as i32,
            ),
            statistics: RoundStatistics {
                ungapped: scoring.matrix.ungapped,
                gapped: scoring.karlin,
            },
            residues: size.residues as f64,
            odds,
            mean_odds,
            filter_scores,
            filter_gaps,
            gaps,
            lambda,
            mean_length,
        }
    }

    fn sites(&self, target: &[Residue]) -> Vec<Site> {
        let mut sums = vec![0.0; target.len() + 1];
        for (index, residue) in target.iter().enumerate() {
            sums[index + 1] = sums[index] + f64::from(self.mean_odds[residue.index()] - 1.0);
        }
        let site = |(index, &residue): (usize, &Residue)| {
            let excess =
                (sums[(index + 21).min(target.len())] - sums[index.saturating_sub(20)]) / 41.0;
            Site {
                residue,
                weight: 1.0 / (1.0 + 0.3 * excess as f32),
                entry: 1.0,
                exit: 1.0,
            }
        };
        target.iter().enumerate().map(site).collect()
    }

    fn evalue(&self, score: Nats, length: usize) -> EValue {
        let space = self.residues / self.mean_length * length as f64 * self.odds.len() as f64;
        EValue(space * (-score.0).exp())
    }

    fn best_alignment(
        &self,
        target: &[Residue],
        sites: &[Site],
        stretch: Range<usize>,
        scratch: &mut Scratch,
    ) -> Option<(Nats, Alignment)> {
        let part = &target[stretch.clone()];
        let alignment = self
            .extender
            .extend(part, self.aligner.peak(part)?.end, &mut scratch.band)?
            .alignment
            .shifted(stretch.start);
        let pairs: f64 = alignment
            .matches()
            .map(|at| {
                (self.odds[at.query][target[at.target].index()]
                    * f64::from(sites[at.target].weight))
                .ln()
            })
            .sum();
        let gaps = alignment
            .runs
            .iter()
            .filter(|run| run.0 != Step::Match)
            .map(|run| self.gaps.open + run.1 as i32 * self.gaps.extend);
        Some((
            Nats(pairs - self.lambda * f64::from(gaps.sum::<i32>())),
            alignment,
        ))
    }
}

impl Scorer for ForwardScorer {
    fn filter_scores(&self) -> (&[ScoreRow], GapCosts) {
        (&self.filter_scores, self.filter_gaps)
    }

    fn hsps(&self, target: Target, scratch: &mut Scratch) -> Vec<Hsp> {
        let (sites, length) = (self.sites(target.residues), target.residues.len());
        tile(length, |stretch| {
            let may_be_strong =
                target.filter_score == ByteScore::SATURATED && stretch.len() == length;
            let best = may_be_strong
                .then(|| self.best_alignment(target.residues, &sites, stretch.clone(), scratch))
                .flatten();
            let (score, alignment) = match best.filter(|(score, _)| *score >= STRONG) {
                Some(strong) => strong,
                None => {
                    let sum = Nats(
                        f64::from(
                            self.model
                                .sum(&sites[stretch.clone()], &mut scratch.matrix.row),
                        )
                        .ln(),
                    );
                    if self.evalue(sum, length) > target.cutoff {
                        return None;
                    }
                    let pairs =
                        self.model
                            .likely_pairs(&sites[stretch.clone()], 0.05, &mut scratch.matrix);
                    match pairs.and_then(|pairs| connect(&DECODING.chain(&pairs), stretch.start)) {
                        Some(alignment) => (sum, alignment),
                        None => {
                            let (score, alignment) =
                                self.best_alignment(target.residues, &sites, stretch, scratch)?;
                            (if sum.0.is_finite() { sum } else { score }, alignment)
                        }
                    }
                }
            };
            let Karlin { lambda, k, .. } = self.statistics.gapped;
            let evalue = self.evalue(score, length);
            (evalue <= target.cutoff).then(|| Hsp {
                alignment,
                score: ((score.0 + k.ln()) / lambda).round() as i32,
                bits: Bits::from(score),
                evalue,
                correction: Correction::Scaled,
            })
        })
    }

    fn statistics(&self) -> RoundStatistics {
        self.statistics
    }
}
