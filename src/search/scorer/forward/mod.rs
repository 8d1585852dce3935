//! The default method: a target's odds, summed over the alignments through each of its anchors.

mod bias;
pub(in crate::search) mod library;
mod model;
mod shortlist;
mod significance;

use std::ops::Range;

use self::model::{FILTER_UNIT, Model};
use self::shortlist::Shortlister;
use self::significance::Significance;
use super::anchors::{Anchors, Extension, Region};
use super::domain::align_all;
use super::ends::Envelope;
use super::{Domain, PROHIBITIVE, Scorer, Scratch, Shortlist, Target};
use crate::align::{Alignment, Band, Point, Step, WeightedTarget};
use crate::alphabet::{BACKGROUND, Residue};
use crate::db::Database;
use crate::matrix::{GapCosts, Karlin};
use crate::profile::FrequencyProfile;
use crate::search::filter::{Candidate, FilterScores};
use crate::search::fitted::FITTED;
use crate::search::hit::{RoundStatistics, Score};
use crate::settings::{Reporting, SearchSettings};
use crate::simd::Backend;
use crate::stats::Correction;
use crate::units::{EValue, Nats};

/// An alignment below this E-value leaves no need to look for a better one in the same place.
const CLEAR: EValue = EValue(1e-3);

pub(super) struct ForwardScorer {
    model: Model,
    anchors: Anchors,
    significance: Significance,
    filter_gaps: GapCosts,
    /// The rows that the profile has in each column.
    depth: Vec<u32>,
    /// The most weak candidates that are scored for the profile; `None` scores all.
    most_candidates: Option<usize>,
    /// The residues that E-values assume.
    residues: f64,
    statistics: RoundStatistics,
}

impl ForwardScorer {
    /// `targets` and `residues` are the size of the database that E-values assume.
    pub(super) fn new(
        backend: Backend,
        profile: &FrequencyProfile,
        settings: &SearchSettings,
        targets: f64,
        residues: f64,
    ) -> Self {
        let scoring = &settings.scoring;
        let model = Model::new(backend, profile, scoring, &settings.without);
        let scaled = |cost: i32| {
            ((FILTER_UNIT * scoring.matrix.ungapped.lambda * f64::from(cost)).round() as i32).max(1)
        };
        Self {
            anchors: Anchors::new(backend, &model.filter_scores, FILTER_UNIT),
            significance: Significance::new(&model, targets),
            filter_gaps: scoring.gaps.map_or(PROHIBITIVE, |gaps| GapCosts {
                open: scaled(gaps.open + gaps.extend) - scaled(gaps.extend),
                extend: scaled(gaps.extend),
            }),
            depth: profile.columns.iter().map(|it| it.evidence.depth).collect(),
            most_candidates: (!settings.exhaustive).then_some(settings.depth),
            residues,
            statistics: RoundStatistics {
                ungapped: scoring.matrix.ungapped,
                gapped: scoring.karlin,
            },
            model,
        }
    }

    /// Bits and the raw score mean what they do in BLAST: E = m n 2^-bits for each target.
    fn describe(&self, sum: Nats, length: usize) -> Score {
        let cells = self.model.columns() as f64 * length as f64;
        let normalised = Nats(sum.0 - self.significance.log_factor(sum, length) + cells.ln());
        score(
            normalised,
            self.significance.evalue(sum, length),
            self.statistics,
        )
    }

    fn weighted<'a>(&'a self, residues: &'a [Residue], weights: &'a [f32]) -> WeightedTarget<'a> {
        WeightedTarget {
            residues,
            weights,
            end_bonus: &self.model.ends.bonus,
        }
    }
}

/// About where the alignment lies whose two sweeps `bands` hold.
fn region(columns: usize, anchor: Point, bands: &[Band; 2]) -> Region {
    let target = anchor.target - bands[0].best_row()..anchor.target + bands[1].best_row() + 1;
    let before = bands[0].columns_at(anchor.target - target.start);
    let after = bands[1].columns_at(target.end - 1 - anchor.target);
    let query = anchor.query.saturating_sub(before)..columns.min(anchor.query + after + 1);
    Region { query, target }
}

