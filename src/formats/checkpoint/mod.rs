//! psifer's own checkpoint: a search between two rounds, or a bare profile.
//!
//! The [`schema`] fixes what a file holds, so that no change to the engine alters it by accident.

mod check;
mod header;
mod schema;

use std::io::{self, Write};

use crate::Result;
use crate::files::Text;
use crate::search::CheckpointData;
#[cfg(feature = "cli")]
pub(crate) use header::VERSION;

/// The extension of a checkpoint's file.
#[cfg(feature = "cli")]
pub(crate) const EXTENSION: &str = "ckpt";

/// Twice what the longest query needs.
const MAX_SIZE: u64 = 480 << 20;

impl CheckpointData {
    /// Whether a file that starts with `head` claims to be a checkpoint.
    pub(crate) fn is_checkpoint(head: &[u8]) -> bool {
        header::has_magic(head)
    }

    /// Reads a checkpoint, and checks every byte and value of it.
    pub(crate) fn read(text: Text) -> Result<Self> {
        let name = text.name().to_owned();
        if !Self::is_checkpoint(text.peek()) {
            text.refuse_foreign("a psifer checkpoint")?;
            return Err(text.file_error("this is not a psifer checkpoint"));
        }
        let bytes = text.into_bytes(MAX_SIZE)?;
        let checkpoint = header::open(&bytes).and_then(Self::from_body);
        checkpoint.map_err(|error| error.in_file(name))
    }

    pub(crate) fn from_body(body: &[u8]) -> Result<Self> {
        let checkpoint = ciborium::from_reader(body).map_err(|error| match error {
            ciborium::de::Error::Semantic(_, cause) => check::invalid(cause),
            _ => check::invalid("its body is not CBOR"),
        })?;
        check::check(&checkpoint)?;
        Ok(checkpoint)
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        header::write(&cbor(self), out)
    }
}

fn cbor(value: &impl serde::Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).expect("plain data, written to memory");
    bytes
}

#[cfg(test)]
mod tests;
