//! From candidates to hits in order, each marked as in or out of the next profile.

use std::cmp::Ordering;
use std::collections::HashSet;

use rayon::prelude::*;

use super::cancellation::Cancellation;
use super::drift;
use super::filter::Candidate;
use super::hit::{Hit, Hsp};
use super::scorer::{Assessment, Scorer, Scratch, Target};
use super::settings::{HitFilters, Method, Reporting, Settings};
use super::state::Included;
use crate::db::Database;
use crate::units::{EValue, Nats, Ordinal};

/// BLAST prints smaller E-values as zero, and orders them by score.
const NEGLIGIBLE: f64 = 1e-180;

/// What a round ranks its candidates with.
#[derive(Clone, Copy)]
pub(super) struct Ranker<'a> {
    pub scorer: &'a dyn Scorer,
    pub database: &'a Database,
    pub settings: &'a Settings,
    pub reporting: Reporting,
    /// Once it is requested, targets are passed over, and the ranking is worthless.
    pub cancellation: &'a Cancellation,
}

/// A round's hits. Many are neither reported nor stacked, so they are aligned only on demand.
pub(super) struct Ranking<'a> {
    ranker: Ranker<'a>,
    /// Best first.
    entries: Vec<Entry>,
    previously_included: HashSet<Ordinal>,
}

struct Entry {
    candidate: Candidate,
    evalue: EValue,
    /// The score of a hit that was ranked without its alignments.
    score: Option<Nats>,
    /// Best first; empty until they are needed.
    hsps: Vec<Hsp>,
    /// Whether it would have been scored whatever the report's limits.
    eligible: bool,
    included: bool,
}

impl<'a> Ranker<'a> {
    pub(super) fn rank(self, candidates: &[Candidate], previous: &[Included]) -> Ranking<'a> {
        let mut shortlist = self
            .scorer
            .shortlist(candidates, self.database, self.reporting);
        if !self.settings.steering.include.is_empty() {
            let is_forced = |candidate: &Candidate| self.steered(candidate.ordinal) == Some(true);
            shortlist.eligible.retain(|candidate| !is_forced(candidate));
            shortlist.extra.retain(|candidate| !is_forced(candidate));
            shortlist
                .eligible
                .extend(candidates.iter().copied().filter(is_forced));
        }
        let eligible = shortlist
            .eligible
            .par_iter()
            .map(|&candidate| (candidate, true));
        let all = eligible.chain(
            shortlist
                .extra
                .par_iter()
                .map(|&candidate| (candidate, false)),
        );
        let assess = |(candidate, eligible)| self.assess(candidate, eligible);
        let mut entries: Vec<_> = all.with_max_len(16).filter_map(assess).collect();
        if self.settings.hit_filters != HitFilters::default() {
            let targets = (entries.iter_mut()).map(|it| (it.candidate.ordinal, &mut it.hsps));
            self.settings.hit_filters.apply(targets);
            entries.retain(|entry| !entry.hsps.is_empty());
            (entries.iter_mut()).for_each(|entry| entry.evalue = entry.hsps[0].evalue);
        }

        let later_first = matches!(self.settings.method, Method::Psiblast(_));
        entries.sort_by(|a, b| {
            let score = |entry: &Entry| entry.hsps.first().map_or(0, |hsp| hsp.score);
            let by_ordinal = a.candidate.ordinal.cmp(&b.candidate.ordinal);
            better((a.evalue, score(a)), (b.evalue, score(b))).then(if later_first {
                by_ordinal.reverse()
            } else {
                by_ordinal
            })
        });

        let witnesses = entries.iter().filter(|entry| entry.eligible);
        let inclusion = drift::guarded_inclusion(
            self.settings,
            witnesses.map(|entry| (entry.evalue, entry.candidate)),
        );
        for entry in &mut entries {
            entry.included = self
                .steered(entry.candidate.ordinal)
                .unwrap_or(entry.eligible && entry.evalue < inclusion);
        }
        Ranking {
            ranker: self,
            entries,
            previously_included: previous.iter().map(|hit| hit.ordinal).collect(),
        }
    }

    fn assess(&self, candidate: Candidate, eligible: bool) -> Option<Entry> {
        if self.cancellation.is_requested() {
            return None;
        }
        let target = self.target(candidate);
        let (score, evalue, hsps) =
            match Scratch::with(|scratch| self.scorer.assess(target, scratch)) {
                Assessment::Scored(score, evalue) => (Some(score), evalue, Vec::new()),
                Assessment::Aligned(hsps) => {
                    let hsps = best_first(hsps);
                    (None, hsps.first()?.evalue, hsps)
                }
            };
        (evalue <= target.cutoff).then_some(Entry {
            candidate,
            evalue,
            score,
            hsps,
            eligible,
            included: false,
        })
    }

    fn target(&self, candidate: Candidate) -> Target<'a> {
        let cutoff = match self.steered(candidate.ordinal) {
            Some(true) => EValue(f64::MAX),
            _ => EValue(self.settings.least_cutoff().0.max(self.reporting.evalue.0)),
        };
        Target {
            residues: self.database.residues(candidate.ordinal),
            filter_score: candidate.score,
            cutoff,
            score: None,
        }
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

