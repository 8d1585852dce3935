//! A file's bytes, mapped or held in memory.

use std::fs::File;
use std::io;
use std::ops::Deref;
use std::path::Path;

use memmap2::Mmap;

use crate::error::{Error, Result};

/// The bytes that a database is searched in.
pub(super) enum Bytes {
    Mapped(Mmap),
    Owned(Vec<u8>),
}

impl Bytes {
    /// Maps the file at `path`.
    pub(super) fn open(path: &Path) -> Result<Self> {
        // Opening a named pipe would wait for a writer.
        if path.exists() && !path.is_file() {
            return Err(Error::database("not a regular file").in_file(path));
        }
        File::open(path)
            .and_then(|file| Self::map(&file))
            .map_err(|cause| Error::database(cause).in_file(path))
    }

    #[allow(unsafe_code)]
    pub(super) fn map(file: &File) -> io::Result<Self> {
        // SAFETY: a map is sound while nobody writes into its file. We never do: a database is
        // replaced by renaming a new file over it, and the map keeps the old one alive. Against
        // other programs there is no guard, but any bytes are valid here and every offset read
        // from the map is checked where it is used.
        unsafe { Mmap::map(file) }.map(Self::Mapped)
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Mapped(map) => map,
            Self::Owned(bytes) => bytes,
        }
    }
}

/// `items[start..end]`, if offsets that a file gave lie within it.
#[inline]
pub(super) fn slice<T>(items: &[T], start: u64, end: u64) -> Option<&[T]> {
    items.get(usize::try_from(start).ok()?..usize::try_from(end).ok()?)
}

/// `items[index]`, if there is one.
#[inline]
pub(super) fn item<T: Copy>(items: &[T], index: u64) -> Option<T> {
    items.get(usize::try_from(index).ok()?).copied()
}
