//! From candidates to hits in order, each marked as in or out of the next profile.

use std::cmp::Reverse;
use std::collections::HashSet;

use rayon::prelude::*;

use super::context::{RoundInput, TargetDomains, TargetInRound};
use super::cuts::{Cuts, Shortened};
use super::filter::MAX_CANDIDATES;
use super::hit::{Hit, Hsp, Placed, cut_to};
use super::stack::Aligned;
use crate::align::{Alignment, ByteScore};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::method::{
    Candidate, Domain, MethodRules, Ranked, Role, Score, Scorer, Scratch, Target, Tie,
};
use crate::settings::Reporting;
use crate::units::{EValue, Ordinal};

/// The most targets that one task scores or aligns.
pub(super) const TASK: usize = 4;

/// So many of the candidates that were passed over tell whether relatives are among them.
const TRIED: usize = 64;

/// What a round ranks its candidates with. Once the query is cancelled, targets are passed over,
/// and the ranking is worthless.
#[derive(Clone, Copy)]
pub(super) struct Ranker<'a> {
    pub input: RoundInput<'a>,
    pub rules: &'a dyn MethodRules,
    pub database: &'a Database,
    pub reporting: Reporting,
    /// Alignments up to this are kept whatever the report shows.
    pub least_cutoff: EValue,
}

/// A round's hits. Many reach neither report nor profile, so they are aligned only on demand.
pub(super) struct Ranking<'a> {
    pub ranker: Ranker<'a>,
    /// Best first.
    pub entries: Vec<Entry<'a>>,
    /// In the database's order.
    candidates: &'a [Candidate],
    /// The candidates that were scored whatever the report's limits.
    eligible: Vec<Candidate>,
    /// The candidates that are scored only once a report or a whole family is wanted.
    deferred: Vec<Candidate>,
    /// Whether the depth has kept any candidate from being eligible.
    is_cut: bool,
    scorer: &'a dyn Scorer,
    rescorer: Option<&'a dyn Scorer>,
    pub cuts: Cuts,
}

/// One target of a [`Ranking`].
pub(super) struct Entry<'a> {
    pub candidate: Candidate,
    /// Best first; never empty.
    pub domains: Vec<Domain>,
    /// One for each domain.
    pub roles: Vec<Role>,
    /// Whether its scores come from [`Ranking::rescore`].
    pub is_rescored: bool,
    /// Whether the target holds the whole query.
    pub is_exact: bool,
    /// Whether the target would have been scored whatever the report's limits.
    pub is_eligible: bool,
    scorer: &'a dyn Scorer,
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
            columns: included.map(|domain| domain.region.query.clone()).collect(),
        }
    }

    pub(super) fn aligned(&self, alignments: impl IntoIterator<Item = Alignment>) -> Aligned {
        Aligned {
            ordinal: self.candidate.ordinal,
            alignments: Vec::from_iter(alignments),
        }
    }

    /// The domains that have this role.
    pub(super) fn with_role(&self, role: Role) -> impl Iterator<Item = &Domain> {
        let all = self.domains.iter().zip(&self.roles);
        all.filter_map(move |(domain, &own)| (own == role).then_some(domain))
    }

    fn tie(&self) -> Tie {
        Tie {
            ordinal: self.candidate.ordinal,
            raw_score: self.best().raw,
            is_exact: self.is_exact,
        }
    }
}

