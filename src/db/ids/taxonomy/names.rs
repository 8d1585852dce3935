//! Where a taxon's scientific name comes from.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::taxdb::TaxDb;
use super::title::{name_in, taxid_in};
use crate::files::warn;

/// Looks a name up in a taxdump, then in BLAST's taxdb, and then in the sequence's titles.
#[derive(Default)]
pub(in crate::db) struct TaxonNames {
    taxdump: HashMap<u64, String>,
    /// The taxdb is opened when a name is first needed.
    taxdb: OnceLock<Option<TaxDb>>,
    has_warned: AtomicBool,
}

impl TaxonNames {
    pub(in crate::db) fn of_taxdump(taxdump: HashMap<u64, String>) -> Self {
        Self {
            taxdump,
            ..Self::default()
        }
    }

    /// The scientific name of `taxid`. `titles` are the titles of a sequence in that taxon.
    pub(in crate::db) fn get<'a>(
        &self,
        taxid: u64,
        titles: impl Iterator<Item = &'a str>,
    ) -> Option<String> {
        if taxid == 0 {
            return None;
        }
        let taxdb = || (self.taxdb).get_or_init(|| TaxDb::find().map_err(warn).ok().flatten());
        let mut titles = titles.filter(|title| taxid_in(title) == Some(taxid));
        let name = (self.taxdump.get(&taxid).cloned())
            .or_else(|| taxdb().as_ref()?.scientific_name(taxid))
            .or_else(|| titles.find_map(name_in).map(str::to_owned));
        if name.is_none() && !self.has_warned.swap(true, Ordering::Relaxed) {
            warn(format_args!(
                "taxon {taxid} has no known name; names come from NCBI's taxdb, here or in \
                 $BLASTDB, or from `search --taxdump`"
            ));
        }
        name
    }
}
