//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::lock::LockedFile;
use crate::{Error, Result};

/// A file that takes its name on [`Self::commit`], and vanishes if it is dropped before.
pub(crate) struct AtomicFile {
    /// The path as the user gave it.
    name: PathBuf,
    /// Where the symbolic links of `name` lead.
    target: PathBuf,
    writer: BufWriter<File>,
    partial: LockedFile,
}

impl AtomicFile {
    /// Fails now, rather than after the work, if `path` cannot be written.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        Self::try_create(path, "partial").map_err(|cause| Error::output(cause).in_file(path))
    }

    /// As [`Self::create`], for a file that several runs may write at once. Each has a hidden name
    /// of its own, so none needs a lock, and the last to commit wins.
    #[cfg(feature = "cli")]
    pub(crate) fn create_shared(path: &Path) -> Result<Self> {
        let suffix = format!("{:016x}.partial", rand::random::<u64>());
        Self::try_create(path, &suffix).map_err(|cause| Error::output(cause).in_file(path))
    }

    fn try_create(path: &Path, suffix: &str) -> io::Result<Self> {
        let target = follow_links(path);
        let earlier = match fs::metadata(&target) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let names_directory = path.to_string_lossy().ends_with(std::path::is_separator);
        if names_directory || target.file_name().is_none() {
            return Err(io::Error::other("not the name of a file"));
        }
        match &earlier {
            Some(earlier) if earlier.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Some(earlier) if !earlier.is_file() => {
                return Err(io::Error::other("not a regular file"));
            }
            // Renaming would replace even a write-protected file.
            Some(_) => drop(File::options().append(true).open(&target)?),
            None => {}
        }
        let partial = LockedFile::beside(&target, suffix)?;
        if let Some(earlier) = earlier {
            // Not every file system keeps permissions.
            let _ = partial.file.set_permissions(earlier.permissions());
        }
        Ok(Self {
            name: path.to_owned(),
            target,
            writer: BufWriter::with_capacity(1 << 16, partial.file.try_clone()?),
            partial,
        })
    }

    /// Puts the content on disk, then replaces any earlier file in one step.
    pub(crate) fn commit(mut self) -> Result<()> {
        self.writer
            .flush()
            .and_then(|()| self.partial.file.sync_data())
            .and_then(|()| self.partial.rename(&self.target))
            .map_err(|cause| Error::output(cause).in_file(&self.name))
    }
}

/// The file that `path` links to, even if it does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MAX_LINKS).last().unwrap_or_default()
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.writer.seek(to)
    }
}
