//! How many targets a filter passed, against how many it should.

use std::fmt::{self, Display};

/// One filter's tally for one profile and round.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct FilterCount {
    pub(super) filter: &'static str,
    pub(super) passed: u64,
    /// The targets that the filter chooses from, including any that earlier filters have dropped.
    pub(super) total: u64,
    /// The share of unrelated targets that the filter is set to pass.
    pub(super) rate: f64,
}

impl Display for FilterCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            filter,
            passed,
            total,
            rate,
        } = self;
        let expected = rate.min(1.0) * *total as f64;
        write!(
            f,
            "{filter} passed {passed} of {total}; {expected:.0} expected by chance"
        )
    }
}
