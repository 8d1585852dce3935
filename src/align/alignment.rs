//! A pairwise alignment as runs of steps.

use std::ops::Range;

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

    /// The same alignment, where the target that it was found in starts at `offset`.
    pub(crate) fn shifted(mut self, offset: usize) -> Self {
        self.target = self.target.start + offset..self.target.end + offset;
        self
    }

    /// The part from the first to the last match within these columns of the alignment.
    pub(crate) fn part(&self, columns: Range<usize>) -> Option<Self> {
        let mut matches = (self
            .pairs()
            .enumerate()
            .take(columns.end)
            .skip(columns.start))
        .filter_map(|(column, pair)| Some((column, pair.query?, pair.target?)));
        let (first, query, target) = matches.next()?;
        let last = matches.last().map_or(first, |(column, ..)| column);
        Some(Self::from_steps(
            query,
            target,
            self.steps().take(last + 1).skip(first),
        ))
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
