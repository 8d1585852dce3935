//! The psiblast method's scorer.

use std::borrow::Cow;
use std::f64::consts::LN_2;

use rayon::prelude::*;

use super::tuning::{
    CLEAR, MARGIN, NEAR_COPY_BITS, NEAR_COPY_IDENTITY, NEAR_COPY_LENGTH, PRELIMINARY_DROP, X_DROP,
};
use crate::align::{
    Alignment, ByteScore, Extender, ExtensionMatrix, LocalAligner, Point, Region, best_window,
};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::matrix::{GapCosts, ScoreRow};
use crate::method::anchors::{Anchors, Extension, Outline, TRIES};
use crate::method::scorer::{PROHIBITIVE, Scorer, Scratch, Setup, Shortlist, Target};
use crate::method::{Candidate, Domain, FilterScores, RoundStatistics, Score};
use crate::profile::FrequencyProfile;
use crate::settings::{Reporting, SearchSettings};
use crate::simd::Backend;
use crate::stats::seg::{self, Seg};
use crate::stats::{CompositionMode, Rescorer};
use crate::units::EValue;

pub(super) struct PsiblastScorer {
    backend: Backend,
    query: Vec<Residue>,
    rescorer: Rescorer,
    gaps: GapCosts,
    /// At the scale of the uncorrected scores.
    x_drop: f64,
    aligner: LocalAligner,
    /// With the uncorrected scores.
    extender: Extender,
    anchors: Anchors,
    masks_targets: bool,
    /// Whether every candidate is aligned.
    is_exhaustive: bool,
    /// The size of psiblast's working list.
    depth: usize,
    /// The cutoff that holds whatever the report wants.
    least_cutoff: EValue,
}

fn extender(
    backend: Backend,
    scores: &[ScoreRow],
    gaps: GapCosts,
    x_drop: f64,
    scale: i32,
) -> Extender {
    let gaps = GapCosts {
        open: gaps.open * scale,
        extend: gaps.extend * scale,
    };
    Extender::new(backend, scores, gaps, (x_drop * f64::from(scale)) as i32)
}

/// A candidate with its uncorrected score.
struct Preliminary {
    evalue: f64,
    score: i32,
    candidate: Candidate,
}

impl PsiblastScorer {
    pub(super) fn new(
        profile: &FrequencyProfile,
        settings: &SearchSettings,
        mode: CompositionMode,
        setup: Setup,
    ) -> Self {
        let (backend, size) = (setup.backend, settings.search_size(setup.database));
        let rescorer = Rescorer::new(profile, &settings.scoring, mode, size);
        let gaps = settings.scoring.gaps.unwrap_or(PROHIBITIVE);
        let final_drop = settings.ncbi.x_drop.unwrap_or(X_DROP).0;
        let [x_drop, preliminary_x_drop] = [final_drop, final_drop * PRELIMINARY_DROP]
            .map(|bits| bits * LN_2 / rescorer.gapped().lambda);
        Self {
            backend,
            query: profile.query.residues.clone(),
            aligner: LocalAligner::new(backend, rescorer.scores(), gaps),
            extender: extender(backend, rescorer.scores(), gaps, preliminary_x_drop, 1),
            anchors: Anchors::new(
                backend,
                rescorer.scores(),
                rescorer.ungapped().lambda.recip(),
            ),
            rescorer,
            gaps,
            x_drop,
            masks_targets: mode != CompositionMode::Off,
            is_exhaustive: settings.exhaustive,
            depth: settings.depth,
            least_cutoff: settings.least_cutoff(),
        }
    }

    /// The E-value of an uncorrected score.
    fn preliminary(&self, score: i32, target: &[Residue]) -> f64 {
        self.rescorer
            .significance(score * self.rescorer.scale(), target.len())
            .evalue
            .0
    }

    /// The target with its low-complexity regions as X, unless it is nearly a copy of the query.
    fn masked<'a>(&self, target: Target<'a>, band: &mut ExtensionMatrix) -> Cow<'a, [Residue]> {
        let regions = if self.masks_targets {
            seg::low_complexity(target.residues, Seg::TARGET)
        } else {
            Vec::new()
        };
        if regions.is_empty() || self.is_near_identical(target, band) {
            return Cow::Borrowed(target.residues);
        }
        let mut masked = target.residues.to_vec();
        regions
            .into_iter()
            .for_each(|region| masked[region].fill(Residue::X));
        Cow::Owned(masked)
    }

    /// The middle of an alignment's best eleven pairs. Corrected scores may move the alignment's ends,
    /// but will keep this pair.
    fn surest_pair(&self, alignment: &Alignment, target: &[Residue]) -> Point {
        let pairs: Vec<Point> = alignment.matches().collect();
        let score = |at: &Point| self.rescorer.scores()[at.query][target[at.target].index()];
        pairs[best_window(pairs.len(), |at| score(&pairs[at]))]
    }

    fn is_near_identical(&self, target: Target, band: &mut ExtensionMatrix) -> bool {
        let least_length = self.query.len().min(NEAR_COPY_LENGTH);
        let bits = |score: i32| f64::from(score) * self.rescorer.gapped().lambda / LN_2;
        let is_enough = |score: i32| bits(score) >= NEAR_COPY_BITS * least_length as f64;
        if target.filter_score < ByteScore::SATURATED && !is_enough(target.filter_score.0.into()) {
            return false;
        }
        let target = target.residues;
        let peak = self
            .aligner
            .best_cell(target)
            .filter(|peak| is_enough(peak.score));
        let Some(found) = peak.and_then(|peak| self.extender.extend(target, peak.end, band)) else {
            return false;
        };
        let alignment = &found.alignment;
        let length = alignment.query.len().min(alignment.target.len());
        length + 1 >= least_length
            && bits(found.score) >= NEAR_COPY_BITS * length as f64
            && alignment.identities(&self.query, target) as f64 > NEAR_COPY_IDENTITY * length as f64
    }
}

