//! Reading arbitrary bytes as each kind of database file, for fuzzers and damage tests.
//!
//! Each function reads all that a search would, and panics if an invariant that it relies on fails.

use std::path::Path;

use super::blast::{BlastDb, Volume};
use super::bytes::Bytes;
use super::psdb::{Psdb, reseal};
use super::{Database, Store};
use crate::error::Result;

/// Reads a `.psdb`, whatever its header's checksum.
pub(crate) fn psdb(file: &[u8]) -> Result<()> {
    let mut file = file.to_vec();
    reseal(&mut file);
    let psdb = Psdb::new(Bytes::Owned(file))?;
    std::hint::black_box(psdb.fingerprint());
    read_all(Store::Psdb(psdb))
}

/// Reads a BLAST volume from its `.pin`, `.phr` and `.psq`.
pub(crate) fn blast_volume(index: &[u8], headers: &[u8], sequences: &[u8]) -> Result<()> {
    let files = [index, headers, sequences].map(|file| Bytes::Owned(file.to_vec()));
    read_all(Store::Blast(BlastDb::of_volume(Volume::new(
        Path::new("volume"),
        files,
    )?)))
}

/// Reads one record of a `.phr`.
pub(crate) fn blast_header(record: &[u8]) -> Option<String> {
    super::blast::read_defline(record, crate::units::Ordinal(0)).map(|defline| defline.hit_def())
}

/// Reads a `.pal`, without following it.
#[cfg(fuzzing)]
pub(crate) fn blast_alias(file: &[u8]) -> Result<()> {
    super::blast::Alias::read(crate::files::Text::from_bytes("alias.pal", file.to_vec())?).map(drop)
}

fn read_all(store: Store) -> Result<()> {
    let database = Database::new(String::new(), store, Vec::new());
    for group in 0..database.groups() {
        for ordinal in database
            .members(group)
            .chain([database.representative(group)])
        {
            assert!(ordinal.0 < database.len());
            std::hint::black_box((database.residues(ordinal).last(), database.defline(ordinal)));
        }
    }
    std::hint::black_box(database.summary());
    database.verify()
}