/// A score as reports state it, from its value in nats on the scale of bits.
fn score(normalised: Nats, evalue: EValue, statistics: RoundStatistics) -> Score {
    let Karlin { lambda, k, .. } = statistics.gapped;
    Score {
        raw: ((normalised.0 + k.ln()) / lambda).round() as i32,
        bits: normalised.into(),
        evalue,
        correction: Correction::Forward,
    }
}

impl Scorer for ForwardScorer {
    fn filter_scores(&self) -> FilterScores<'_> {
        FilterScores {
            columns: &self.model.filter_scores,
            gaps: self.filter_gaps,
            needs_best: false,
        }
    }

    fn shortlist(
        &self,
        candidates: &[Candidate],
        database: &Database,
        reporting: Reporting,
    ) -> Shortlist {
        match self.most_candidates {
            Some(depth) => Shortlister {
                anchors: &self.anchors,
                database,
                depth,
            }
            .choose(candidates, reporting),
            None => Shortlist {
                eligible: candidates.to_vec(),
                extra: Vec::new(),
            },
        }
    }

    fn domains(&self, target: Target, scratch: &mut Scratch) -> Vec<Domain> {
        let Scratch {
            diagonals,
            weights,
            bands,
            ..
        } = scratch;
        let length = target.residues.len();
        self.model.weigh(target.residues, weights);
        let weighted = self.weighted(target.residues, weights);
        let extend = |anchor: Point, room: Range<usize>| {
            let sum = self.model.score(weighted, anchor, room, bands);
            let evalue = self.significance.evalue(sum, length);
            (evalue <= target.cutoff).then(|| {
                let region = region(self.model.columns(), anchor, bands);
                Extension {
                    region,
                    score: sum.0,
                    is_clear: evalue < CLEAR,
                    detail: anchor,
                }
            })
        };
        let found = self.anchors.extend_all(target.residues, diagonals, extend);
        let domain = |found: Extension<Point>| {
            let score = self.describe(Nats(found.score), length);
            Domain::anchored(score, found.region, found.detail)
        };
        found.into_iter().map(domain).collect()
    }

    /// A copy of the whole query is rarer by chance than its score says, and wholly aligned.
    fn exact_match(
        &self,
        query: &[Residue],
        target: &[Residue],
        start: usize,
        scratch: &mut Scratch,
    ) -> Option<Domain> {
        let middle = query.len() / 2;
        let anchor = Point {
            query: middle,
            target: start + middle,
        };
        self.model.weigh(target, &mut scratch.weights);
        let weighted = self.weighted(target, &scratch.weights);
        let sum = self
            .model
            .score(weighted, anchor, 0..target.len(), &mut scratch.bands);
        let mut score = self.describe(sum, target.len());
        let chance: f64 = query
            .iter()
            .filter_map(|it| it.amino())
            .map(|it| BACKGROUND[it])
            .product();
        score.evalue = EValue(score.evalue.0.min(self.residues * chance));
        let steps = query.iter().map(|_| Step::Match);
        Some(Domain::aligned(
            score,
            Alignment::from_steps(0, start, steps),
        ))
    }

    /// The corrections have decided whether a hit is real. They have no say in how it aligns.
    fn align(&self, domains: &mut [Domain], target: &[Residue], scratch: &mut Scratch) {
        let Scratch { weights, bands, .. } = scratch;
        weights.clear();
        weights.resize(target.len(), 1.0);
        let (model, weighted) = (&self.model.uncorrected, self.weighted(target, weights));
        align_all(domains, target.len(), |anchor, room| {
            let envelope =
                Envelope::trace(model, weighted, anchor, room, Nats(FITTED.x_drop), bands);
            (envelope.trim(&self.depth), envelope)
        });
    }

    fn statistics(&self) -> RoundStatistics {
        self.statistics
    }
}