impl Scorer for PsiblastScorer {
    fn filter_scores(&self) -> FilterScores<'_> {
        FilterScores {
            columns: self.rescorer.scores(),
            gaps: self.gaps,
            needs_best: true,
        }
    }

    /// psiblast's working list: the best targets by uncorrected E-value.
    fn shortlist(
        &self,
        candidates: &[Candidate],
        database: &Database,
        reporting: Reporting,
    ) -> Shortlist {
        let is_saturated = |candidate: &&Candidate| candidate.score == ByteScore::SATURATED;
        let needs_order = candidates.iter().filter(is_saturated).count() > self.depth;
        let rank = |&candidate: &Candidate| {
            let Candidate { ordinal, score, .. } = candidate;
            let target = database.residues(ordinal);
            let score = match score {
                ByteScore::SATURATED if needs_order => {
                    self.aligner.best_cell(target).map_or(0, |peak| peak.score)
                }
                ByteScore(score) => score.into(),
            };
            Preliminary {
                evalue: self.preliminary(score, target),
                score,
                candidate,
            }
        };
        let mut ranked: Vec<_> = candidates.par_iter().map(rank).collect();
        let tie = |entry: &Preliminary| (entry.score, entry.candidate.ordinal);
        ranked.par_sort_by(|a, b| a.evalue.total_cmp(&b.evalue).then(tie(b).cmp(&tie(a))));
        let within = |cutoff: EValue, most: usize| {
            most.min(ranked.partition_point(|entry| entry.evalue <= MARGIN * cutoff.0))
        };
        let eligible = match self.is_exhaustive {
            true => ranked.len(),
            false => within(self.least_cutoff, self.depth),
        };
        let wanted = within(reporting.evalue, reporting.working_list()).max(eligible);
        let candidates = |part: &[Preliminary]| part.iter().map(|entry| entry.candidate).collect();
        Shortlist {
            eligible: candidates(&ranked[..eligible]),
            extra: candidates(&ranked[eligible..wanted]),
            is_cut: within(self.least_cutoff, ranked.len()) > eligible,
        }
    }

    fn outline(&self, target: &[Residue], scratch: &mut Scratch) -> Outline {
        self.anchors.outline(target, &mut scratch.diagonals)
    }

    fn domains(&self, target: Target, scratch: &mut Scratch) -> Vec<Domain> {
        let Scratch {
            diagonals, matrix, ..
        } = scratch;
        let residues = self.masked(target, matrix);
        let mut corrected = None;
        let mut covered: Vec<Region> = Vec::new();
        let extend = |anchor: Point, _| {
            // As in psiblast, an anchor within an earlier alignment is passed over. Two coiled
            // coils would otherwise be aligned at every shift.
            if covered.len() >= TRIES && covered.iter().any(|region| region.contains(anchor)) {
                return None;
            }
            let rough = self.extender.extend(&residues, anchor, matrix)?;
            let preliminary = self.preliminary(rough.score, &residues);
            if preliminary > MARGIN * target.cutoff.0 && !self.is_exhaustive {
                return None;
            }
            covered.push(Region::of(&rough.alignment));
            let (extender, correction) = corrected.get_or_insert_with(|| {
                let adjusted = self.rescorer.adjust(&residues);
                let (scores, scale) = (&adjusted.scores, self.rescorer.scale());
                let extender = extender(self.backend, scores, self.gaps, self.x_drop, scale);
                (extender, adjusted.correction)
            });
            let anchor = self.surest_pair(&rough.alignment, &residues);
            let found = extender.extend(&residues, anchor, matrix)?;
            let significance = self.rescorer.significance(found.score, residues.len());
            let evalue = significance.evalue;
            // The report's limits must not change the profile. So an alignment that only a long
            // report has led to is dropped if the correction makes it good enough for any report.
            let is_stray = evalue <= self.least_cutoff
                && preliminary > MARGIN * self.least_cutoff.0
                && !self.is_exhaustive;
            let score = Score {
                raw: significance.score,
                bits: significance.bits,
                evalue,
                correction: *correction,
            };
            Some(Extension {
                region: Region::of(&found.alignment),
                score: found.score.into(),
                // No alignment scores more than the gapped filter found.
                is_clear: rough.score >= target.filter_score.0.into() || preliminary < CLEAR.0,
                detail: (evalue <= target.cutoff && !is_stray).then_some((score, found.alignment)),
            })
        };
        let found = self
            .anchors
            .extend_all(&residues, diagonals, extend)
            .into_iter();
        let domain = |(score, alignment)| Domain::aligned(score, alignment);
        found.filter_map(|found| found.detail).map(domain).collect()
    }

    fn statistics(&self) -> RoundStatistics {
        RoundStatistics {
            ungapped: self.rescorer.ungapped(),
            gapped: self.rescorer.gapped(),
        }
    }
}
