//! The Forward method's scorer.

use std::borrow::Cow;
use std::ops::Range;

use super::doubt::Variants;
use super::ends::Envelope;
use super::model::{FILTER_UNIT, Model};
use super::shortlist::Shortlister;
use super::significance::Significance;
use super::tags;
use super::tuning::{CLEAR, FITTED};
use crate::align::{Alignment, Band, Point, Region, Step, WeightedTarget};
use crate::alphabet::{BACKGROUND, Residue};
use crate::db::Database;
use crate::matrix::GapCosts;
use crate::method::anchors::{Anchors, Extension, Outline};
use crate::method::domain::{EndEvidence, align_all};
use crate::method::masking::{hide, mask_low_complexity};
use crate::method::scorer::{PROHIBITIVE, Scorer, Scratch, Setup, Shortlist, Target};
use crate::method::{Candidate, Domain, FilterScores, RoundStatistics, Score};
use crate::profile::FrequencyProfile;
use crate::settings::{Part, Reporting, SearchSettings};
use crate::units::{EValue, Nats};

/// Scores with one variant of a profile.
pub(super) struct ProfileScorer {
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

impl ProfileScorer {
    pub(super) fn new(profile: &FrequencyProfile, settings: &SearchSettings, setup: Setup) -> Self {
        let scoring = &settings.scoring;
        let model = Model::new(setup.backend, profile, settings);
        let scaled = |cost: i32| {
            ((FILTER_UNIT * scoring.matrix.ungapped.lambda * f64::from(cost)).round() as i32).max(1)
        };
        let evidence = profile.columns.iter().map(|column| &column.evidence);
        Self {
            anchors: Anchors::new(setup.backend, &model.filter_scores, FILTER_UNIT),
            significance: Significance::new(&model, settings.assumed_targets(setup.database)),
            filter_gaps: scoring.gaps.map_or(PROHIBITIVE, |gaps| GapCosts {
                open: scaled(gaps.open + gaps.extend) - scaled(gaps.extend),
                extend: scaled(gaps.extend),
            }),
            depth: evidence.map(|evidence| evidence.depth).collect(),
            most_candidates: (!settings.exhaustive).then_some(settings.depth),
            residues: settings.search_size(setup.database).residues as f64,
            statistics: RoundStatistics::of_matrix(scoring),
            model,
        }
    }

    /// The score of a Forward sum against a target of this length.
    fn score(&self, sum: Nats, length: usize) -> Score {
        let cells = self.model.columns() as f64 * length as f64;
        let normalised = Nats(sum.0 - self.significance.log_factor(sum, length) + cells.ln());
        let evalue = self.significance.evalue(sum, length);
        Score::of_forward(normalised, evalue, self.statistics)
    }

    fn weighted<'a>(&'a self, residues: &'a [Residue], weights: &'a [f32]) -> WeightedTarget<'a> {
        WeightedTarget {
            residues,
            weights,
            end_bonus: &self.model.ends.bonus,
        }
    }

    fn domains(&self, target: &[Residue], cutoff: EValue, scratch: &mut Scratch) -> Vec<Domain> {
        self.model.weigh(target, &mut scratch.weights);
        let weighted = self.weighted(target, &scratch.weights);
        let extend = |anchor: Point, room: Range<usize>| {
            let sum = self.model.score(weighted, anchor, room, &mut scratch.bands);
            let evalue = self.significance.evalue(sum, target.len());
            (evalue <= cutoff).then(|| Extension {
                region: swept_region(self.model.columns(), anchor, &scratch.bands),
                score: sum.0,
                is_clear: evalue < CLEAR,
                detail: anchor,
            })
        };
        let found = (self.anchors).extend_all(target, &mut scratch.diagonals, extend);
        let domain = |found: Extension<Point>| {
            let score = self.score(Nats(found.score), target.len());
            Domain::anchored(score, found.region, found.detail)
        };
        found.into_iter().map(domain).collect()
    }
}

