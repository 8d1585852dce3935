//! From candidates to hits in order, each marked as in or out of the next profile.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::cancellation::Cancellation;
use super::filter::Candidate;
use super::hit::{Hit, Hsp, Placed, Score, cut_to};
use super::inclusion::{Inclusion, Role};
use super::lookup::Privileged;
use super::scorer::{Domain, Scorer, Scratch, Target};
use crate::align::ByteScore;
use crate::alphabet::Residue;
use crate::db::Database;
use crate::settings::{HitFilters, MethodSettings, Reporting, SearchSettings};
use crate::units::{EValue, Ordinal};

/// BLAST prints smaller E-values as zero, and orders them by score.
const NEGLIGIBLE: f64 = 1e-180;

/// What a round ranks its candidates with.
#[derive(Clone, Copy)]
pub(super) struct Ranker<'a> {
    pub query: &'a [Residue],
    pub database: &'a Database,
    pub settings: &'a SearchSettings,
    pub privileged: &'a Privileged,
    pub reporting: Reporting,
    /// Alignments up to this are kept whatever the report shows.
    pub least_cutoff: EValue,
    /// Once it is requested, targets are passed over, and the ranking is worthless.
    pub cancellation: &'a Cancellation,
}

/// A round's hits. Many are neither reported nor stacked, so they are aligned only on demand.
pub(super) struct Ranking<'a> {
    pub ranker: Ranker<'a>,
    /// Best first.
    pub entries: Vec<Entry<'a>>,
    /// In the database's order.
    candidates: &'a [Candidate],
    /// Those that were scored whatever the report's limits.
    eligible: Vec<Candidate>,
}

/// One target of a [`Ranking`].
pub(super) struct Entry<'a> {
    pub candidate: Candidate,
    /// Best first; never empty.
    pub domains: Vec<Domain>,
    /// One for each of them.
    pub roles: Vec<Role>,
    /// Whether its scores are those of [`Ranking::rescore`].
    pub is_rescored: bool,
    scorer: &'a dyn Scorer,
    /// Whether it would have been scored whatever the report's limits.
    is_eligible: bool,
    /// Whether it holds the whole query.
    is_exact: bool,
}

impl Entry<'_> {
    pub(super) fn best(&self) -> &Score {
        &self.domains[0].score
    }

    pub(super) fn is_included(&self) -> bool {
        self.roles.contains(&Role::Included)
    }

    pub(super) fn placed(&self) -> Placed {
        let included = self.with_role(Role::Included);
        Placed {
            ordinal: self.candidate.ordinal,
            columns: included.map(|it| it.region.query.clone()).collect(),
        }
    }

    /// Its domains that have this role.
    pub(super) fn with_role(&self, role: Role) -> impl Iterator<Item = &Domain> {
        let all = self.domains.iter().zip(&self.roles);
        all.filter(move |it| *it.1 == role).map(|it| it.0)
    }
}

impl<'a> Ranker<'a> {
    pub(super) fn rank(self, scorer: &'a dyn Scorer, candidates: &'a [Candidate]) -> Ranking<'a> {
        let mut shortlist = scorer.shortlist(candidates, self.database, self.reporting);
        let privileged = self.privileged.ordinals();
        shortlist
            .extra
            .retain(|it| !privileged.contains(&it.ordinal));
        shortlist
            .eligible
            .retain(|it| !privileged.contains(&it.ordinal));
        shortlist
            .eligible
            .extend(privileged.into_iter().map(|ordinal| {
                let known = candidates.binary_search_by_key(&ordinal, |it| it.ordinal);
                let unfiltered = Candidate {
                    ordinal,
                    score: ByteScore::SATURATED,
                    is_member: false,
                };
                known.map_or(unfiltered, |place| candidates[place])
            }));
        let eligible = shortlist.eligible.par_iter().map(|&it| (it, true));
        let all = eligible.chain(shortlist.extra.par_iter().map(|&it| (it, false)));
        let assess = |(candidate, is_eligible)| self.assess(scorer, candidate, is_eligible);
        let mut entries: Vec<_> = all.with_max_len(16).filter_map(assess).collect();

