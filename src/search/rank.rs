//! From candidates to hits in order, each marked as in or out of the next profile.

use std::cmp::Ordering;
use std::collections::HashSet;

use rayon::prelude::*;

use super::filter::Candidate;
use super::hit::{Hit, Hsp};
use super::scorer::{Scorer, Scratch, Target};
use super::settings::{Method, Reporting, Settings};
use super::state::Included;
use crate::db::Database;
use crate::units::{EValue, Ordinal};

/// BLAST prints smaller E-values as zero, and orders them by score.
const NEGLIGIBLE: f64 = 1e-180;

/// A round's hits before the report's limits apply.
pub(super) struct Ranking {
    /// Best first.
    pub hits: Vec<Hit>,
    /// How many are at E <= 10, leaving out those that only the report asked for.
    pub counted: usize,
}

/// What ranking needs besides a profile's scorer.
#[derive(Clone, Copy)]
pub(super) struct Ranker<'a> {
    pub database: &'a Database,
    pub settings: &'a Settings,
    pub reporting: Reporting,
}

impl Ranker<'_> {
    pub(super) fn rank(
        &self,
        scorer: &dyn Scorer,
        candidates: &[Candidate],
        previous: &[Included],
    ) -> Ranking {
        let previous: HashSet<_> = previous.iter().map(|hit| hit.ordinal).collect();
        let hits_of = |candidates: &[Candidate]| -> Vec<Hit> {
            let hit = |scratch: &mut Scratch, candidate: &Candidate| {
                self.hit(scorer, *candidate, &previous, scratch)
            };
            candidates
                .par_iter()
                .with_min_len(8)
                .map_init(Scratch::default, hit)
                .flatten_iter()
                .collect()
        };
        let mut shortlist = scorer.shortlist(candidates, self.database, self.reporting);
        if !self.settings.steering.include.is_empty() {
            let is_forced = |candidate: &Candidate| self.steered(candidate.0) == Some(true);
            shortlist.eligible.retain(|candidate| !is_forced(candidate));
            shortlist.extra.retain(|candidate| !is_forced(candidate));
            shortlist
                .eligible
                .extend(candidates.iter().copied().filter(is_forced));
        }
        let mut hits = hits_of(&shortlist.eligible);
        let counted = hits
            .iter()
            .filter(|hit| hit.hsps[0].evalue <= Settings::COUNTED)
            .count();
        hits.extend(hits_of(&shortlist.extra).into_iter().map(|hit| Hit {
            included: false,
            ..hit
        }));

        let later_first = matches!(self.settings.method, Method::Psiblast(_));
        hits.sort_by(|a, b| {
            let by_ordinal = a.ordinal.cmp(&b.ordinal);
            better(&a.hsps[0], &b.hsps[0]).then(if later_first {
                by_ordinal.reverse()
            } else {
                by_ordinal
            })
        });
        Ranking { hits, counted }
    }

    fn hit(
        &self,
        scorer: &dyn Scorer,
        candidate: Candidate,
        previous: &HashSet<Ordinal>,
        scratch: &mut Scratch,
    ) -> Option<Hit> {
        let Candidate(ordinal, filter_score) = candidate;
        let steered = self.steered(ordinal);
        let cutoff = match steered {
            Some(true) => EValue(f64::MAX),
            _ => EValue(self.settings.least_cutoff().0.max(self.reporting.evalue.0)),
        };
        let mut hsps = scorer.hsps(
            Target {
                residues: self.database.residues(ordinal),
                filter_score,
                cutoff,
            },
            scratch,
        );
        hsps.sort_by(better);
        let included = steered.unwrap_or(hsps.first()?.evalue < self.settings.inclusion);
        (!hsps.is_empty()).then(|| Hit {
            ordinal,
            hsps,
            included,
            was_included: previous.contains(&ordinal),
        })
    }

    /// Whether the user has forced a target in or out.
    fn steered(&self, ordinal: Ordinal) -> Option<bool> {
        let steering = &self.settings.steering;
        if steering.include.is_empty() && steering.exclude.is_empty() {
            return None;
        }
        let id = self.database.id(ordinal);
        if steering.exclude.contains(&id) {
            Some(false)
        } else {
            steering.include.contains(&id).then_some(true)
        }
    }
}

fn better(a: &Hsp, b: &Hsp) -> Ordering {
    let evalue = |hsp: &Hsp| hsp.evalue.0.max(NEGLIGIBLE);
    evalue(a).total_cmp(&evalue(b)).then(b.score.cmp(&a.score))
}

impl Reporting {
    /// The part of a ranking that the report shows.
    pub(super) fn cut(self, mut hits: Vec<Hit>) -> Vec<Hit> {
        hits.retain_mut(|hit| {
            hit.hsps.retain(|hsp| hsp.evalue <= self.evalue);
            !hit.hsps.is_empty()
        });
        hits.truncate(self.max_hits);
        hits.shrink_to_fit();
        hits
    }
}
