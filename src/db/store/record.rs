//! What a `.psdb` keeps of a sequence.

use std::collections::HashSet;

use crate::alphabet::Residue;
use crate::db::ids::defline::Defline;
use crate::sequence::Sequence;

/// A sequence on its way into a database.
pub(crate) struct Record {
    pub sequence: Sequence,
    /// The taxids that its source records. If there are none, the title may have one.
    pub taxids: Vec<u64>,
}

impl Record {
    /// A sequence with the title and the taxa of a database's record.
    pub(crate) fn of_defline(defline: Defline, residues: &[Residue]) -> Self {
        let mut seen = HashSet::new();
        let taxids = defline.entries().flat_map(Defline::taxids);
        Self {
            taxids: taxids.filter(|&taxid| seen.insert(taxid)).collect(),
            sequence: Sequence::new(defline.fasta_title(), residues.to_vec()),
        }
    }
}

impl From<Sequence> for Record {
    fn from(sequence: Sequence) -> Self {
        let taxids = Vec::new();
        Self { sequence, taxids }
    }
}
