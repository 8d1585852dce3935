//! The rectangle that an alignment spans, and the segments of a split one.

use std::ops::Range;

use super::alignment::{Alignment, Point, Step, lies_mostly_in};

/// So many residues of the query in a row, without a partner, split a domain in two. The smallest
/// domains that lie within others are a little longer.
const LEAST_INSERT: usize = 20;

/// Alignments whose diagonals come this close are the same alignment.
const SAME_DIAGONAL: isize = 4;

/// The rectangle that an alignment spans.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub query: Range<usize>,
    pub target: Range<usize>,
}

impl Region {
    pub(crate) fn of(alignment: &Alignment) -> Self {
        Self {
            query: alignment.query.clone(),
            target: alignment.target.clone(),
        }
    }

    pub(crate) fn contains(&self, at: Point) -> bool {
        self.query.contains(&at.query) && self.target.contains(&at.target)
    }

    /// Whether its alignment is likely to hold this pair, or one beside it.
    pub(crate) fn passes_through(&self, at: Point) -> bool {
        let (low, high) = self.diagonals();
        let diagonal = at.query as isize - at.target as isize;
        self.contains(at) && (low - SAME_DIAGONAL..=high + SAME_DIAGONAL).contains(&diagonal)
    }

    /// The least and the greatest diagonal of its two ends.
    fn diagonals(&self) -> (isize, isize) {
        let first = self.query.start as isize - self.target.start as isize;
        let last = self.query.end as isize - self.target.end as isize;
        (first.min(last), first.max(last))
    }

    /// Whether two extensions have found much the same alignment.
    pub(crate) fn repeats(&self, other: &Self) -> bool {
        let (a, b) = (&self.target, &other.target);
        let ((low, high), (other_low, other_high)) = (self.diagonals(), other.diagonals());
        (lies_mostly_in(a, b) || lies_mostly_in(b, a))
            && low.max(other_low) <= high.min(other_high) + SAME_DIAGONAL
    }
}

impl Alignment {
    /// Its parts between the long stretches of the query that it leaves out.
    pub(crate) fn segments(&self) -> Vec<Region> {
        let mut segments: Vec<Region> = Vec::new();
        let (mut query, mut target) = (self.query.start, self.target.start);
        for &(step, count) in &self.runs {
            let start = Point { query, target };
            query += count as usize * usize::from(step != Step::Insert);
            target += count as usize * usize::from(step != Step::Delete);
            match segments.last_mut() {
                _ if step != Step::Match => {}
                Some(last) if start.query - last.query.end < LEAST_INSERT => {
                    (last.query.end, last.target.end) = (query, target);
                }
                _ => segments.push(Region {
                    query: start.query..query,
                    target: start.target..target,
                }),
            }
        }
        segments
    }

    /// Where its [`Self::segments`] lie in the query.
    pub(crate) fn query_segments(&self) -> Vec<Range<usize>> {
        self.segments().into_iter().map(|it| it.query).collect()
    }

    /// How many positions of the target its [`Self::segments`] span.
    pub(crate) fn covered_in_target(&self) -> usize {
        self.segments().iter().map(|it| it.target.len()).sum()
    }
}
