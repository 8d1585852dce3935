//! Where a taxon's scientific name and its lineage come from.

use std::collections::HashMap;
use std::sync::{Once, OnceLock};

use super::taxdb::TaxDb;
use super::taxdump::Taxdump;
use super::title::{name_in, taxid_in};
use crate::error::Result;
use crate::files::warn;

const ROOT: u64 = 1;

/// Far more than any lineage has. A damaged taxdump may lead round in a circle.
const MOST_RANKS: usize = 200;

/// Looks a name up in a taxdump, then in BLAST's taxdb, and then in the sequence's titles.
pub(in crate::db) struct TaxonNames {
    taxdump: HashMap<u64, String>,
    parents: HashMap<u64, u64>,
    /// The taxdb is opened when a name is first needed.
    taxdb: OnceLock<Option<TaxDb>>,
    /// Only the first taxon without a name, and the first without a lineage, give a warning.
    nameless: Once,
    unplaced: Once,
}

impl Default for TaxonNames {
    fn default() -> Self {
        Self {
            taxdump: HashMap::new(),
            parents: HashMap::new(),
            taxdb: OnceLock::new(),
            nameless: Once::new(),
            unplaced: Once::new(),
        }
    }
}

impl TaxonNames {
    pub(in crate::db) fn of_taxdump(taxdump: Taxdump) -> Result<Self> {
        let (names, parents) = rayon::join(|| taxdump.names(), || taxdump.parents());
        Ok(Self {
            taxdump: names?,
            parents: parents?,
            ..Self::default()
        })
    }

    /// The scientific name of `taxid`. `titles` are the titles of a sequence in that taxon. Titles
    /// from before UniProt gave taxids name their organism all the same, under taxon 0.
    pub(in crate::db) fn get<'a>(
        &self,
        taxid: u64,
        titles: impl Iterator<Item = &'a str>,
    ) -> Option<String> {
        let taxdb = || (self.taxdb).get_or_init(|| TaxDb::find().map_err(warn).ok().flatten());
        let listed = || {
            (self.taxdump.get(&taxid).cloned()).or_else(|| taxdb().as_ref()?.scientific_name(taxid))
        };
        let mut titles = titles.filter(|title| taxid_in(title).unwrap_or(0) == taxid);
        ((taxid > 0).then(listed).flatten()).or_else(|| titles.find_map(name_in).map(str::to_owned))
    }

    pub(in crate::db) fn warn_of_lack(&self, taxid: u64) {
        self.nameless.call_once(|| {
            warn(format_args!(
                "taxon {taxid} has no known name; names come from NCBI's taxdb, here or in \
                 $BLASTDB, or from `search --taxdump`"
            ));
        });
    }

    fn warn_of_unplaced(&self, taxid: u64) {
        let cause = match self.parents.is_empty() {
            true => "lineages come from the nodes.dmp of `search --taxdump`",
            false => "use a taxdump of the database's date",
        };
        warn(format_args!("taxon {taxid} has no known lineage; {cause}"));
    }

    /// The names from below the root down to `taxid`.
    pub(in crate::db) fn lineage(&self, taxid: u64) -> Option<Vec<&str>> {
        let ancestors = std::iter::successors(Some(taxid), |it| self.parents.get(it).copied());
        let ancestors = Vec::from_iter(ancestors.take(MOST_RANKS));
        let Some(ranks) = ancestors.iter().position(|&it| it == ROOT) else {
            if taxid > 0 {
                self.unplaced.call_once(|| self.warn_of_unplaced(taxid));
            }
            return None;
        };
        let names = ancestors[..ranks.max(1)].iter().rev();
        Some(
            names
                .filter_map(|it| Some(self.taxdump.get(it)?.as_str()))
                .collect(),
        )
    }
}