impl<'a> Ranker<'a> {
    pub(super) fn query(&self) -> &'a [Residue] {
        &self.input.state.profile.query.residues
    }

    pub(super) fn rank(self, scorer: &'a dyn Scorer, candidates: &'a [Candidate]) -> Ranking<'a> {
        let shortlist = scorer.shortlist(candidates, self.database, self.reporting);
        let (mut eligible, mut extra) = (shortlist.eligible, shortlist.extra);
        let privileged = self.input.privileged.ordinals();
        for list in [&mut eligible, &mut extra] {
            list.retain(|candidate| !privileged.contains(&candidate.ordinal));
        }
        eligible.extend(privileged.into_iter().map(|ordinal| {
            Candidate::find(candidates, ordinal)
                .unwrap_or(Candidate::scored(ordinal, ByteScore::SATURATED))
        }));
        // NCBI's rules for dropping hits and for giving up look at the whole report.
        let RoundInput {
            settings,
            hit_filter,
            ..
        } = self.input;
        let defers = hit_filter.is_none() && settings.ncbi.give_up_above.is_none();
        let deferred = extra.split_off(if defers { 0 } else { extra.len() });
        let all = (eligible.par_iter().map(|&candidate| (candidate, true)))
            .chain(extra.par_iter().map(|&candidate| (candidate, false)));
        let assess = |(candidate, is_eligible)| self.assess(scorer, candidate, is_eligible);
        let mut entries: Vec<_> = all.with_max_len(TASK).filter_map(assess).collect();

        (self.database).fetch_titles(entries.par_iter().map(|entry| entry.candidate.ordinal));

        if let Some(filter) = hit_filter {
            let targets = entries.iter_mut().map(|entry| TargetDomains {
                ordinal: entry.candidate.ordinal,
                domains: &mut entry.domains,
            });
            filter.apply(targets.collect());
            entries.retain(|entry| !entry.domains.is_empty());
        }
        self.sort_and_include(&mut entries);
        Ranking {
            ranker: self,
            entries,
            candidates,
            eligible,
            deferred,
            is_cut: shortlist.is_cut,
            scorer,
            rescorer: None,
            cuts: Cuts {
                candidates: candidates.len() >= MAX_CANDIDATES && !settings.exhaustive,
                ..Cuts::default()
            },
        }
    }

    /// A candidate's entry, if it has any alignment that is good enough.
    fn assess(
        &self,
        scorer: &'a dyn Scorer,
        candidate: Candidate,
        is_eligible: bool,
    ) -> Option<Entry<'a>> {
        self.input.cancellation.check().ok()?;
        let (privileged, query) = (self.input.privileged, self.query());
        let is_forced = privileged.forced.contains(&candidate.ordinal);
        let wanted = EValue(self.least_cutoff.0.max(self.reporting.evalue.0));
        let target = Target {
            residues: self.database.residues(candidate.ordinal),
            filter_score: candidate.score,
            cutoff: if is_forced { EValue(f64::MAX) } else { wanted },
        };
        let copy = privileged.matches.whole.get(&candidate.ordinal);
        let mut domains = Scratch::with(|scratch| {
            let mut domains = scorer.domains(target, scratch);
            if let Some(&start) = copy
                && let Some(exact) = scorer.exact_match(query, target.residues, start, scratch)
            {
                domains.retain(|domain| !domain.lies_within(start..start + query.len()));
                domains.insert(0, exact);
            }
            domains
        });
        domains.sort_by(|a, b| a.score.by_evalue_and_score(&b.score));
        (!domains.is_empty()).then_some(Entry {
            candidate,
            roles: vec![Role::Left; domains.len()],
            domains,
            is_rescored: false,
            is_exact: copy.is_some(),
            scorer,
            is_eligible,
        })
    }

    /// A near miss's entry by `scorer`, if it has one. Any other entry stays as it is.
    fn reassess(&self, scorer: &'a dyn Scorer, entry: Entry<'a>) -> Option<Entry<'a>> {
        let near = self.input.settings.inclusion..=self.least_cutoff;
        if entry.is_included() || !near.contains(&entry.best().evalue) {
            return Some(entry);
        }
        Some(Entry {
            is_rescored: true,
            ..self.assess(scorer, entry.candidate, entry.is_eligible)?
        })
    }

    fn sort(&self, entries: &mut [Entry]) {
        let break_tie = |a: &Entry, b: &Entry| self.rules.break_tie(a.tie(), b.tie());
        entries.par_sort_by(|a, b| a.best().by_evalue(b.best()).then_with(|| break_tie(a, b)));
    }

    /// Puts the best entries first, and gives each alignment its role. The user's lists overrule
    /// the method.
    fn sort_and_include(&self, entries: &mut [Entry]) {
        self.sort(entries);
        let settings = self.input.settings;
        let exclude = &settings.steering.exclude;
        let mut queue: Vec<(&Domain, &mut Role, bool)> = Vec::new();
        for entry in entries {
            let ordinal = entry.candidate.ordinal;
            entry.roles = vec![Role::Left; entry.domains.len()];
            let is_excluded = !exclude.is_empty() && exclude.contains(&self.database.id(ordinal));
            if !entry.is_eligible || is_excluded {
                continue;
            }
            let is_forced = self.input.privileged.forced.contains(&ordinal);
            if is_forced {
                entry.roles[0] = Role::Included;
            }
            let admitted = self.admitted(entry);
            let open = (entry.domains.iter().zip(&mut entry.roles).enumerate())
                .skip(is_forced.into())
                .filter(|(place, _)| admitted.as_ref().is_none_or(|it| it[*place]));
            queue.extend(open.map(|(_, (domain, role))| (domain, role, entry.candidate.is_member)));
        }
        queue.retain(|(domain, ..)| domain.score.evalue < settings.least_cutoff());
        queue.sort_by(|(a, ..), (b, ..)| a.score.by_evalue(&b.score));
        let ranked = Vec::from_iter(queue.iter().map(|&(domain, _, is_member)| Ranked {
            evalue: domain.score.evalue,
            columns: domain.region.query.clone(),
            is_member,
        }));
        let judged = self.rules.roles(&ranked, self.query().len());
        for ((_, role, _), judged) in queue.into_iter().zip(judged) {
            *role = judged;
        }
    }

    /// Which of a target's alignments the front end's rule admits, if it has one.
    fn admitted(&self, entry: &Entry) -> Option<Vec<bool>> {
        let rule = self.input.inclusion_rule?;
        let target = TargetInRound {
            round: self.input.state.next_round(),
            query_length: self.query().len(),
            length: self.database.residues(entry.candidate.ordinal).len(),
        };
        Some(rule.admits(target, &entry.domains))
    }

    /// Aligns so many of a hit's best domains, unless the query has been cancelled.
    pub(super) fn align(&self, entry: &mut Entry, count: usize) {
        if !self.input.cancellation.is_requested() {
            let target = self.database.residues(entry.candidate.ordinal);
            let domains = &mut entry.domains[..count];
            Scratch::with(|scratch| entry.scorer.align(domains, target, scratch));
        }
    }
}

