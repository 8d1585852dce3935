//! Encoding sequences as a `.psdb` that lasts for one run.

use tempfile::spooled_tempfile_in;

use super::{Psdb, Writer};
use crate::db::disk::bytes::Bytes;
use crate::error::{Error, Result};
use crate::sequence::Sequence;

/// A temporary database that outgrows this many bytes moves from memory to a file.
const TEMPORARY_MEMORY: usize = 64 << 20;

impl Psdb {
    /// Encodes `sequences` in memory, or in an anonymous temporary file.
    pub(in crate::db) fn temporary(
        sequences: impl Iterator<Item = Result<Sequence>>,
    ) -> Result<Self> {
        let scratch = std::env::temp_dir();
        let unwritable = |cause| {
            Error::database(format!(
                "cannot keep the encoded database here: {cause}; set TMPDIR, or use `psifer makedb`"
            ))
            .in_file(&scratch)
        };
        let mut writer = Writer::new(spooled_tempfile_in(TEMPORARY_MEMORY, &scratch), &scratch)
            .map_err(unwritable)?;
        writer.push_all(sequences, unwritable)?;
        let file = writer.finish().and_then(Bytes::of_spool);
        Self::new(file.map_err(unwritable)?)
    }
}
