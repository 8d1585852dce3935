//! Building a `.psdb`, to keep or for one run.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::{SpooledData, spooled_tempfile_in};

use super::bytes::Bytes;
use super::psdb::{Psdb, Writer};
use super::source::Source;
use super::{Database, blame_database};
use crate::error::{Error, Result};
use crate::files::{AtomicFile, Progress, refuse_overwriting};
use crate::sequence::Sequence;

/// A database for one run that outgrows this many bytes moves to a temporary file.
const TEMPORARY_MEMORY: usize = 64 << 20;

/// Writes the sequences of `inputs`, in order, as a `.psdb` that replaces `output` once it is whole.
pub(crate) fn make(inputs: &[PathBuf], output: &Path) -> Result<Database> {
    refuse_overwriting(output, inputs)?;
    // A misspelt name should not wait for the inputs before it.
    for input in inputs.iter().filter(|input| !Source::is_file(input)) {
        let source = Source::open(input).map_err(blame_database)?;
        refuse_overwriting(output, source.files(input))?;
    }
    let unwritable = |cause| Error::output(cause).in_file(output);
    // The output's disk has room for the tables; the temporary directory may be small, or in memory.
    let beside = output.parent().filter(|parent| parent.is_dir());
    let mut writer = Writer::new(
        AtomicFile::create(output)?,
        beside.unwrap_or(Path::new(".")),
    )
    .map_err(unwritable)?;
    let progress = Progress::start("sequences", None);
    for input in inputs {
        let source = Source::open(input).map_err(blame_database)?;
        let sequences = source
            .into_sequences()
            .map_err(|error| error.in_file(input))?
            .inspect(|_| progress.advance(1));
        append(&mut writer, sequences, unwritable).map_err(blame_database)?;
    }
    writer.finish().map_err(unwritable)?.commit()?;
    Database::open(output)
}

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
    Psdb::new(match writer.finish().map_err(unwritable)?.into_inner() {
        SpooledData::InMemory(cursor) => Bytes::Owned(cursor.into_inner()),
        SpooledData::OnDisk(file) => Bytes::map(&file).map_err(unwritable)?,
    })
}

/// Stops at the first bad record: a database that lacks sequences would give wrong results for good.
fn append(
    writer: &mut Writer<impl Write + Seek>,
    sequences: impl Iterator<Item = Result<Sequence>>,
    unwritable: impl Fn(io::Error) -> Error,
) -> Result<()> {
    for sequence in sequences {
        writer.push(&sequence?).map_err(&unwritable)?;
    }
    Ok(())
}