        if self.settings.hit_filters != HitFilters::default() {
            let targets = (entries.iter_mut()).map(|it| (it.candidate.ordinal, &mut it.domains));
            self.settings.hit_filters.apply(targets);
            entries.retain(|entry| !entry.domains.is_empty());
        }
        self.order(&mut entries);
        self.include(&mut entries);
        Ranking {
            ranker: self,
            entries,
            candidates,
            eligible: shortlist.eligible,
        }
    }

    fn assess(
        &self,
        scorer: &'a dyn Scorer,
        candidate: Candidate,
        is_eligible: bool,
    ) -> Option<Entry<'a>> {
        if self.cancellation.is_requested() {
            return None;
        }
        let is_forced = self.privileged.forced.contains(&candidate.ordinal);
        let wanted = EValue(self.least_cutoff.0.max(self.reporting.evalue.0));
        let target = Target {
            ordinal: candidate.ordinal,
            residues: self.database.residues(candidate.ordinal),
            filter_score: candidate.score,
            cutoff: if is_forced { EValue(f64::MAX) } else { wanted },
        };
        let copy = self.privileged.exact.get(&candidate.ordinal);
        let mut domains = Scratch::with(|scratch| {
            let mut domains = scorer.domains(target, scratch);
            if let Some(&start) = copy
                && let Some(exact) = scorer.exact_match(self.query, target.residues, start, scratch)
            {
                domains.retain(|domain| !domain.lies_within(start..start + self.query.len()));
                domains.insert(0, exact);
            }
            domains
        });
        domains.sort_by(|a, b| by_evalue(&a.score, &b.score).then(b.score.raw.cmp(&a.score.raw)));
        (!domains.is_empty()).then_some(Entry {
            candidate,
            domains,
            roles: Vec::new(),
            is_rescored: false,
            scorer,
            is_eligible,
            is_exact: copy.is_some(),
        })
    }

    fn order(&self, entries: &mut [Entry]) {
        let later_first = matches!(self.settings.method, MethodSettings::Psiblast(_));
        entries.sort_by(|a, b| {
            let by_ordinal = a.candidate.ordinal.cmp(&b.candidate.ordinal);
            let exact_first = if later_first {
                Ordering::Equal
            } else {
                b.is_exact.cmp(&a.is_exact)
            };
            (by_evalue(a.best(), b.best())
                .then(exact_first)
                .then(b.best().raw.cmp(&a.best().raw)))
            .then(if later_first {
                by_ordinal.reverse()
            } else {
                by_ordinal
            })
        });
    }

    /// Gives each alignment its role. A library's have none.
    fn include(&self, entries: &mut [Entry]) {
        let exclude = &self.settings.steering.exclude;
        let mut inclusion = Inclusion::new(self.settings, self.query.len());
        let mut queue = Vec::new();
        for (rank, entry) in entries.iter_mut().enumerate() {
            let ordinal = entry.candidate.ordinal;
            entry.roles = vec![Role::Left; entry.domains.len()];
            let is_excluded = !exclude.is_empty() && exclude.contains(&self.database.id(ordinal));
            if !entry.is_eligible || is_excluded || self.database.is_library() {
                continue;
            }
            let is_forced = self.privileged.forced.contains(&ordinal);
            if is_forced {
                entry.roles[0] = Role::Included;
            }
            let others = entry.domains.iter().enumerate().skip(is_forced.into());
            queue.extend(others.map(|(place, domain)| (domain.score.evalue, rank, place)));
        }
        queue.retain(|it| it.0 < inclusion.limit);
        queue.sort_by(|a, b| a.0.0.max(NEGLIGIBLE).total_cmp(&b.0.0.max(NEGLIGIBLE)));
        for (evalue, rank, place) in queue {
            let entry = &mut entries[rank];
            let columns = entry.domains[place].region.query.clone();
            entry.roles[place] = inclusion.judge(evalue, columns, entry.candidate.is_member);
        }
    }

    /// Aligns so many of a hit's best domains, unless the round has been cancelled.
    pub(super) fn align(&self, entry: &mut Entry, count: usize) {
        if !self.cancellation.is_requested() {
            let target = self.database.residues(entry.candidate.ordinal);
            let domains = &mut entry.domains[..count];
            Scratch::with(|scratch| entry.scorer.align(domains, target, scratch));
        }
    }
}

