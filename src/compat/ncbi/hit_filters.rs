//! psiblast's filters on a round's alignments. What they drop enters neither report nor profile.

use std::cmp::Reverse;
use std::ops::Range;

use crate::align::overlap;
use crate::method::Domain;
use crate::search::{HitFilter, TargetDomains};

/// By how many positions an alignment may overhang a better one, and still lie within it.
const OVERHANG: usize = 3;

/// Which alignments a round drops, whatever their E-values.
pub(super) struct HitFilters {
    /// The fewest query positions that an alignment must span.
    pub least_span: usize,
    /// An alignment is dropped once this many others dominate it. 0 drops none.
    pub culling_limit: usize,
    /// Whether an alignment is dropped if a better one of its target spans its part of the query.
    pub best_per_target: bool,
}

impl HitFilters {
    /// The least span that covers `percent` of a query. BLAST rounds coverage up by half a point,
    /// but never to 100.
    pub(super) fn span_covering(percent: f64, length: usize) -> usize {
        let coverage = |span: usize| match 100.0 * span as f64 / length as f64 {
            exact @ ..99.0 => exact + 0.5,
            exact => exact,
        };
        let mut spans = 0..length;
        (spans.find(|&span| coverage(span) >= percent)).unwrap_or(length)
    }
}

impl HitFilter for HitFilters {
    fn apply(&self, mut targets: Vec<TargetDomains>) {
        if self.best_per_target {
            (targets.iter_mut()).for_each(|target| drop_spanned(target.domains));
        }
        if self.culling_limit > 0 {
            // Which alignments survive depends on the order, and BLAST's is the database's.
            targets.sort_by_key(|target| target.ordinal);
            cull(&mut targets, self.culling_limit);
        }
        for target in targets {
            (target.domains).retain(|domain| domain.region.query.len() >= self.least_span);
        }
    }
}

fn drop_spanned(domains: &mut Vec<Domain>) {
    let mut kept: Vec<Range<usize>> = Vec::new();
    domains.retain(|domain| {
        let span = &domain.region.query;
        let is_spanned = (kept.iter())
            .any(|old| old.start <= span.start + OVERHANG && span.end <= old.end + OVERHANG);
        kept.extend((!is_spanned).then(|| span.clone()));
        !is_spanned
    });
}

/// An alignment that culling has kept so far.
struct Contender {
    /// Its target's place, and its own among that target's alignments.
    place: (usize, usize),
    span: Range<usize>,
    score: i64,
    /// How many more alignments may dominate it before it is dropped.
    lives: usize,
}

impl Contender {
    /// Whether this covers half of `other`, and outweighs it. A relative lead in score counts
    /// about three times as much as one in length. Of equals, the earlier dominates.
    fn dominates(&self, other: &Self) -> bool {
        let strength = |a: &Self, b: &Self| {
            let weight = a.score * (2 * a.span.len() + b.span.len()) as i64;
            (weight, a.score, Reverse(a.place))
        };
        2 * overlap(&self.span, &other.span) >= other.span.len()
            && strength(self, other) > strength(other, self)
    }
}

/// Winnowing (Berman et al. 2000), under BLAST's test of which alignment dominates.
fn cull(targets: &mut [TargetDomains], limit: usize) {
    let mut kept: Vec<Contender> = Vec::new();
    for (target, TargetDomains { domains, .. }) in targets.iter().enumerate() {
        for (index, domain) in domains.iter().enumerate() {
            let mut new = Contender {
                place: (target, index),
                span: domain.region.query.clone(),
                score: domain.score.raw.into(),
                lives: limit,
            };
            new.lives -= (kept.iter().filter(|old| old.dominates(&new)).take(limit)).count();
            if new.lives > 0 {
                kept.retain_mut(|old| {
                    old.lives -= usize::from(new.dominates(old));
                    old.lives > 0
                });
                kept.push(new);
            }
        }
    }
    let mut kept = kept.iter().map(|contender| contender.place).peekable();
    for (target, TargetDomains { domains, .. }) in targets.iter_mut().enumerate() {
        let mut places = (0..).map(|index| (target, index));
        domains.retain(|_| {
            places
                .next()
                .is_some_and(|place| kept.next_if_eq(&place).is_some())
        });
    }
}
