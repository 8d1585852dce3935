//! The body of a checkpoint file: how each of the engine's types is stored.
//!
//! These definitions are the format. The names and the order of their fields and variants are
//! written to users' files, so a field that the engine renames needs a `#[serde(rename)]` here. The
//! compiler refuses a definition that lacks a field or a variant of the engine's type.
//!
//! A new field goes last, with `#[serde(default)]` so that older files still open. The default must
//! mean what older releases did. With `skip_serializing_if` for that default as well, a search that
//! does not use the field keeps its bytes. Older releases refuse a variant that they do not know.

/// Stores each type by the definition that follows its name, which serde calls a remote one.
macro_rules! schema {
    ($($(#[doc = $doc:tt])* $kind:ident $type:ident $body:tt)*) => {$(
        const _: () = {
            type Engine = $type;

            #[derive(serde::Serialize, serde::Deserialize)]
            #[serde(remote = "Engine")]
            $kind Stored $body

            stored_as!(Engine, |value, to| Stored::serialize(value, to), |from| Stored::deserialize(from));
        };
    )*};
}

/// Stores a type by any code, for a type whose stored form has another shape than the engine's.
macro_rules! stored_as {
    ($type:ty, |$value:pat_param, $to:ident| $write:expr, |$from:ident| $read:expr) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, $to: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                $write
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>($from: D) -> Result<Self, D::Error> {
                $read
            }
        }
    };
}

mod settings;
mod state;
