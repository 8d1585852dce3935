//! Encoding sequences as a `.psdb` that lasts for one run.

use std::io::{self, Seek, Write};

use tempfile::spooled_tempfile_in;

use super::bytes::Bytes;
use super::psdb::{Psdb, Writer};
use crate::error::{Error, Result};
use crate::sequence::Sequence;

/// A database for one run that outgrows this many bytes moves to a temporary file.
const TEMPORARY_MEMORY: usize = 64 << 20;

/// The `.psdb` of `sequences`, in memory or in a file that has no name.
pub(super) fn temporary(sequences: impl Iterator<Item = Result<Sequence>>) -> Result<Psdb> {
    let scratch = std::env::temp_dir();
    let unwritable = |cause| {
        Error::database(format!(
            "cannot keep the encoded database here: {cause}; set TMPDIR, or use `psifer makedb`"
        ))
        .in_file(&scratch)
    };
    let mut writer = Writer::new(spooled_tempfile_in(TEMPORARY_MEMORY, &scratch), &scratch)
        .map_err(unwritable)?;
    append(&mut writer, sequences, unwritable)?;
    let file = writer.finish().and_then(Bytes::of_spool);
    Psdb::new(file.map_err(unwritable)?)
}

/// Stops at the first bad record: a database that lacks sequences would give wrong results for good.
pub(super) fn append(
    writer: &mut Writer<impl Write + Seek>,
    sequences: impl Iterator<Item = Result<Sequence>>,
    unwritable: impl Fn(io::Error) -> Error,
) -> Result<()> {
    for sequence in sequences {
        writer.push(&sequence?).map_err(&unwritable)?;
    }
    Ok(())
}