impl<'a> Ranking<'a> {
    /// Scores the near misses again. `scorer` has a profile of the included hits alone, so that no
    /// near miss vouches for itself.
    pub(super) fn rescore(&mut self, scorer: &'a dyn Scorer) {
        let ranker = self.ranker;
        self.rescorer = Some(scorer);
        let rescore = |entry| ranker.reassess(scorer, entry);
        let entries = std::mem::take(&mut self.entries).into_par_iter();
        self.entries = entries.with_max_len(TASK).filter_map(rescore).collect();
        ranker.sort_and_include(&mut self.entries);
    }

    /// The entry of a candidate that is not eligible, scored as the eligible ones were.
    fn late_entry(&self, candidate: Candidate) -> Option<Entry<'a>> {
        let entry = self.ranker.assess(self.scorer, candidate, false)?;
        match self.rescorer {
            Some(rescorer) => self.ranker.reassess(rescorer, entry),
            None => Some(entry),
        }
    }

    fn score_deferred(&mut self) {
        let deferred = std::mem::take(&mut self.deferred).into_par_iter();
        let entries = deferred
            .with_max_len(TASK)
            .filter_map(|it| self.late_entry(it));
        let entries: Vec<_> = entries.collect();
        self.entries.extend(entries);
        self.ranker.sort(&mut self.entries);
    }

    /// Scores the candidates that neither the profile nor the report had room for.
    pub(super) fn score_all(&mut self) {
        let scored = HashSet::<_>::from_iter(self.entries.iter().map(|it| it.candidate.ordinal));
        self.deferred = self.passed_over();
        self.deferred.retain(|it| !scored.contains(&it.ordinal));
        self.score_deferred();
    }

    /// The candidates that are not eligible.
    pub(super) fn passed_over(&self) -> Vec<Candidate> {
        let eligible = HashSet::<_>::from_iter(self.eligible.iter().map(|it| it.ordinal));
        let others = (self.candidates.iter()).filter(|it| !eligible.contains(&it.ordinal));
        others.copied().collect()
    }

    /// Records the depth as a cut if it has kept relatives from being eligible. What it passes over
    /// is often nothing but chance, so the best of those candidates are tried.
    pub(super) fn check_depth(&mut self) {
        if !self.is_cut || self.cuts.depth.is_some() {
            return;
        }
        let (settings, mut best) = (self.ranker.input.settings, self.passed_over());
        best.sort_by_key(|candidate| Reverse(candidate.score));
        best.truncate(TRIED);
        let entries = best.into_par_iter().filter_map(|it| self.late_entry(it));
        let has_relative = entries.any(|entry| entry.best().evalue < settings.inclusion);
        self.cuts.depth = has_relative.then_some(settings.depth);
    }

    /// How many hits reach this E-value. Hits that only a long report has led to do not count.
    pub(super) fn count(&self, evalue: EValue) -> usize {
        let counts = |entry: &&Entry| entry.is_eligible && entry.best().evalue <= evalue;
        self.entries.iter().filter(counts).count()
    }

    /// Whether any hit reaches this E-value.
    pub(super) fn reaches(&self, evalue: EValue) -> bool {
        (self.entries.iter()).any(|entry| entry.best().evalue <= evalue)
    }

    /// Whether a target is known to miss this E-value. Nothing is known of a candidate that the
    /// shortlist had no room for.
    pub(super) fn falls_short(&self, ordinal: Ordinal, evalue: EValue) -> bool {
        let mut better = (self.entries.iter()).take_while(|entry| entry.best().evalue <= evalue);
        let is_passed_over = Candidate::find(self.candidates, ordinal).is_some()
            && self.eligible.iter().all(|other| other.ordinal != ordinal);
        !is_passed_over && better.all(|entry| entry.candidate.ordinal != ordinal)
    }

    /// The included hits, best first.
    pub(super) fn included(&self) -> impl Iterator<Item = &Entry<'a>> {
        self.entries.iter().filter(|entry| entry.is_included())
    }

    /// The hits that the report shows. Targets that hold the whole query get its places first.
    pub(super) fn for_report(&mut self) -> Vec<Hit> {
        let ranker = self.ranker;
        let Reporting {
            evalue, max_hits, ..
        } = ranker.reporting;
        self.score_deferred();
        let is_shown = |domain: &Domain| domain.score.evalue <= evalue;
        let entries = self.entries.iter_mut();
        let mut shown = Vec::from_iter(entries.filter(|entry| is_shown(&entry.domains[0])));
        self.cuts.hits = Shortened::to(max_hits, shown.len());
        cut_to(max_hits, &mut shown, |entry| entry.is_exact);
        let hit = |entry: &mut Entry| {
            ranker.align(entry, 1 + entry.domains.iter().rposition(is_shown)?);
            entry.domains.iter_mut().for_each(Domain::drop_evidence);
            let hsps = Hsp::up_to(evalue, &entry.domains);
            Some(Hit::new(entry.candidate.ordinal, hsps, entry.is_included()))
        };
        let shown = shown.into_par_iter().with_max_len(TASK);
        shown.filter_map(hit).collect()
    }
}
