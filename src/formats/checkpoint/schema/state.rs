//! The stored state of a search between two rounds.
//!
//! The state and a round's summary have grown by fields that the engine keeps within others. So
//! their definitions read the engine's types through getters, and convert back by hand.

use std::collections::BTreeMap;
use std::convert::Infallible;

use serde::{Deserialize, Serialize};
use serde_with::{As, serde_conv};

use super::profile::ProfileSchema;
use super::settings::SteeringSchema;
use super::{EValueSchema, OrdinalSchema};
use crate::align::ByteScore;
use crate::method::Candidate;
use crate::profile::FrequencyProfile;
use crate::search::{Discovery, Drift, Included, LastRound, RoundSummary, State};
use crate::settings::SteeringLists;
use crate::units::{EValue, Ordinal};

#[derive(Serialize, Deserialize)]
#[serde(remote = "State")]
pub(super) struct StateSchema {
    #[serde(with = "ProfileSchema")]
    profile: FrequencyProfile,
    #[serde(with = "As::<Vec<IncludedSchema>>")]
    included: Vec<Included>,
    #[serde(with = "As::<Vec<SummarySchema>>")]
    history: Vec<RoundSummary>,
    /// By ordinal, the round that first included each target.
    #[serde(rename = "discovered", getter = "first_rounds")]
    first_rounds: BTreeMap<u64, u32>,
    #[serde(with = "As::<Option<LastRoundSchema>>")]
    last_round: Option<LastRound>,
    /// By ordinal, each target's E-value in that round.
    #[serde(getter = "first_evalues")]
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    first_evalues: BTreeMap<u64, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[serde(with = "As::<Option<ProfileSchema>>")]
    first_profile: Option<FrequencyProfile>,
}

fn first_rounds(state: &State) -> BTreeMap<u64, u32> {
    let all = state.discovered.iter();
    (all.map(|(ordinal, first)| (ordinal.0, first.round))).collect()
}

fn first_evalues(state: &State) -> BTreeMap<u64, f64> {
    let all = state.discovered.iter();
    (all.filter_map(|(ordinal, first)| Some((ordinal.0, first.evalue?.0)))).collect()
}

impl From<StateSchema> for State {
    fn from(stored: StateSchema) -> Self {
        let discovery = |(ordinal, round)| {
            let evalue = stored.first_evalues.get(&ordinal).copied().map(EValue);
            (Ordinal(ordinal), Discovery { round, evalue })
        };
        Self {
            profile: stored.profile,
            included: stored.included,
            history: stored.history,
            discovered: stored.first_rounds.into_iter().map(discovery).collect(),
            last_round: stored.last_round,
            first_profile: stored.first_profile,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "LastRound")]
struct LastRoundSchema {
    #[serde(with = "ProfileSchema")]
    profile: FrequencyProfile,
    #[serde(with = "As::<Vec<IncludedSchema>>")]
    included: Vec<Included>,
    /// Each as its ordinal, its score and whether it is a member. A file holds thousands, so
    /// the fields go unnamed.
    #[serde(with = "As::<Vec<CandidateSchema>>")]
    candidates: Vec<Candidate>,
    #[serde(with = "SteeringSchema")]
    steering: SteeringLists,
}

serde_conv!(
    CandidateSchema,
    Candidate,
    |target: &Candidate| (target.ordinal.0, target.score.0, target.is_member),
    |(ordinal, score, is_member): (u64, u8, bool)| Ok::<_, Infallible>(Candidate {
        ordinal: Ordinal(ordinal),
        score: ByteScore(score),
        is_member,
    })
);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Included")]
struct IncludedSchema {
    #[serde(with = "OrdinalSchema")]
    ordinal: Ordinal,
    id: String,
    #[serde(with = "EValueSchema")]
    evalue: EValue,
    since: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "RoundSummary")]
struct SummarySchema {
    number: u32,
    hits: usize,
    included: usize,
    new: usize,
    converged: bool,
    #[serde(getter = "has_drifted")]
    drifted: bool,
    /// Absent for [`Drift::FromQuery`], the only drift that the releases up to 0.2.0 knew.
    #[serde(default, skip_serializing_if = "is_unnamed")]
    #[serde(with = "As::<Option<DriftSchema>>")]
    drift: Option<Drift>,
}

fn has_drifted(summary: &RoundSummary) -> bool {
    summary.drift.is_some()
}

fn is_unnamed(drift: &Option<Drift>) -> bool {
    matches!(drift, None | Some(Drift::FromQuery))
}

impl From<SummarySchema> for RoundSummary {
    fn from(stored: SummarySchema) -> Self {
        Self {
            number: stored.number,
            hits: stored.hits,
            included: stored.included,
            new: stored.new,
            converged: stored.converged,
            drift: (stored.drifted).then(|| stored.drift.unwrap_or(Drift::FromQuery)),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Drift")]
enum DriftSchema {
    FromQuery,
    LostRelatives,
    SecondFamily(String),
}

in_containers!(
    LastRoundSchema for LastRound,
    IncludedSchema for Included,
    SummarySchema for RoundSummary,
    DriftSchema for Drift
);
