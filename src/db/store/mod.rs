//! The formats in which sequences are stored and read in place.

pub(super) mod blast;
pub(super) mod columns;
pub(super) mod identity;
pub(super) mod psdb;
pub(super) mod source;

use self::blast::BlastDb;
use self::psdb::Psdb;
use crate::alphabet::Residue;
use crate::error::Result;
use crate::units::Ordinal;

/// An open database in either format. FASTA is first encoded as a temporary `.psdb`.
pub(super) enum Store {
    Psdb(Psdb),
    Blast(BlastDb),
}

impl Store {
    pub(super) fn verify(&self) -> Result<()> {
        match self {
            Self::Psdb(psdb) => psdb.verify(),
            Self::Blast(blast) => blast.verify(),
        }
    }

    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Psdb(psdb) => psdb.len(),
            Self::Blast(blast) => blast.len(),
        }
    }

    #[inline]
    pub(super) fn residues(&self, ordinal: Ordinal) -> &[Residue] {
        match self {
            Self::Psdb(psdb) => psdb.residues(ordinal),
            Self::Blast(blast) => blast.residues(ordinal),
        }
        .unwrap_or_default()
    }
}
