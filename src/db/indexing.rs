//! Attaching an index to a database, and making one.

use std::path::Path;
use std::sync::Arc;

use super::bytes::Bytes;
use super::index::{self, BLOCK_RESIDUES, Index, IndexBlock, MIN_RESIDUES_TO_SEED};
use super::psdb::Psdb;
use super::{Database, Store};
use crate::error::{Error, Result};
use crate::files::{AtomicFile, warn};
use crate::simd::Backend;

impl Database {
    /// Takes in the index beside the `.psdb` at `path`, if there is one. An index only saves time, so
    /// one that cannot be used costs a warning, and is an error only to [`Self::verify`].
    pub(super) fn with_index_beside(mut self, path: &Path) -> Self {
        let file = index::path_beside(path);
        if let (Store::Psdb(psdb), true) = (&*self.store, file.exists()) {
            let opened = Bytes::open(&file).and_then(|bytes| Index::new(bytes, psdb));
            let opened = opened.map_err(|error| error.in_file(&file));
            if let Err(fault) = &opened {
                warn(format_args!(
                    "{fault}; `psifer makedb --index {}` renews it",
                    path.display()
                ));
            }
            self.index = Some(Arc::new(opened));
            self.files.push(file);
        }
        self
    }

    /// The blocks of its seed index, if it has one.
    pub(crate) fn index(&self) -> Option<impl Iterator<Item = IndexBlock<'_>>> {
        Some(self.usable_index()?.blocks(self.grouped()?))
    }

    /// The size of its seed index in bytes, if it has one.
    pub(crate) fn index_size(&self) -> Option<u64> {
        self.usable_index().map(Index::size)
    }

    pub(super) fn verify_index(&self) -> Result<()> {
        match self.index.as_deref() {
            Some(Ok(index)) => index
                .verify()
                .map_err(|error| error.in_file(&self.files[self.files.len() - 1])),
            Some(Err(fault)) => Err(fault.clone()),
            None => Ok(()),
        }
    }

    fn usable_index(&self) -> Option<&Index> {
        self.index.as_deref()?.as_ref().ok()
    }
}

/// Writes the seed index of the `.psdb` at `path` beside it, unless the database is so small that
/// no search would use one. Gives the database, with the index if there is one.
pub(crate) fn add_index(path: &Path) -> Result<Database> {
    let psdb = Psdb::new(Bytes::open(path)?).map_err(|error| error.in_file(path))?;
    if psdb.is_library() {
        return Err(Error::usage("a library of profiles takes no seed index").in_file(path));
    }
    if psdb.representative_residues() >= MIN_RESIDUES_TO_SEED {
        psdb.verify().map_err(|error| error.in_file(path))?;
        let name = index::path_beside(path);
        let mut file = AtomicFile::create(&name)?;
        let written = index::write(Backend::selected()?, &psdb, BLOCK_RESIDUES, &mut file);
        written.map_err(|cause| Error::output(cause).in_file(&name))?;
        file.commit()?;
    }
    Database::open(path)
}

/// Removes the index beside a database that has just been written, if it was made for an earlier one.
pub(super) fn remove_stale_index(path: &Path) -> Result<()> {
    let (file, psdb) = (index::path_beside(path), Psdb::new(Bytes::open(path)?)?);
    let is_stale = |bytes: Bytes| index::is_index(&bytes) && Index::new(bytes, &psdb).is_err();
    if file.is_file() && Bytes::open(&file).is_ok_and(is_stale) {
        std::fs::remove_file(&file).map_err(|cause| Error::output(cause).in_file(&file))?;
    }
    Ok(())
}
