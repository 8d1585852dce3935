//! How many alignments lie over each position of the query.

use std::ops::Range;

pub(super) struct Coverage(Vec<u32>);

impl Coverage {
    /// The coverage of a query of this length by no alignment.
    pub(super) fn new(columns: usize) -> Self {
        Self(vec![0; columns])
    }

    pub(super) fn add(&mut self, span: Range<usize>) {
        self.0[span].iter_mut().for_each(|count| *count += 1);
    }

    /// The count that half of these positions reach.
    pub(super) fn median(&self, span: Range<usize>) -> u32 {
        let mut counts = self.0[span].to_vec();
        let middle = (counts.len() - 1) / 2;
        *counts.select_nth_unstable(middle).1
    }

    pub(super) fn counts(&self) -> &[u32] {
        &self.0
    }
}

/// How many positions two spans share.
pub(crate) fn overlap(a: &Range<usize>, b: &Range<usize>) -> usize {
    a.end.min(b.end).saturating_sub(a.start.max(b.start))
}

/// Which `most` of some hits, given best first by the positions that each covers, share out the
/// depth fairly: the rarer a hit's part of the query, the likelier it is to stay. Within one part
/// they come evenly from the whole ranking, since the best alone would be the least diverse.
pub(super) fn fair_sample(hits: &[Vec<Range<usize>>], columns: usize, most: usize) -> Vec<bool> {
    let mut is_kept = vec![true; hits.len()];
    if hits.len() <= most {
        return is_kept;
    }
    // Every prefix of the ranks in bit-reversed order is spread evenly.
    let mut order: Vec<usize> = (0..hits.len()).collect();
    order.sort_unstable_by_key(|rank| rank.reverse_bits());
    let mut coverage = Coverage::new(columns);
    let mut turn = |rank: usize| {
        let spans = hits[rank].iter().cloned();
        let turn = spans
            .clone()
            .map(|span| coverage.0[span.start.midpoint(span.end - 1)])
            .min();
        spans.for_each(|span| coverage.add(span));
        (turn.unwrap_or(u32::MAX), rank)
    };
    let mut turns: Vec<_> = order.into_iter().map(&mut turn).collect();
    turns.sort_by_key(|&(turn, _)| turn);
    turns[most..]
        .iter()
        .for_each(|&(_, rank)| is_kept[rank] = false);
    is_kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(spans: impl Iterator<Item = Range<usize>>, most: usize) -> Vec<usize> {
        let hits: Vec<_> = spans.map(|span| vec![span]).collect();
        let is_kept = fair_sample(&hits, 200, most);
        (0..hits.len()).filter(|&rank| is_kept[rank]).collect()
    }

    #[test]
    fn the_sample_keeps_the_best_hit_and_spreads_the_rest() {
        assert_eq!(kept((0..16).map(|_| 0..100), 4), [0, 4, 8, 12]);
    }

    #[test]
    fn a_huge_family_in_one_domain_does_not_starve_the_other() {
        let spans = (0..1005).map(|rank| if rank < 1000 { 0..100 } else { 100..200 });
        let kept = kept(spans, 20);
        assert_eq!(
            (kept.len(), &kept[15..]),
            (20, &[1000, 1001, 1002, 1003, 1004][..])
        );
    }
}
