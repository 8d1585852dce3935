//! Checks on a run's inputs, chiefly that it overwrites none.

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// A file's identity, which is the same under all of its names.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct FileId(u64, u64);

impl FileId {
    #[cfg(unix)]
    pub(super) fn of(file: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self(file.dev(), file.ino())
    }

    #[cfg(not(unix))]
    pub(super) fn of(file: &Metadata) -> Self {
        let age = file
            .created()
            .ok()
            .and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
        Self(file.len(), age.unwrap_or_default().as_nanos() as u64)
    }

    /// The identity of a regular file. `-` stands for the file behind `stream`.
    fn of_path(path: &Path, stream: &str) -> Option<Self> {
        let is_stream = path == Path::new("-");
        let file = fs::metadata(if is_stream { Path::new(stream) } else { path }).ok()?;
        file.is_file().then(|| Self::of(&file))
    }
}

/// The files that a run reads.
pub(crate) struct Inputs(HashMap<FileId, PathBuf>);

impl Inputs {
    pub(crate) fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let files = paths.into_iter().filter_map(|path| {
            let path = path.as_ref();
            Some((FileId::of_path(path, "/dev/stdin")?, path.to_owned()))
        });
        Self(files.collect())
    }

    /// Refuses an output that is one of them, under whatever name.
    pub(crate) fn protect_from(&self, output: &Path) -> Result<()> {
        match FileId::of_path(output, "/dev/stdout").and_then(|file| self.0.get(&file)) {
            None => Ok(()),
            Some(input) => {
                let cause = format!("this output is also an input ({})", input.display());
                Err(Error::usage(cause).in_file(output))
            }
        }
    }
}

/// Refuses an output that is one of `inputs`.
pub(crate) fn refuse_overwriting(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    Inputs::new(inputs).protect_from(output)
}

/// Refuses inputs of which more than one is `-`.
#[cfg(feature = "cli")]
pub(crate) fn refuse_shared_stdin(
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let readers = inputs
        .into_iter()
        .filter(|it| it.as_ref() == Path::new("-"));
    if readers.count() > 1 {
        return Err(Error::usage("only one input can be standard input"));
    }
    Ok(())
}
