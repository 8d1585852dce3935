//! Rounds in words.

use std::fmt::{self, Display};

use super::state::{Drift, RoundSummary, Stop};

impl Display for RoundSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let RoundSummary {
            number,
            hits,
            new,
            included,
            ..
        } = self;
        let converged = if self.converged { ", converged" } else { "" };
        let drifted = if self.drift.is_some() {
            ", drifted"
        } else {
            ""
        };
        write!(
            f,
            "round {number}: {hits} hits, {new} new, {included} included{converged}{drifted}"
        )
    }
}

impl Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Converged => "converged",
            Self::NoHits => "stopped for want of hits",
            Self::Repetition => "stopped as earlier hits only come and go",
            Self::RoundLimit => "stopped at the round limit",
        })
    }
}

impl Drift {
    /// What has happened in this round, and what the user can do.
    pub(crate) fn warning(&self, round: u32) -> String {
        let how = match self {
            Self::FromQuery => String::new(),
            Self::LostRelatives => ": it has lost the query's closest relatives".into(),
            Self::SecondFamily(id) => {
                format!(": it has taken in a second family through the doubtful hit {id:.80}")
            }
        };
        format!(
            "the profile drifted from its query in round {round}{how}; \
             try a stricter --inclusion, fewer --rounds or --exclude-ids"
        )
    }
}
