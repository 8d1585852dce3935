//! A database by taxon: the part that a user asks for, and the names of its taxa.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::restriction::Restriction;
use super::taxonomy::taxdump::Taxdump;
use super::taxonomy::{Taxa, TaxonNames};
use super::{Database, Defline};
use crate::error::{Error, Result};
use crate::files::warn;

impl Database {
    /// The sequences in the `included` taxa, or in any if there are none, but not in the `excluded`.
    /// A taxdump adds the descendants of both.
    pub(crate) fn within_taxa(
        &self,
        included: &[u64],
        excluded: &[u64],
        taxdump: Option<&Path>,
    ) -> Result<Self> {
        if included.is_empty() && excluded.is_empty() {
            return Ok(self.clone());
        }
        let tree = taxdump.map(|folder| Taxdump(folder).tree()).transpose()?;
        let expand = |taxids: &[u64]| match tree.as_ref().zip(taxdump) {
            None => Ok(HashSet::from_iter(taxids.iter().copied())),
            Some((tree, folder)) => (tree.descendants(taxids)).map_err(|taxid| {
                Error::usage(format!("this taxdump has no taxon {taxid}")).in_file(folder)
            }),
        };
        let taxa = Taxa {
            included: Some(expand(included)?).filter(|it| !it.is_empty()),
            excluded: expand(excluded)?,
        };

        let absence = |which: &str| {
            let hint = match taxdump {
                _ if !self.has_any_of(Taxa::except([0].into())) => {
                    "; none has a taxid, or OX= or TaxID= in its title"
                }
                None => "; descendants count only with a taxdump",
                Some(_) => "",
            };
            Error::usage(format!("no sequence is in the {which} taxa{hint}")).in_file(&self.name)
        };
        let lacks = |taxids: &HashSet<u64>| !self.has_any_of(Taxa::only(taxids.clone()));
        if taxa.included.as_ref().is_some_and(lacks) {
            return Err(absence("included"));
        }
        if !excluded.is_empty() && lacks(&taxa.excluded) {
            warn(absence("excluded"));
        }
        let mut part = self.restricted_to(Restriction::Taxa(taxa));
        (part.files).extend(
            taxdump
                .iter()
                .flat_map(|it| Vec::from_iter(Taxdump(it).files())),
        );
        Ok(part)
    }

    /// The same database, whose taxa take their names from a taxdump.
    pub(crate) fn named_by(mut self, taxdump: &Path) -> Result<Self> {
        let taxdump = Taxdump(taxdump);
        self.taxon_names = Arc::new(TaxonNames::of_taxdump(taxdump.names()?));
        self.files.extend(taxdump.files());
        Ok(self)
    }

    /// The scientific name of one of a record's taxa.
    pub(crate) fn taxon_name(&self, taxid: u64, record: &Defline) -> Option<String> {
        let titles = record.entries().map(|entry| entry.title.as_str());
        self.taxon_names.get(taxid, titles)
    }
}
