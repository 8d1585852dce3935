//! Searching `db.fasta.psdb` where `db.fasta` is named.

use std::fs;
use std::path::Path;

use super::bytes::Bytes;
use super::fingerprint::companion;
use super::psdb::Psdb;
use super::source::Source;
use super::{Database, Store};
use crate::error::{Error, Result};
use crate::files::warn;

impl Database {
    /// As [`Self::open`], but a FASTA file gives way to the `.psdb` beside it if that still matches.
    /// One of `large` bytes or more that has none gets advice on making it.
    pub(crate) fn open_with_companion(path: &Path, large: u64) -> Result<Self> {
        let source = Source::open(path);
        let file = fs::metadata(path).ok().filter(fs::Metadata::is_file);
        if let (Ok(Source::Fasta(_)), Some(file)) = (&source, file) {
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
