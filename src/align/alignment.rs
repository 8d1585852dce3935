//! A pairwise alignment as runs of steps.

use std::ops::Range;

use crate::alphabet::Residue;

/// How many positions two spans share.
pub(crate) fn overlap(a: &Range<usize>, b: &Range<usize>) -> usize {
    a.end.min(b.end).saturating_sub(a.start.max(b.start))
}

/// Whether `other` holds more than half of `span`.
pub(crate) fn lies_mostly_in(span: &Range<usize>, other: &Range<usize>) -> bool {
    2 * overlap(span, other) > span.len()
}

/// What one column of a pairwise alignment consumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A query position and a target residue.
    Match,
    /// A target residue only.
    Insert,
    /// A query position only.
    Delete,
}

/// A query position and a target position, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Point {
    pub query: usize,
    pub target: usize,
}

/// One column of a pairwise alignment, as positions counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub query: Option<usize>,
    pub target: Option<usize>,
}

/// A local alignment. It starts and ends with a match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alignment {
    pub query: Range<usize>,
    pub target: Range<usize>,
    /// Steps and how often each repeats; neighbours differ.
    pub runs: Vec<(Step, u32)>,
}

impl Alignment {
    /// The alignment that takes `steps` from the given first positions.
    pub(crate) fn from_steps(
        query: usize,
        target: usize,
        steps: impl IntoIterator<Item = Step>,
    ) -> Self {
        let mut alignment = Self {
            query: query..query,
            target: target..target,
            runs: Vec::new(),
        };
        for step in steps {
            alignment.query.end += usize::from(step != Step::Insert);
            alignment.target.end += usize::from(step != Step::Delete);
            match alignment.runs.last_mut() {
                Some((last, count)) if *last == step => *count += 1,
                _ => alignment.runs.push((step, 1)),
            }
        }
        alignment
    }

    /// How many of its pairs have the same residue.
    pub(crate) fn identities(&self, query: &[Residue], target: &[Residue]) -> usize {
        let is_same = |at: &Point| query[at.query] == target[at.target];
        self.matches().filter(is_same).count()
    }

    /// The alignment of these pairs. Where both sequences skip residues, the target's come first.
    pub(crate) fn from_pairs(mut pairs: impl Iterator<Item = Point>) -> Self {
        let first = pairs.next().expect("an alignment has a pair");
        let (mut runs, mut matches, mut last) = (Vec::new(), 1, first);
        for at in pairs {
            let (inserted, deleted) = (at.target - last.target - 1, at.query - last.query - 1);
            if inserted + deleted > 0 {
                runs.push((Step::Match, std::mem::take(&mut matches)));
                let gaps = [
                    (Step::Insert, inserted as u32),
                    (Step::Delete, deleted as u32),
                ];
                runs.extend(gaps.into_iter().filter(|gap| gap.1 > 0));
            }
            (matches, last) = (matches + 1, at);
        }
        runs.push((Step::Match, matches));
        Self {
            query: first.query..last.query + 1,
            target: first.target..last.target + 1,
            runs,
        }
    }

    /// The part from one of its matched pairs to a later one.
    pub(crate) fn between(&self, first: Point, last: Point) -> Self {
        let (mut runs, mut position) = (Vec::new(), self.target.start);
        for &(step, count) in &self.runs {
            let end = position
                + if step == Step::Delete {
                    0
                } else {
                    count as usize
                };
            let kept = match step {
                Step::Delete if first.target < position && position <= last.target => {
                    count as usize
                }
                _ => end
                    .min(last.target + 1)
                    .saturating_sub(position.max(first.target)),
            };
            runs.extend((kept > 0).then_some((step, kept as u32)));
            position = end;
        }
        Self {
            query: first.query..last.query + 1,
            target: first.target..last.target + 1,
            runs,
        }
    }

    /// The same pairs, with query and target changing places.
    pub(crate) fn transposed(mut self) -> Self {
        std::mem::swap(&mut self.query, &mut self.target);
        for (step, _) in &mut self.runs {
            *step = match step {
                Step::Match => Step::Match,
                Step::Insert => Step::Delete,
                Step::Delete => Step::Insert,
            };
        }
        self
    }

    /// The matched pairs, left to right.
    pub(crate) fn matches(&self) -> impl Iterator<Item = Point> + '_ {
        self.pairs().filter_map(|pair| {
            Some(Point {
                query: pair.query?,
                target: pair.target?,
            })
        })
    }

    /// The step of each column, left to right.
    pub(crate) fn steps(&self) -> impl Iterator<Item = Step> + '_ {
        self.runs
            .iter()
            .flat_map(|&(step, count)| std::iter::repeat_n(step, count as usize))
    }

    /// The positions in each column, left to right.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = Pair> + '_ {
        let (mut query, mut target) = (self.query.clone(), self.target.clone());
        self.steps().map(move |step| Pair {
            query: if step == Step::Insert {
                None
            } else {
                query.next()
            },
            target: if step == Step::Delete {
                None
            } else {
                target.next()
            },
        })
    }
}
