//! Where the command's results go.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::atomic::AtomicFile;
use crate::{Error, Result};

/// Where a result goes: standard output, a device or pipe, or an [`AtomicFile`].
pub(crate) struct Output {
    name: PathBuf,
    sink: Sink,
}

enum Sink {
    Stream(BufWriter<Box<dyn Write + Send>>),
    File(AtomicFile),
}

impl Output {
    /// Opens `path`, or standard output for `None` and `-`.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self> {
        let stream = |stream: Box<dyn Write + Send>| Sink::Stream(BufWriter::new(stream));
        let is_stdout = |path: &Path| path == Path::new("-") || path == Path::new("/dev/stdout");
        let Some(path) = path.filter(|path| !is_stdout(path)) else {
            return Ok(Self {
                name: "standard output".into(),
                sink: stream(Box::new(io::stdout())),
            });
        };
        let is_descriptor = ["/dev/stderr", "/dev/fd", "/proc/self/fd"]
            .iter()
            .any(|prefix| path.starts_with(prefix));
        let is_device = fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir());
        let sink = if is_descriptor || is_device {
            let file = File::options().append(true).open(path);
            stream(Box::new(
                file.map_err(|cause| Error::output(cause).in_file(path))?,
            ))
        } else {
            Sink::File(AtomicFile::create(path)?)
        };
        Ok(Self {
            name: path.to_owned(),
            sink,
        })
    }

    /// Writes all of standard output in one go.
    pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write_atomically(Path::new("-"), write)
    }

    /// Runs `write` on this output, and names the output in any error.
    pub(crate) fn with(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let written = match &mut self.sink {
            Sink::Stream(stream) => write(stream),
            Sink::File(file) => write(file),
        };
        written.map_err(|cause| Error::output(cause).in_file(&self.name))
    }

    /// As [`Self::with`], and then flushes, so that the reader of a stream has all of it now.
    pub(crate) fn with_flush(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.with(|out| write(out).and_then(|()| out.flush()))
    }

    /// Flushes a stream, or commits a file.
    pub(crate) fn finish(mut self) -> Result<()> {
        match self.sink {
            Sink::File(file) => file.commit(),
            Sink::Stream(_) => self.with(|out| out.flush()),
        }
    }
}

/// Writes a whole [`Output`] in one go.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut output = Output::create(Some(path))?;
    output.with(write)?;
    output.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_file_leaves_the_earlier_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "earlier").unwrap();
        let failed = write_atomically(&path, |out| {
            out.write_all(&[0; 1 << 20])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failed.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_live_writer_is_respected_and_a_dead_one_cleared_away() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(folder.path().join(".out.partial"), "left by a killed run").unwrap();
        let mut first = AtomicFile::create(&path).unwrap();
        let second = AtomicFile::create(&path).err().unwrap().to_string();
        assert!(second.ends_with("another run is writing it"), "{second}");
        first.write_all(b"whole").unwrap();
        first.commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "whole");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_written_through_and_known_as_its_target() {
        let folder = tempfile::tempdir().unwrap();
        let (link, target) = (folder.path().join("link"), folder.path().join("target"));
        std::os::unix::fs::symlink("target", &link).unwrap();
        write_atomically(&link, |out| out.write_all(b"text")).unwrap();
        assert_eq!(fs::read_to_string(&target).unwrap(), "text");
        assert!(crate::files::refuse_overwriting(&link, [&target]).is_err());
    }
}
