//! NCBI's taxonomy: the taxa of sequences, their descent and their names.

mod names;
mod species;
pub(in crate::db) mod taxdb;
pub(in crate::db) mod taxdump;
mod title;

use std::collections::HashSet;

pub(in crate::db) use self::names::TaxonNames;
pub(crate) use self::species::Species;
pub(in crate::db) use self::species::names_species;
pub(in crate::db) use self::title::taxid_in;

/// The taxa to search, by taxid. A descendant counts only if it is listed too.
pub(crate) struct Taxa {
    /// `None` stands for all taxa.
    pub included: Option<HashSet<u64>>,
    pub excluded: HashSet<u64>,
}

impl Taxa {
    pub(crate) fn only(taxids: HashSet<u64>) -> Self {
        Self {
            included: Some(taxids),
            excluded: HashSet::new(),
        }
    }

    pub(crate) fn except(taxids: HashSet<u64>) -> Self {
        Self {
            included: None,
            excluded: taxids,
        }
    }

    pub(in crate::db) fn admits(&self, taxid: u64) -> bool {
        let has_taxid = |taxids: &HashSet<u64>| taxids.contains(&taxid);
        self.included.as_ref().is_none_or(has_taxid) && !has_taxid(&self.excluded)
    }
}
