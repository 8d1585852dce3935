//! The stored state of a search between two rounds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::profile::Profile;
use super::settings::Steering;
use crate::align::ByteScore;
use crate::search;
use crate::units::{EValue, Ordinal};

#[derive(Serialize, Deserialize)]
pub(super) struct State {
    profile: Profile,
    included: Vec<Included>,
    history: Vec<RoundSummary>,
    discovered: BTreeMap<u64, u32>,
    last_round: Option<LastRound>,
    /// The E-values with which those of `discovered` were first included.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    first_evalues: BTreeMap<u64, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    first_profile: Option<Profile>,
}

impl From<&search::State> for State {
    fn from(state: &search::State) -> Self {
        Self {
            profile: (&state.profile).into(),
            included: state.included.iter().map(Into::into).collect(),
            history: state.history.iter().map(Into::into).collect(),
            discovered: state
                .discovered
                .iter()
                .map(|(ordinal, it)| (ordinal.0, it.round))
                .collect(),
            last_round: state.last_round.as_ref().map(Into::into),
            first_evalues: (state.discovered.iter())
                .filter_map(|(ordinal, it)| Some((ordinal.0, it.evalue?.0)))
                .collect(),
            first_profile: state.first_profile.as_ref().map(Into::into),
        }
    }
}

impl From<State> for search::State {
    fn from(stored: State) -> Self {
        let discovery = |(ordinal, round)| {
            let evalue = stored.first_evalues.get(&ordinal).copied().map(EValue);
            (Ordinal(ordinal), search::Discovery { round, evalue })
        };
        Self {
            profile: stored.profile.into(),
            included: stored.included.into_iter().map(Into::into).collect(),
            history: stored.history.into_iter().map(Into::into).collect(),
            discovered: stored.discovered.into_iter().map(discovery).collect(),
            last_round: stored.last_round.map(Into::into),
            first_profile: stored.first_profile.map(Into::into),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct LastRound {
    profile: Profile,
    included: Vec<Included>,
    candidates: Vec<Candidate>,
    steering: Steering,
}

impl From<&search::LastRound> for LastRound {
    fn from(last: &search::LastRound) -> Self {
        Self {
            profile: (&last.profile).into(),
            included: last.included.iter().map(Into::into).collect(),
            candidates: last.candidates.iter().map(Into::into).collect(),
            steering: (&last.steering).into(),
        }
    }
}

impl From<LastRound> for search::LastRound {
    fn from(stored: LastRound) -> Self {
        Self {
            profile: stored.profile.into(),
            included: stored.included.into_iter().map(Into::into).collect(),
            candidates: stored.candidates.into_iter().map(Into::into).collect(),
            steering: stored.steering.into(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Included {
    ordinal: u64,
    id: String,
    evalue: f64,
    since: u32,
}

impl From<&search::Included> for Included {
    fn from(hit: &search::Included) -> Self {
        Self {
            ordinal: hit.ordinal.0,
            id: hit.id.clone(),
            evalue: hit.evalue.0,
            since: hit.since,
        }
    }
}

impl From<Included> for search::Included {
    fn from(stored: Included) -> Self {
        Self {
            ordinal: Ordinal(stored.ordinal),
            id: stored.id,
            evalue: EValue(stored.evalue),
            since: stored.since,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct RoundSummary {
    number: u32,
    hits: usize,
    included: usize,
    new: usize,
    converged: bool,
    drifted: bool,
    /// Absent if the profile has only come to score its query poorly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    drift: Option<Drift>,
}

#[derive(Serialize, Deserialize)]
enum Drift {
    LostRelatives,
    SecondFamily(String),
}

impl From<&search::RoundSummary> for RoundSummary {
    fn from(round: &search::RoundSummary) -> Self {
        Self {
            number: round.number,
            hits: round.hits,
            included: round.included,
            new: round.new,
            converged: round.converged,
            drifted: round.drift.is_some(),
            drift: match round.drift.clone() {
                None | Some(search::Drift::FromQuery) => None,
                Some(search::Drift::LostRelatives) => Some(Drift::LostRelatives),
                Some(search::Drift::SecondFamily(id)) => Some(Drift::SecondFamily(id)),
            },
        }
    }
}

impl From<RoundSummary> for search::RoundSummary {
    fn from(stored: RoundSummary) -> Self {
        Self {
            number: stored.number,
            hits: stored.hits,
            included: stored.included,
            new: stored.new,
            converged: stored.converged,
            drift: stored.drifted.then_some(match stored.drift {
                None => search::Drift::FromQuery,
                Some(Drift::LostRelatives) => search::Drift::LostRelatives,
                Some(Drift::SecondFamily(id)) => search::Drift::SecondFamily(id),
            }),
        }
    }
}

/// A target's ordinal, its score in the gapped filter, and whether it is a member of a group.
/// A checkpoint holds thousands of candidates, so their fields go unnamed.
#[derive(Serialize, Deserialize)]
struct Candidate(u64, u8, bool);

impl From<&search::Candidate> for Candidate {
    fn from(candidate: &search::Candidate) -> Self {
        Self(candidate.ordinal.0, candidate.score.0, candidate.is_member)
    }
}

impl From<Candidate> for search::Candidate {
    fn from(Candidate(ordinal, score, is_member): Candidate) -> Self {
        Self {
            ordinal: Ordinal(ordinal),
            score: ByteScore(score),
            is_member,
        }
    }
}
