//! The body of a checkpoint file, as serde's remote definitions of the engine's types.
//!
//! These definitions are the format. The names and the order of their fields and variants are
//! written to users' files, so a field that the engine renames needs a `#[serde(rename)]` here. The
//! compiler refuses a definition that lacks a field or a variant of the engine's type.
//!
//! A new field goes last, with `#[serde(default)]` so that older files still open. The default must
//! mean what older releases did. With `skip_serializing_if` for that default as well, a search that
//! does not use the field keeps its bytes. Older releases refuse a variant that they do not know.

/// Lets [`serde_with::As`] apply a remote definition to the items of a list or an option.
macro_rules! in_containers {
    ($($schema:ident for $type:ty),*) => {$(
        impl serde_with::SerializeAs<$type> for $schema {
            fn serialize_as<S: serde::Serializer>(value: &$type, to: S) -> Result<S::Ok, S::Error> {
                $schema::serialize(value, to)
            }
        }

        impl<'de> serde_with::DeserializeAs<'de, $type> for $schema {
            fn deserialize_as<D: serde::Deserializer<'de>>(from: D) -> Result<$type, D::Error> {
                $schema::deserialize(from)
            }
        }
    )*};
}

mod profile;
mod recipe;
mod scoring;
mod settings;
mod state;

use std::convert::Infallible;

use serde::{Deserialize, Serialize};
use serde_with::{As, serde_conv};

use self::settings::SettingsSchema;
use self::state::StateSchema;
use crate::db::Identity;
use crate::search::{CheckpointData, State};
use crate::settings::SearchSettings;
use crate::units::{EValue, Ordinal};

#[derive(Serialize, Deserialize)]
#[serde(remote = "CheckpointData")]
pub(super) struct CheckpointSchema {
    #[serde(with = "StateSchema")]
    state: State,
    #[serde(with = "SettingsSchema")]
    settings: SearchSettings,
    #[serde(with = "As::<Option<IdentitySchema>>")]
    database: Option<Identity>,
    start: Option<u64>,
    /// Stored as the number of the defaults under which the search began. Absent up to 0.2.0.
    #[serde(rename = "defaults", with = "DefaultsSchema")]
    #[serde(default = "outdated", skip_serializing_if = "Clone::clone")]
    is_outdated: bool,
}

serde_conv!(DefaultsSchema, bool, |_: &bool| 1_u32, |_: u32| {
    Ok::<_, Infallible>(false)
});

fn outdated() -> bool {
    true
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Identity")]
struct IdentitySchema {
    sequences: u64,
    residues: u64,
    digest: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "EValue")]
struct EValueSchema(f64);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Ordinal")]
struct OrdinalSchema(u64);

in_containers!(CheckpointSchema for CheckpointData, IdentitySchema for Identity, EValueSchema for EValue);
