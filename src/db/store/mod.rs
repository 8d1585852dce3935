//! The formats in which sequences are stored and read in place.

pub(super) mod blast;
pub(super) mod columns;
pub(super) mod identity;
pub(super) mod psdb;
pub(super) mod record;
pub(super) mod source;

use self::blast::BlastDb;
use self::psdb::Psdb;
use self::record::Record;
use crate::alphabet::Residue;
use crate::error::Result;
use crate::sequence::Sequence;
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

    fn record(&self, ordinal: Ordinal) -> Record {
        let residues = self.residues(ordinal);
        match self {
            Self::Psdb(psdb) => Record {
                sequence: Sequence::new(psdb.title_text(ordinal).into_owned(), residues.to_vec()),
                taxids: psdb.taxids(ordinal).collect(),
            },
            Self::Blast(blast) => Record::of_defline(blast.defline(ordinal), residues),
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