impl<'a> Ranking<'a> {
    /// Scores the hits that came near inclusion again, with a profile that holds none of them.
    pub(super) fn rescore(&mut self, scorer: &'a dyn Scorer) {
        let ranker = self.ranker;
        let rescore = |entry: Entry<'a>| {
            let evalue = entry.best().evalue;
            let is_near = ranker.settings.inclusion <= evalue && evalue <= ranker.least_cutoff;
            if entry.is_included() || !is_near {
                return Some(entry);
            }
            let again = ranker.assess(scorer, entry.candidate, entry.is_eligible)?;
            Some(Entry {
                is_rescored: true,
                ..again
            })
        };
        let entries = std::mem::take(&mut self.entries).into_par_iter();
        self.entries = entries.with_max_len(16).filter_map(rescore).collect();
        ranker.order(&mut self.entries);
        ranker.include(&mut self.entries);
    }

    /// How many hits reach this E-value, of those that the report's limits have no say in.
    pub(super) fn count(&self, evalue: EValue) -> usize {
        let counts = |it: &&Entry| it.is_eligible && it.best().evalue <= evalue;
        self.entries.iter().filter(counts).count()
    }

    /// Whether a target is known to fall short of this E-value.
    pub(super) fn falls_short(&self, ordinal: Ordinal, evalue: EValue) -> bool {
        let mut better = (self.entries.iter()).take_while(|it| it.best().evalue <= evalue);
        let is_passed_over = (self
            .candidates
            .binary_search_by_key(&ordinal, |it| it.ordinal))
        .is_ok()
            && self.eligible.iter().all(|it| it.ordinal != ordinal);
        !is_passed_over && better.all(|it| it.candidate.ordinal != ordinal)
    }

    pub(super) fn has_any_to_report(&self) -> bool {
        let Reporting { evalue, max_hits } = self.ranker.reporting;
        max_hits > 0 && self.entries.iter().any(|it| it.best().evalue <= evalue)
    }

    /// The included hits, best first.
    pub(super) fn included(&self) -> impl Iterator<Item = &Entry<'a>> {
        self.entries.iter().filter(|entry| entry.is_included())
    }

    /// The hits that the report shows, yet without their history. Those that hold the whole query
    /// have first claim on its places.
    pub(super) fn for_report(&mut self) -> Vec<Hit> {
        let ranker = self.ranker;
        let Reporting { evalue, max_hits } = ranker.reporting;
        let mut shown: Vec<_> = self
            .entries
            .iter_mut()
            .filter(|it| it.best().evalue <= evalue)
            .collect();
        cut_to(max_hits, &mut shown, |entry| entry.is_exact);
        let hit = |entry: &mut Entry| {
            let count = 1
                + (entry
                    .domains
                    .iter()
                    .rposition(|it| it.score.evalue <= evalue))?;
            ranker.align(entry, count);
            entry.domains.iter_mut().for_each(Domain::drop_envelope);
            let shown = entry.domains.iter().filter(|it| it.score.evalue <= evalue);
            let hsp = |domain: &Domain| Some(Hsp::new(domain.alignment()?.clone(), domain.score));
            Some(Hit {
                ordinal: entry.candidate.ordinal,
                hsps: shown.filter_map(hsp).collect(),
                included: entry.is_included(),
                was_included: false,
                discovery: None,
            })
        };
        shown
            .into_par_iter()
            .with_max_len(16)
            .filter_map(hit)
            .collect()
    }
}

fn by_evalue(a: &Score, b: &Score) -> Ordering {
    a.evalue
        .0
        .max(NEGLIGIBLE)
        .total_cmp(&b.evalue.0.max(NEGLIGIBLE))
}
