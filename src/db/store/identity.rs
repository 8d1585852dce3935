//! What tells one database from another.

use std::fmt::{self, Display};

use xxhash_rust::xxh3::Xxh3;

/// Identifies a database by its content alone, so moving or renaming the files does not change it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Identity {
    pub sequences: u64,
    pub residues: u64,
    pub digest: u64,
}

impl Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} sequences, {} residues, digest {:016x}",
            self.sequences, self.residues, self.digest
        )
    }
}

/// A hash of a series of fields. Lengths are hashed too, so the fields' boundaries matter.
#[derive(Default)]
pub(in crate::db) struct Digest(Xxh3);

impl Digest {
    pub(in crate::db) fn add_number(&mut self, number: u64) {
        self.0.update(&number.to_le_bytes());
    }

    pub(super) fn add(&mut self, field: &[u8]) {
        self.add_number(field.len() as u64);
        self.0.update(field);
    }

    pub(in crate::db) fn finish(&self) -> u64 {
        self.0.digest()
    }
}
