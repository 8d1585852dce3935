//! The default method: a target's odds, summed over all its alignments.
//!
//! The sum matters for weak hits, where no one alignment stands out. A strong hit is scored by its
//! best alignment, which is several times cheaper and cannot overflow.

mod best;
mod model;
mod shortlist;

use std::ops::Range;

use self::best::BestAligner;
use self::model::Model;
use super::{Scorer, Scratch, Shortlist, Target, Verdict, tile};
use crate::align::{Alignment, ByteScore, Decoding, ForwardModel, connect};
use crate::db::Database;
use crate::matrix::Karlin;
use crate::profile::Profile;
use crate::search::filter::{Candidate, FilterScores};
use crate::search::hit::{Hsp, RoundStatistics};
use crate::search::settings::{Part, Reporting, Settings};
use crate::simd::Backend;
use crate::stats::Correction;
use crate::units::{EValue, Nats};

/// A best alignment from this score up is a strong hit: E is below 1e-6 even in UniRef.
const STRONG: Nats = Nats(50.0);

/// From this filter score up, the best alignment is tried first.
const PROMISING: ByteScore = ByteScore(200);

/// A chance score exceeds s with probability `TAIL * area * exp(-s)`. The factor suits
/// unrelated real proteins; shuffled ones reach a score about ten times less often.
const TAIL: f64 = 8.0;

const DECODING: Decoding = Decoding {
    threshold: 0.15,
    skip: 0.02,
};

/// Less likely pairs are left out of the decoding.
const LIKELY: f32 = 0.06;

/// No stretch beside an alignment is searched unless it has this many residues.
const SHORTEST_FLANK: usize = 12;

pub(super) struct ForwardScorer {
    model: Model,
    forward: ForwardModel,
    best: BestAligner,
    decodes: bool,
    /// The most weak candidates that are scored for the profile; `None` scores all.
    depth: Option<usize>,
    /// How many targets E-values assume.
    targets: f64,
    statistics: RoundStatistics,
}

impl ForwardScorer {
    pub(super) fn new(
        backend: Backend,
        profile: &Profile,
        settings: &Settings,
        targets: f64,
    ) -> Self {
        let scoring = &settings.scoring;
        let model = Model::new(profile, scoring, &settings.without);
        Self {
            forward: ForwardModel::new(backend, &model.positions(), model.extension as f32),
            best: BestAligner::new(backend, &model, scoring),
            // Decoding may join pairs from different diagonals, which takes a gap.
            decodes: scoring.gaps.is_some() && !settings.without.contains(&Part::Posterior),
            statistics: RoundStatistics {
                ungapped: scoring.matrix.ungapped,
                gapped: scoring.karlin,
            },
            depth: (!settings.exhaustive).then_some(settings.depth),
            model,
            targets,
        }
    }

    fn evalue(&self, score: Nats, length: usize) -> EValue {
        EValue(self.targets * TAIL * self.model.area(length) * (-score.0).exp())
    }

    /// The score of a stretch of the target, whose sites are in `scratch`, and its alignment.
    fn score(
        &self,
        target: Target,
        stretch: Range<usize>,
        scratch: &mut Scratch,
    ) -> Option<(Nats, Alignment)> {
        let Scratch {
            band,
            matrix,
            sites,
        } = scratch;
        let mut best = || {
            let alignment = self.best.align(target.residues, stretch.clone(), band)?;
            Some((self.best.score(&alignment, sites), alignment))
        };
        let is_promising = target.filter_score >= PROMISING && stretch.len() == sites.len();
        if let Some(strong) = is_promising
            .then(&mut best)
            .flatten()
            .filter(|(score, _)| *score >= STRONG)
        {
            return Some(strong);
        }
        let sum = Nats(f64::from(self.forward.fill(&sites[stretch.clone()], matrix)).ln());
        if !sum.0.is_finite() {
            return best();
        } else if self.evalue(sum, sites.len()) > target.cutoff {
            return None;
        }
        let pairs = self
            .decodes
            .then(|| {
                self.forward
                    .likely_pairs(&sites[stretch.clone()], LIKELY, matrix)
            })
            .flatten();
        let decoded = pairs.and_then(|pairs| connect(&DECODING.chain(&pairs), stretch.start));
        Some((sum, decoded.or_else(|| Some(best()?.1))?))
    }

    /// Bits and the raw score mean what they do in BLAST: E = m n 2^-bits for each target.
    fn hsp(&self, score: Nats, alignment: Alignment, length: usize) -> Hsp {
        let cells = self.model.odds.len() as f64 * length as f64;
        let normalised = Nats(score.0 - (TAIL * self.model.area(length) / cells).ln());
        let Karlin { lambda, k, .. } = self.statistics.gapped;
        Hsp {
            alignment,
            score: ((normalised.0 + k.ln()) / lambda).round() as i32,
            bits: normalised.into(),
            evalue: self.evalue(score, length),
            correction: Correction::Scaled,
        }
    }
}

impl Scorer for ForwardScorer {
    fn filter_scores(&self) -> FilterScores<'_> {
        FilterScores {
            columns: &self.best.coarse_scores,
            gaps: self.best.coarse_gaps,
        }
    }

    fn shortlist(
        &self,
        candidates: &[Candidate],
        database: &Database,
        reporting: Reporting,
    ) -> Shortlist {
        match self.depth {
            Some(depth) => shortlist::diverse(candidates, database, depth, reporting),
            None => Shortlist {
                eligible: candidates.to_vec(),
                extra: Vec::new(),
            },
        }
    }

    fn assess(&self, target: Target, scratch: &mut Scratch) -> Verdict {
        if target.filter_score < PROMISING {
            self.model.sites(target.residues, &mut scratch.sites);
            let sum = self.forward.sum(&scratch.sites, &mut scratch.matrix.row);
            if sum.is_finite() {
                return Verdict::Scored(
                    self.evalue(Nats(f64::from(sum).ln()), target.residues.len()),
                );
            }
        }
        Verdict::Aligned(self.hsps(target, scratch))
    }

    fn hsps(&self, target: Target, scratch: &mut Scratch) -> Vec<Hsp> {
        let (length, mut hsps) = (target.residues.len(), Vec::new());
        self.model.sites(target.residues, &mut scratch.sites);
        tile(length, |stretch| {
            if stretch.len() < SHORTEST_FLANK.min(length) {
                return None;
            }
            let (score, alignment) = self.score(target, stretch, scratch)?;
            let hsp = Some(self.hsp(score, alignment, length))
                .filter(|hsp| hsp.evalue <= target.cutoff)?;
            let taken = hsp.alignment.target.clone();
            hsps.push(hsp);
            Some(taken)
        });
        hsps
    }

    fn statistics(&self) -> RoundStatistics {
        self.statistics
    }
}
