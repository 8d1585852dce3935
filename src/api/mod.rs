//! The public library: thin, opaque views of the engine, so that the engine stays free to change.

mod profile;
mod search;

use std::borrow::Cow;
use std::path::Path;

pub use self::profile::Profile;
pub use self::search::{Hit, Round, Search};
use crate::error::Result;
use crate::units::Ordinal;

/// Protein sequences to search.
pub struct Database(crate::db::Database);

impl Database {
    /// Opens a `.psdb` file, a FASTA file (compressed or not) or a BLAST protein database.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        crate::db::Database::open(path.as_ref()).map(Self)
    }

    /// The number of sequences.
    pub fn sequences(&self) -> u64 {
        self.0.len()
    }

    /// The number of residues.
    pub fn residues(&self) -> u64 {
        self.0.total_residues()
    }

    fn title(&self, ordinal: Ordinal) -> Cow<'_, str> {
        self.0.title(ordinal)
    }
}