impl Scorer for Variants<ProfileScorer> {
    fn filter_scores(&self) -> FilterScores<'_> {
        FilterScores {
            columns: &self.fullest().model.filter_scores,
            gaps: self.fullest().filter_gaps,
            needs_best: false,
        }
    }

    fn shortlist(
        &self,
        candidates: &[Candidate],
        database: &Database,
        reporting: Reporting,
    ) -> Shortlist {
        let Some(depth) = self.own.most_candidates else {
            let (eligible, extra) = (candidates.to_vec(), Vec::new());
            return Shortlist {
                eligible,
                extra,
                is_cut: false,
            };
        };
        let (mut eligible, mut extra, mut is_cut) = (Vec::new(), Vec::new(), false);
        for ProfileScorer { anchors, .. } in self.iter() {
            let shortlister = Shortlister {
                anchors,
                database,
                depth,
                columns: self.own.model.columns(),
            };
            let chosen = shortlister.choose(candidates, reporting);
            eligible.extend(chosen.eligible);
            extra.extend(chosen.extra);
            is_cut |= chosen.is_cut;
        }
        let [eligible, mut extra] = [eligible, extra].map(Candidate::distinct);
        extra.retain(|candidate| Candidate::find(&eligible, candidate.ordinal).is_none());
        let is_cut = is_cut && eligible.len() < candidates.len();
        Shortlist {
            eligible,
            extra,
            is_cut,
        }
    }

    fn outline(&self, target: &[Residue], scratch: &mut Scratch) -> Outline {
        (self.fullest().anchors).outline(target, &mut scratch.diagonals)
    }

    fn domains(&self, target: Target, scratch: &mut Scratch) -> Vec<Domain> {
        self.merged_domains(target.cutoff, self.statistics(), |scorer, cutoff| {
            scorer.domains(target.residues, cutoff, scratch)
        })
    }

    /// A copy of the whole query is rarer by chance than its score says, and wholly aligned.
    fn exact_match(
        &self,
        query: &[Residue],
        target: &[Residue],
        start: usize,
        scratch: &mut Scratch,
    ) -> Option<Domain> {
        let (scorer, middle) = (self.surest(), query.len() / 2);
        let anchor = Point {
            query: middle,
            target: start + middle,
        };
        scorer.model.weigh(target, &mut scratch.weights);
        let weighted = scorer.weighted(target, &scratch.weights);
        let sum = (scorer.model).score(weighted, anchor, 0..target.len(), &mut scratch.bands);
        let mut score = scorer.score(sum, target.len());
        let aminos = query.iter().filter_map(|residue| residue.amino());
        let chance: f64 = aminos.map(|amino| BACKGROUND[amino]).product();
        score.evalue = EValue(score.evalue.0.min(scorer.residues * chance));
        let alignment = Alignment::from_steps(0, start, query.iter().map(|_| Step::Match));
        Some(Domain::aligned(score, alignment))
    }

    /// The corrections for composition decide whether a hit is real, but not how it aligns.
    fn align(&self, domains: &mut [Domain], target: &[Residue], scratch: &mut Scratch) {
        let (scorer, Scratch { weights, bands, .. }) = (self.fullest(), scratch);
        weights.clear();
        weights.resize(target.len(), 1.0);
        let (model, weighted) = (&scorer.model.uncorrected, scorer.weighted(target, weights));
        align_all(domains, target.len(), |anchor, room| {
            let envelope =
                Envelope::trace(model, weighted, anchor, room, Nats(FITTED.x_drop), bands);
            (envelope.trim(&scorer.depth), envelope)
        });
    }

    fn statistics(&self) -> RoundStatistics {
        self.own.statistics
    }
}

/// The profile, less the positions that `settings` hide.
pub(crate) fn as_searched<'a>(
    profile: &'a FrequencyProfile,
    settings: &SearchSettings,
) -> Cow<'a, FrequencyProfile> {
    let mut searched = Cow::Borrowed(profile);
    if settings.mask_query {
        mask_low_complexity(&mut searched);
    }
    if settings.uses(Part::Tags) {
        let tags = tags::find(&profile.query.residues);
        hide(&mut searched, tags.into_iter().flatten());
    }
    searched
}

/// About where an alignment lies, from its sweeps to the left and to the right of `anchor`.
pub(crate) fn swept_region(columns: usize, anchor: Point, [left, right]: &[Band; 2]) -> Region {
    let target = anchor.target - left.best_row()..anchor.target + right.best_row() + 1;
    let before = left.columns_at(anchor.target - target.start);
    let after = right.columns_at(target.end - 1 - anchor.target);
    let query = anchor.query.saturating_sub(before)..columns.min(anchor.query + after + 1);
    Region { query, target }
}
