//! From one profile's alignments with a query to its domains: weak copies beside sure ones, and
//! domains that something has split.

use std::ops::Range;

use super::evalues::Trials;
use super::sequences::pair_score;
use super::tuning::{COPY, LINKER, LONGEST_INSERT, STRETCH, WHOLE};
use crate::align::{Alignment, Point, lies_mostly_in, overlap};
use crate::alphabet::Residue;
use crate::db::ScoredColumn;
use crate::method::forward::CLEAR;
use crate::search::Hsp;
use crate::units::EValue;

/// One profile and one query.
#[derive(Clone, Copy)]
pub(super) struct Pairing<'a> {
    pub columns: &'a [ScoredColumn],
    pub query: &'a [Residue],
    pub trials: Trials,
}

impl Pairing<'_> {
    /// The domains among some alignments, which may repeat each other. They come best first.
    pub(super) fn domains(self, mut alignments: Vec<Hsp>) -> Vec<Hsp> {
        alignments.sort_by(Hsp::by_significance);
        let mut distinct: Vec<Hsp> = Vec::new();
        for new in alignments {
            let repeats = |old: &Hsp| {
                let (a, b) = (&old.alignment.query, &new.alignment.query);
                lies_mostly_in(a, b) || lies_mostly_in(b, a)
            };
            if !distinct.iter().any(repeats) {
                distinct.push(new);
            }
        }
        self.count_copies(&mut distinct);
        let (mut counted, weak): (Vec<_>, _) =
            distinct.into_iter().partition(|it| it.evalue <= COPY);
        counted.sort_by_key(|hsp| hsp.alignment.query.start);
        let mut domains = [self.joined(counted), weak].concat();
        domains.sort_by(Hsp::by_significance);
        domains
    }

    /// Once a family is surely there, a copy is a trial of one profile and not of a whole library, as
    /// with HMMER's conditional E-values. Beside a sure copy it is also a trial of one stretch and not
    /// of the whole query. It is false if it came by chance or if the family did, and the two chances
    /// add up. `alignments` come best first.
    fn count_copies(self, alignments: &mut [Hsp]) {
        let Some(doubt) = (alignments.first().map(|it| it.evalue)).filter(|&it| it <= CLEAR) else {
            return;
        };
        // Gives a copy the E-value of so many times fewer trials, and says whether it is sure then.
        let narrow = |copy: &mut Hsp, own: EValue, fewer: f64| {
            let evalue = EValue(own.0 / fewer + doubt.0);
            if copy.evalue > CLEAR && evalue <= COPY && evalue < copy.evalue {
                copy.evalue = evalue;
            }
            copy.evalue <= CLEAR
        };
        let (mut sure, mut weak) = (Vec::new(), Vec::new());
        for copy in alignments {
            let own = copy.evalue;
            match narrow(copy, own, self.trials.profiles) {
                true => sure.push(copy.alignment.query.clone()),
                false => weak.push((copy, own)),
            }
        }
        while let Some(span) = sure.pop() {
            let beside = span.start.saturating_sub(STRETCH)..span.end + STRETCH;
            for (copy, own) in weak.extract_if(.., |it| overlap(&beside, &it.0.alignment.query) > 0)
            {
                if narrow(copy, own, self.trials.narrowing()) {
                    sure.push(copy.alignment.query.clone());
                }
            }
        }
    }

    /// Joins the alignments that follow each other in the profile as they do in the query.
    fn joined(self, along_query: Vec<Hsp>) -> Vec<Hsp> {
        // Where the family has a whole copy, two parts far apart are likelier parts of two more.
        let is_whole =
            |hsp: &Hsp| hsp.alignment.target.len() as f64 >= WHOLE * self.columns.len() as f64;
        let longest = match along_query.iter().any(is_whole) {
            true => self.columns.len() / 2,
            false => LONGEST_INSERT,
        };
        let mut domains: Vec<Hsp> = Vec::new();
        for next in along_query {
            let spliced = (domains.last())
                .and_then(|last| self.spliced(&last.alignment, &next.alignment, longest));
            match spliced.and_then(|alignment| Some((alignment, domains.pop()?))) {
                None => domains.push(next),
                Some((alignment, last)) => {
                    let better = std::cmp::min_by(last, next, Hsp::by_significance);
                    domains.push(Hsp {
                        alignment,
                        ..better
                    });
                }
            }
        }
        domains
    }

    /// Two alignments as one, if the query has at most `longest` residues too many between them.
    /// Each may have run on into those residues, so the cut is where the pairs score best.
    fn spliced(self, first: &Alignment, second: &Alignment, longest: usize) -> Option<Alignment> {
        let (a, b) = (&first.target, &second.target);
        let extra = (second.query.start + a.end).saturating_sub(first.query.end + b.start);
        let has_own = |columns: usize, of: &Range<usize>| columns > (of.len() / 2).min(LINKER);
        let (own_first, own_last) = (b.start.saturating_sub(a.start), b.end.saturating_sub(a.end));
        let are_copies = 2 * overlap(a, b) >= a.len().max(b.len());
        if !has_own(own_first, a) || !has_own(own_last, b) || are_copies || extra > longest {
            return None;
        }
        let score = |pair: &Point| pair_score(&self.columns[pair.target], self.query[pair.query]);
        let [before, after] = [first, second].map(|it| Vec::from_iter(it.matches()));
        let (mut gain, mut lost) = (0.0, 0);
        let mut best: Option<(f32, usize, usize)> = None;
        for (kept, last) in (1..).zip(&before) {
            gain += score(last);
            while (after.get(lost))
                .is_some_and(|it| it.target <= last.target || it.query <= last.query)
            {
                (gain, lost) = (gain - score(&after[lost]), lost + 1);
            }
            if lost < after.len() && best.is_none_or(|(most, ..)| gain > most) {
                best = Some((gain, kept, lost));
            }
        }
        let (_, kept, lost) = best?;
        Some(Alignment::from_pairs(
            before[..kept].iter().chain(&after[lost..]).copied(),
        ))
    }
}
