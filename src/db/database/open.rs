//! The ways to open a [`Database`].

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};

use super::Database;
use crate::db::disk::bytes::Bytes;
use crate::db::ids::taxonomy::{TaxonNames, taxdump::Taxdump};
use crate::db::index::{self, Index};
use crate::db::store::psdb::{self, Psdb, fingerprint::companion};
use crate::db::store::{Store, source::Source};
use crate::error::{Error, Result};
use crate::files::warn;
use crate::sequence::Sequence;

impl Database {
    /// Opens a `.psdb` or FASTA file or, if there is no such file, the BLAST database of that name.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::of_source(Source::open(path)?, path)
    }

    /// Like [`Self::open`], but prefers an up-to-date `db.fasta.psdb` to `db.fasta`. If a FASTA
    /// file of at least `large` bytes has no such companion, the log says how to make one.
    pub(crate) fn open_with_companion(path: &Path, large: u64) -> Result<Self> {
        let source = Source::open(path)?;
        let file = fs::metadata(path).ok().filter(fs::Metadata::is_file);
        if let (Source::Fasta(_), Some(file)) = (&source, file) {
            let (name, psdb) = (path.display(), companion(path));
            let command = format!("`psifer makedb --index {name} -o {}`", psdb.display());
            match psdb.exists().then(|| open_matching(&psdb, path)) {
                Some(Ok(store)) => {
                    log::debug!("searching {} in place of {name}", psdb.display());
                    let files = vec![path.to_owned(), psdb.clone()];
                    return Ok(Self::new(name.to_string(), Store::Psdb(store), files)
                        .with_index_beside(&psdb));
                }
                Some(Err(fault)) => warn(format_args!(
                    "{}; reading {name} instead, until {command} renews it",
                    fault.in_file(&psdb)
                )),
                None if file.len() >= large => {
                    log::info!("{name} is encoded anew for each run; {command} does it once");
                }
                None => {}
            }
        }
        Self::of_source(source, path)
    }

    /// A database of these sequences, the same as `makedb` would write.
    pub(crate) fn from_sequences(sequences: impl IntoIterator<Item = Sequence>) -> Result<Self> {
        let psdb = Psdb::temporary(sequences.into_iter().map(Ok))?;
        Ok(Self::new(String::new(), Store::Psdb(psdb), Vec::new()))
    }

    /// Whether a file that starts with `head` is one of our databases or libraries.
    pub(crate) fn is_psdb(head: &[u8]) -> bool {
        psdb::is_psdb(head)
    }

    /// The same database, with the names and lineages of its taxa taken from a taxdump.
    pub(crate) fn named_by(mut self, taxdump: &Path) -> Result<Self> {
        let taxdump = Taxdump(taxdump);
        self.taxon_names = Arc::new(TaxonNames::of_taxdump(taxdump)?);
        self.add_files(taxdump.files());
        Ok(self)
    }

    /// Notes more files that the database is read from. The index stays the last.
    pub(super) fn add_files(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        let place = self.files.len() - usize::from(self.index.is_some());
        self.files.splice(place..place, files);
    }

    pub(in crate::db) fn new(name: String, store: Store, files: Vec<PathBuf>) -> Self {
        Self {
            name,
            files,
            store: Arc::new(store),
            selection: None,
            index: None,
            taxon_names: Arc::default(),
            taxa: None,
            pace: Arc::default(),
            index_damage: Arc::new(Once::new()),
        }
    }

    pub(super) fn of_source(source: Source, path: &Path) -> Result<Self> {
        let (name, files) = (path.display().to_string(), source.files(path));
        Ok(Self::new(name, source.into_store()?, files).with_index_beside(path))
    }

    /// Attaches the index beside the `.psdb` at `path`, if there is one. An index only saves time,
    /// so an unusable index gives a warning here, and is an error only in [`Self::verify`].
    fn with_index_beside(mut self, path: &Path) -> Self {
        let file = index::path_beside(path);
        if let (Store::Psdb(psdb), true) = (&*self.store, file.exists()) {
            let opened = Index::open(&file, psdb);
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
        // Even one query touches all parts of both files.
        if let (Store::Psdb(psdb), Some(index)) = (&*self.store, self.usable_index())
            && self.room_for_batch().is_none()
        {
            psdb.bytes.expect_dense_access();
            index.bytes.expect_dense_access();
        }
        self
    }
}

fn open_matching(psdb: &Path, fasta: &Path) -> Result<Psdb> {
    let store = Psdb::new(Bytes::open(psdb)?)?;
    let fingerprint = (store.fingerprint())
        .ok_or_else(|| Error::database("it does not record which file it was made from"))?;
    match fingerprint.matches(fasta).map_err(Error::database)? {
        true => Ok(store),
        false => Err(Error::database("it is out of date")),
    }
}

#[cfg(test)]
impl Database {
    pub(crate) fn of_residues(all: &[impl AsRef<[crate::alphabet::Residue]>]) -> Self {
        let sequences = all
            .iter()
            .map(|residues| Sequence::new("t".into(), residues.as_ref().to_vec()));
        Self::from_sequences(sequences).unwrap()
    }

    /// The same `.psdb` with an index, whose blocks have at most `limit` residues.
    pub(crate) fn indexed_in_blocks(&self, limit: u64) -> Self {
        let (psdb, mut bytes) = (self.grouped().unwrap(), Vec::new());
        index::write(crate::simd::Backend::widest(), psdb, limit, &mut bytes).unwrap();
        Self {
            index: Some(Arc::new(Index::new(Bytes::Owned(bytes), psdb))),
            ..self.clone()
        }
    }
}
