//! How many alignments lie over each position of the query.

use std::ops::Range;

pub(crate) struct Coverage(Vec<u32>);

impl Coverage {
    /// The coverage of a query of this length by no alignment.
    pub(crate) fn new(columns: usize) -> Self {
        Self(vec![0; columns])
    }

    pub(crate) fn add(&mut self, span: Range<usize>) {
        self.0[span].iter_mut().for_each(|count| *count += 1);
    }

    /// The count that half of these positions reach.
    pub(super) fn median(&self, span: Range<usize>) -> u32 {
        let mut counts = self.0[span].to_vec();
        let middle = (counts.len() - 1) / 2;
        *counts.select_nth_unstable(middle).1
    }

    pub(crate) fn counts(&self) -> &[u32] {
        &self.0
    }
}