impl Ranking<'_> {
    /// The hits that the report's limits have no say in, best first.
    pub(super) fn eligible(&self) -> impl Iterator<Item = (Ordinal, EValue)> {
        self.entries
            .iter()
            .filter(|entry| entry.eligible)
            .map(|entry| (entry.candidate.ordinal, entry.evalue))
    }

    /// The included hits, best first.
    pub(super) fn included(&self) -> impl Iterator<Item = (Ordinal, EValue)> {
        self.entries
            .iter()
            .filter(|entry| entry.included)
            .map(|entry| (entry.candidate.ordinal, entry.evalue))
    }

    /// The hits that the next profile is built from.
    pub(super) fn for_profile(&mut self) -> Vec<Hit> {
        let (ranker, count, mut rank) = (self.ranker, self.included().count(), 0);
        self.aligned(|entry| {
            rank += usize::from(entry.included);
            let is_forced = || ranker.steered(entry.candidate.ordinal) == Some(true);
            entry.included && (is_sampled(rank - 1, count, ranker.settings.depth) || is_forced())
        })
    }

    /// The hits that the report shows.
    pub(super) fn for_report(&mut self) -> Vec<Hit> {
        let (Reporting { evalue, max_hits }, mut rank) = (self.ranker.reporting, 0);
        let mut hits = self.aligned(|entry| {
            rank += 1;
            rank <= max_hits && entry.evalue <= evalue
        });
        hits.retain_mut(|hit| {
            hit.hsps.retain(|hsp| hsp.evalue <= evalue);
            !hit.hsps.is_empty()
        });
        hits
    }

    fn aligned(&mut self, mut is_wanted: impl FnMut(&Entry) -> bool) -> Vec<Hit> {
        let Self {
            ranker,
            entries,
            previously_included,
        } = self;
        let wanted: Vec<_> = entries
            .iter_mut()
            .filter(|entry| is_wanted(entry))
            .collect();
        let align = |entry: &mut Entry| {
            if entry.hsps.is_empty() && !ranker.cancellation.is_requested() {
                let target = Target {
                    score: entry.score,
                    ..ranker.target(entry.candidate)
                };
                entry.hsps =
                    best_first(Scratch::with(|scratch| ranker.scorer.hsps(target, scratch)));
            }
            let ordinal = entry.candidate.ordinal;
            let was_included = previously_included.contains(&ordinal);
            (!entry.hsps.is_empty()).then(|| Hit {
                ordinal,
                hsps: entry.hsps.clone(),
                included: entry.included,
                was_included,
            })
        };
        wanted
            .into_par_iter()
            .with_max_len(16)
            .filter_map(align)
            .collect()
    }
}

fn best_first(mut hsps: Vec<Hsp>) -> Vec<Hsp> {
    hsps.sort_by(|a, b| better((a.evalue, a.score), (b.evalue, b.score)));
    hsps
}

fn better(a: (EValue, i32), b: (EValue, i32)) -> Ordering {
    let [first, second] = [a, b].map(|(evalue, _)| evalue.0.max(NEGLIGIBLE));
    first.total_cmp(&second).then(b.1.cmp(&a.1))
}

/// Takes `depth` of `count` hits evenly from the whole ranking. The best alone would be the least diverse.
fn is_sampled(rank: usize, count: usize, depth: usize) -> bool {
    depth >= count || (rank as u128 * depth as u128 % count as u128) < depth as u128
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cap_keeps_the_best_hit_and_spreads_the_rest() {
        let kept: Vec<_> = (0..10).filter(|&rank| is_sampled(rank, 10, 4)).collect();
        assert_eq!(kept, [0, 3, 5, 8]);
    }
}
