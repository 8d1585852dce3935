//! Where one query's iteration stands between two rounds.

use serde::{Deserialize, Serialize};

use crate::profile::Profile;
use crate::units::{EValue, Ordinal};

/// All that the next round needs, and so what a checkpoint holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct State {
    /// The profile that the next round searches with.
    pub profile: Profile,
    /// The hits that `profile` was built from, best first.
    pub included: Vec<Included>,
    /// One entry per finished round.
    pub history: Vec<RoundSummary>,
}

/// A hit that entered a profile.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Included {
    pub ordinal: Ordinal,
    pub id: String,
    pub evalue: EValue,
    /// The round since which it has been included.
    pub since: u32,
}

/// A finished round in figures.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RoundSummary {
    /// Counted from 1.
    pub number: u32,
    /// Targets at E <= 10, whatever the report shows.
    pub hits: usize,
    pub included: usize,
    /// Included targets that the previous round did not include.
    pub new: usize,
    pub converged: bool,
    /// Whether the profile has moved away from its query.
    pub drifted: bool,
}

impl State {
    /// The state before the first round.
    pub(crate) fn new(profile: Profile) -> Self {
        Self {
            profile,
            included: Vec::new(),
            history: Vec::new(),
        }
    }
}
