//! The default method: a target's odds, summed over all its alignments.
//!
//! The sum matters for weak hits, where no one alignment stands out. A strong hit is scored by its
//! best alignment, which is several times cheaper and cannot overflow.

mod best;
mod bias;
mod model;
mod shortlist;
mod significance;

use std::ops::Range;

use self::best::{BestAligner, BiasCorrection};
use self::model::Model;
use self::significance::Significance;
use super::{Assessment, Scorer, Scratch, Shortlist, Target, tile};
use crate::align::{Alignment, ByteScore, Decoding, ForwardModel, connect};
use crate::db::Database;
use crate::profile::Profile;
use crate::search::filter::{Candidate, FilterScores, FlankFilter, PassRates};
use crate::search::hit::{Hsp, RoundStatistics};
use crate::search::settings::{Part, Reporting, Settings};
use crate::simd::Backend;
use crate::units::Nats;

/// A best alignment from this score up is a strong hit, significant even in UniRef.
const STRONG: Nats = Nats(50.0);

/// From this filter score up, the best alignment is tried first.
const PROMISING: ByteScore = ByteScore(200);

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
    flanks: FlankFilter,
    decodes: bool,
    /// The most weak candidates that are scored for the profile; `None` scores all.
    depth: Option<usize>,
    significance: Significance,
    statistics: RoundStatistics,
}

impl ForwardScorer {
    pub(super) fn new(
        backend: Backend,
        profile: &Profile,
        settings: &Settings,
        targets: f64,
        rates: PassRates,
    ) -> Self {
        let scoring = &settings.scoring;
        let model = Model::new(profile, scoring, &settings.without);
        let best = BestAligner::new(backend, &model, scoring);
        Self {
            forward: ForwardModel::new(backend, &model.positions(), model.extension as f32),
            flanks: FlankFilter::new(backend, best.filter_scores(), rates),
            best,
            // Decoding may join pairs from different diagonals, which takes a gap.
            decodes: scoring.gaps.is_some() && !settings.without.contains(&Part::Posterior),
            statistics: RoundStatistics {
                ungapped: scoring.matrix.ungapped,
                gapped: scoring.karlin,
            },
            depth: (!settings.exhaustive).then_some(settings.depth),
            significance: Significance {
                targets,
                columns: profile.columns.len(),
                query_ends: model.query_ends.extra_length(),
                target_ends: model.target_ends.extra_length(),
                karlin: scoring.karlin,
            },
            model,
        }
    }

    /// The sum over a stretch of the target, whose sites are in `scratch`, unless it overflows.
    fn sum(&self, stretch: Range<usize>, scratch: &mut Scratch) -> Option<Nats> {
        let sum = self
            .forward
            .sum(&scratch.sites[stretch], &mut scratch.matrix.row);
        sum.is_finite().then(|| Nats(f64::from(sum).ln()))
    }

    /// The best alignment of a stretch, and its own score.
    fn best(
        &self,
        target: Target,
        stretch: Range<usize>,
        scratch: &mut Scratch,
    ) -> Option<(Nats, Alignment)> {
        let (own, alignment) = self.best.align(
            target.residues,
            stretch,
            BiasCorrection::Discounted,
            scratch,
        )?;
        Some((own.whole, alignment))
    }

    /// The alignment of a stretch with the most pairs expected to be right, if it is small enough.
    fn likeliest(&self, stretch: Range<usize>, scratch: &mut Scratch) -> Option<Alignment> {
        if !self.decodes {
            return None;
        }
        let sites = &scratch.sites[stretch.clone()];
        let pairs = self
            .forward
            .likely_pairs(sites, LIKELY, &mut scratch.matrix)?;
        connect(&DECODING.chain(&pairs), stretch.start)
    }

    /// A promising target is clear enough for its best alignment to do. Unless some part of that is
    /// strong without the help of biased stretches, the sum still gives the score.
    fn promising(&self, target: Target, scratch: &mut Scratch) -> Option<(Nats, Alignment)> {
        let whole = 0..target.residues.len();
        let (plain, alignment) = self.best.align(
            target.residues,
            whole.clone(),
            BiasCorrection::Plain,
            scratch,
        )?;
        let discounted = self
            .best
            .score(&alignment, &scratch.sites, BiasCorrection::Discounted);
        let sum = (discounted.best_part < STRONG)
            .then(|| self.sum(whole, scratch))
            .flatten();
        Some((sum.unwrap_or(plain.whole), alignment))
    }

    /// Most stretches hold nothing, so the sum comes first and decides whether to align.
    fn doubtful(
        &self,
        target: Target,
        stretch: Range<usize>,
        scratch: &mut Scratch,
    ) -> Option<(Nats, Alignment)> {
        let length = target.residues.len();
        let known = target.score.filter(|_| stretch.len() == length);
        let Some(sum) = known.or_else(|| self.sum(stretch.clone(), scratch)) else {
            return self.best(target, stretch, scratch);
        };
        if self.significance.evalue(sum, length) > target.cutoff {
            return None;
        }
        let likeliest = self.likeliest(stretch.clone(), scratch);
        let alignment = likeliest.or_else(|| Some(self.best(target, stretch, scratch)?.1))?;
        Some((sum, alignment))
    }
}

impl Scorer for ForwardScorer {
    fn filter_scores(&self) -> FilterScores<'_> {
        self.best.filter_scores()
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

    fn assess(&self, target: Target, scratch: &mut Scratch) -> Assessment {
        let length = target.residues.len();
        if target.filter_score < PROMISING {
            self.model.sites(target.residues, &mut scratch.sites);
            if let Some(sum) = self.sum(0..length, scratch) {
                return Assessment::Scored(sum, self.significance.evalue(sum, length));
            }
        }
        Assessment::Aligned(self.hsps(target, scratch))
    }

    fn hsps(&self, target: Target, scratch: &mut Scratch) -> Vec<Hsp> {
        let length = target.residues.len();
        self.model.sites(target.residues, &mut scratch.sites);
        let mut hsps = Vec::new();
        tile(target.residues, &self.flanks, |stretch| {
            if stretch.len() < SHORTEST_FLANK.min(length) {
                return None;
            }
            let (score, alignment) = if stretch.len() == length && target.filter_score >= PROMISING
            {
                self.promising(target, scratch)?
            } else {
                self.doubtful(target, stretch, scratch)?
            };
            let taken = alignment.target.clone();
            let hsp = self.significance.hsp(score, alignment, length);
            (hsp.evalue <= target.cutoff).then(|| {
                hsps.push(hsp);
                taken
            })
        });
        hsps
    }

    fn statistics(&self) -> RoundStatistics {
        self.statistics
    }
}
