//! The stored state of a search between two rounds.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::align::ByteScore;
use crate::alphabet::Residue;
use crate::db::Identity;
use crate::method::Candidate;
use crate::profile::{Column, Evidence, Exported, FrequencyProfile, Origin};
use crate::search::{
    CheckpointData, Discovery, Drift, Earlier, IdSet, Included, LastRound, RoundSummary, State,
};
use crate::sequence::{Flanks, Sequence};
use crate::settings::{SearchSettings, SteeringLists};
use crate::units::{EValue, Ordinal};

schema! {
    struct CheckpointData {
        state: State,
        settings: SearchSettings,
        database: Option<Identity>,
        start: Option<u64>,
        /// Stored as the number of the defaults under which the search began. Absent up to 0.2.0.
        #[serde(rename = "defaults", serialize_with = "write_defaults", deserialize_with = "read_defaults")]
        #[serde(default = "outdated", skip_serializing_if = "Clone::clone")]
        is_outdated: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        taxa: Option<String>,
    }

    struct Identity {
        sequences: u64,
        residues: u64,
        digest: u64,
    }

    struct LastRound {
        profile: FrequencyProfile,
        included: Vec<Included>,
        candidates: Vec<Candidate>,
        steering: SteeringLists,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        hits: Option<IdSet>,
    }

    struct Earlier {
        rounds: u32,
        hits: IdSet,
    }

    struct Included {
        ordinal: Ordinal,
        id: String,
        evalue: EValue,
        since: u32,
    }

    enum Drift {
        FromQuery,
        LostRelatives,
        SecondFamily(String),
    }

    struct FrequencyProfile {
        query: Sequence,
        columns: Vec<Column>,
        origin: Origin,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        tentative: Option<Vec<Column>>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        doubt: Option<EValue>,
    }

    struct Sequence {
        title: String,
        residues: Vec<Residue>,
        #[serde(default, skip_serializing_if = "Flanks::are_empty")]
        flanks: Flanks,
    }

    struct Flanks {
        before: usize,
        after: usize,
    }

    /// Frequencies are in the order `ARNDCQEGHILKMFPSTWYV`.
    struct Column {
        target: Option<[f64; 20]>,
        evidence: Evidence,
    }

    struct Evidence {
        observed: [f64; 20],
        depth: u32,
        observations: f64,
        gap_opening: f64,
        relative_weight: f64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        exported: Option<Exported>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        gap_share: Option<f64>,
    }

    enum Origin {
        Query,
        Alignment,
        Imported,
    }
}

fn outdated() -> bool {
    true
}

fn write_defaults<S: Serializer>(_: &bool, to: S) -> Result<S::Ok, S::Error> {
    1_u32.serialize(to)
}

fn read_defaults<'de, D: Deserializer<'de>>(from: D) -> Result<bool, D::Error> {
    u32::deserialize(from).map(|_| false)
}

stored_as! { EValue, |evalue, to| evalue.0.serialize(to), |from| f64::deserialize(from).map(Self) }
stored_as! { Ordinal, |ordinal, to| ordinal.0.serialize(to), |from| u64::deserialize(from).map(Self) }
stored_as! { IdSet, |ids, to| ids.hashes().serialize(to), |from| Vec::deserialize(from).map(Self::of_hashes) }

// A residue is stored as NCBI's `ncbistdaa` code.
stored_as! {
    Residue,
    |&residue, to| bytemuck::cast::<_, u8>(residue).serialize(to),
    |from| u8::deserialize(from).map(Self::from_code)
}

// A file holds thousands of candidates and columns, so the fields of these two go unnamed.
stored_as! {
    Candidate,
    |target, to| (target.ordinal, target.score.0, target.is_member).serialize(to),
    |from| {
        let (ordinal, score, is_member) = Deserialize::deserialize(from)?;
        Ok(Self { ordinal, score: ByteScore(score), is_member })
    }
}
stored_as! {
    Exported,
    |exported, to| (exported.target, exported.relative_weight).serialize(to),
    |from| {
        let (target, relative_weight) = Deserialize::deserialize(from)?;
        Ok(Self { target, relative_weight })
    }
}

// The state and the summary have grown by keys that the engine keeps within other fields. So their
// definitions read the engine's types through getters, and convert back by hand.
stored_as! { State, |state, to| StoredState::serialize(state, to), |from| StoredState::deserialize(from) }
stored_as! { RoundSummary, |round, to| StoredSummary::serialize(round, to), |from| StoredSummary::deserialize(from) }

#[derive(Serialize, Deserialize)]
#[serde(remote = "State")]
struct StoredState {
    profile: FrequencyProfile,
    included: Vec<Included>,
    history: Vec<RoundSummary>,
    /// The round that first included each target.
    #[serde(getter = "first_rounds")]
    discovered: BTreeMap<Ordinal, u32>,
    last_round: Option<LastRound>,
    /// Each target's E-value in that round.
    #[serde(getter = "first_evalues")]
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    first_evalues: BTreeMap<Ordinal, EValue>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    first_profile: Option<FrequencyProfile>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    earlier: Option<Earlier>,
}

fn first_rounds(state: &State) -> BTreeMap<Ordinal, u32> {
    let all = state.discovered.iter();
    (all.map(|(&ordinal, first)| (ordinal, first.round))).collect()
}

fn first_evalues(state: &State) -> BTreeMap<Ordinal, EValue> {
    let all = state.discovered.iter();
    (all.filter_map(|(&ordinal, first)| Some((ordinal, first.evalue?)))).collect()
}

impl From<StoredState> for State {
    fn from(stored: StoredState) -> Self {
        let discovery = |(ordinal, round)| {
            let evalue = stored.first_evalues.get(&ordinal).copied();
            (ordinal, Discovery { round, evalue })
        };
        Self {
            profile: stored.profile,
            included: stored.included,
            history: stored.history,
            discovered: stored.discovered.into_iter().map(discovery).collect(),
            last_round: stored.last_round,
            first_profile: stored.first_profile,
            earlier: stored.earlier,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "RoundSummary")]
struct StoredSummary {
    number: u32,
    hits: usize,
    included: usize,
    new: usize,
    converged: bool,
    #[serde(getter = "has_drifted")]
    drifted: bool,
    /// Absent for [`Drift::FromQuery`], the only drift that the releases up to 0.2.0 knew.
    #[serde(default, skip_serializing_if = "is_unnamed")]
    drift: Option<Drift>,
}

fn has_drifted(summary: &RoundSummary) -> bool {
    summary.drift.is_some()
}

fn is_unnamed(drift: &Option<Drift>) -> bool {
    matches!(drift, None | Some(Drift::FromQuery))
}

impl From<StoredSummary> for RoundSummary {
    fn from(stored: StoredSummary) -> Self {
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
