//! From a round's ranking to the rows of its profile.

use std::collections::HashMap;

use rayon::prelude::*;

use super::coverage::{Coverage, fair_sample};
use super::inclusion::Role;
use super::rank::{Entry, Ranker, Ranking};
use crate::align::Alignment;
use crate::settings::MethodSettings;
use crate::units::Ordinal;

/// With at most one marginal row for so many included ones, a twin is not worth its time.
const ROWS_PER_MARGINAL: usize = 20;

/// A target and some of its alignments, best first.
pub(super) type Aligned = (Ordinal, Vec<Alignment>);

/// What a profile is built from.
pub(super) struct Rows {
    /// Best first.
    pub included: Vec<Aligned>,
    /// The alignments that only its tentative twin gets, if they were asked for.
    pub marginal: Vec<Aligned>,
}

impl Rows {
    /// The rows of the tentative twin, if it has enough of its own.
    pub(super) fn with_marginal(self) -> Option<Vec<Aligned>> {
        if self.marginal.len() <= self.included.len() / ROWS_PER_MARGINAL {
            return None;
        }
        let mut rows = self.included;
        let places: HashMap<_, usize> = rows.iter().map(|it| it.0).zip(0..).collect();
        for (ordinal, alignments) in self.marginal {
            match places.get(&ordinal) {
                Some(&place) => rows[place].1.extend(alignments),
                None => rows.push((ordinal, alignments)),
            }
        }
        Some(rows)
    }
}

impl Ranking<'_> {
    /// The rows of the next profile.
    pub(super) fn rows(&mut self, wants_marginal: bool) -> Rows {
        let ranker = self.ranker;
        let is_wanted =
            |role: &Role| *role == Role::Included || wants_marginal && *role == Role::Marginal;
        let wanted = (self.entries.iter_mut()).filter(|it| it.roles.iter().any(is_wanted));
        let (included, marginal) = wanted.partition(|it| it.is_included());
        let mut entries = ranker.sample(included);
        entries.extend(marginal.into_iter().take(ranker.settings.depth));
        entries.par_iter_mut().with_max_len(16).for_each(|entry| {
            let last = entry.roles.iter().rposition(is_wanted);
            ranker.align(entry, last.map_or(0, |last| last + 1));
        });

        // The report's ends were judged by the round before. A row's are judged by this one.
        let mut coverage = Coverage::new(ranker.query.len());
        for domain in entries.iter().flat_map(|it| it.with_role(Role::Included)) {
            (domain.alignment().iter()).for_each(|it| coverage.add(it.query.clone()));
        }
        let with_role = |role: Role| {
            let row = |entry: &&mut Entry| {
                let alignments = entry
                    .with_role(role)
                    .filter_map(|it| it.row(coverage.counts()));
                let alignments = Vec::from_iter(alignments);
                (!alignments.is_empty()).then_some((entry.candidate.ordinal, alignments))
            };
            entries
                .par_iter()
                .with_min_len(64)
                .filter_map(row)
                .collect()
        };
        Rows {
            included: with_role(Role::Included),
            marginal: match wants_marginal {
                true => with_role(Role::Marginal),
                false => Vec::new(),
            },
        }
    }

    /// The best alignment of each of these hits, in their order.
    pub(super) fn best_alignments(&mut self, ordinals: &[Ordinal]) -> Vec<Aligned> {
        let ranker = self.ranker;
        let aligned = |entry: &mut Entry| {
            let ordinal = entry.candidate.ordinal;
            let place = ordinals.iter().position(|&it| it == ordinal)?;
            ranker.align(entry, 1);
            Some((
                place,
                (
                    ordinal,
                    Vec::from_iter(entry.domains[0].alignment().cloned()),
                ),
            ))
        };
        let mut found: Vec<_> = self.entries.par_iter_mut().filter_map(aligned).collect();
        found.sort_by_key(|it| it.0);
        found.into_iter().map(|it| it.1).collect()
    }
}

impl Ranker<'_> {
    /// As many of the included hits as a profile takes, and all that the user forces.
    fn sample<'b, 'c>(&self, mut included: Vec<&'b mut Entry<'c>>) -> Vec<&'b mut Entry<'c>> {
        let spans: Vec<_> = included.iter().map(|it| it.placed().columns).collect();
        let depth = self.settings.depth;
        let mut is_sampled = match self.settings.method {
            MethodSettings::Forward => fair_sample(&spans, self.query.len(), depth),
            MethodSettings::Psiblast(_) => (0..spans.len()).map(|rank| rank < depth).collect(),
        }
        .into_iter();
        included.retain(|entry| {
            is_sampled.next() == Some(true)
                || self.privileged.forced.contains(&entry.candidate.ordinal)
        });
        included
    }
}
