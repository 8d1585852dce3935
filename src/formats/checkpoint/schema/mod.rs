//! The body of a checkpoint file, as plain data, and its conversions to and from the engine's types.
//!
//! These types are the format. The names and the order of their fields and variants are written to
//! users' files, so they never change; when the engine's types do, only the conversions follow.
//!
//! A new field goes last, with `#[serde(default)]` so that older files still open. The default must
//! mean what older releases did. With `skip_serializing_if` for that default as well, a search that
//! does not use the field keeps its bytes. Older releases refuse a variant that they do not know.

mod profile;
mod recipe;
mod scoring;
mod settings;
mod state;

use serde::{Deserialize, Serialize};

use self::settings::Settings;
use self::state::State;
use crate::db;

#[derive(Serialize, Deserialize)]
pub(super) struct Checkpoint {
    state: State,
    settings: Settings,
    database: Option<Identity>,
    start: Option<u64>,
    /// Which defaults were in force when the search began. Absent for those up to 0.2.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    defaults: Option<u32>,
}

impl From<&super::CheckpointData> for Checkpoint {
    fn from(checkpoint: &super::CheckpointData) -> Self {
        Self {
            state: (&checkpoint.state).into(),
            settings: (&checkpoint.settings).into(),
            database: checkpoint.database.map(Into::into),
            start: checkpoint.start,
            defaults: (!checkpoint.is_outdated).then_some(1),
        }
    }
}

impl From<Checkpoint> for super::CheckpointData {
    fn from(stored: Checkpoint) -> Self {
        Self {
            state: stored.state.into(),
            settings: stored.settings.into(),
            database: stored.database.map(Into::into),
            start: stored.start,
            is_outdated: stored.defaults.is_none(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Identity {
    sequences: u64,
    residues: u64,
    digest: u64,
}

impl From<db::Identity> for Identity {
    fn from(identity: db::Identity) -> Self {
        Self {
            sequences: identity.sequences,
            residues: identity.residues,
            digest: identity.digest,
        }
    }
}

impl From<Identity> for db::Identity {
    fn from(stored: Identity) -> Self {
        Self {
            sequences: stored.sequences,
            residues: stored.residues,
            digest: stored.digest,
        }
    }
}
