//! The taxa of a database's sequences, and choosing sequences by them.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use rayon::prelude::*;

use super::Database;
use crate::db::Defline;
use crate::db::ids::taxonomy::taxdump::{Taxdump, Tree};
use crate::db::ids::taxonomy::{Species, Taxa, names_species};
use crate::db::select::Restriction;
use crate::db::store::Store;
use crate::error::{Error, Result};
use crate::files::warn;
use crate::units::Ordinal;

/// A message names so many taxids at most.
const NAMED: usize = 5;

/// So many records tell whether a database names species.
const SAMPLED: u64 = 10_000;

impl Database {
    pub(crate) fn species(&self, ordinal: Ordinal) -> Option<Species> {
        let record = self.defline(ordinal);
        Species::of(record.taxid, &record.seq_id, &record.title)
    }

    /// Whether any of an even sample of the sequences has a species.
    pub(crate) fn has_species(&self) -> bool {
        let mut sample = (0..self.len()).step_by(self.len().div_ceil(SAMPLED).max(1) as usize);
        sample.any(|ordinal| self.species(Ordinal(ordinal)).is_some())
    }

    /// The sequences in the `included` taxa and not in the `excluded` taxa. An empty `included`
    /// stands for all taxa. With a taxdump, both lists cover their descendants too.
    pub(crate) fn within_taxa(
        &self,
        included: &[u64],
        excluded: &[u64],
        taxdump: Option<&Path>,
    ) -> Result<Self> {
        if included.is_empty() && excluded.is_empty() {
            return Ok(self.clone());
        }
        let taxdump = taxdump.map(Taxdump);
        let tree = taxdump.as_ref().map(Taxdump::tree).transpose()?;
        let expand = |taxids: &[u64]| match tree.as_ref().zip(taxdump) {
            None => Ok(HashSet::from_iter(taxids.iter().copied())),
            Some((tree, Taxdump(folder))) => (tree.descendants(taxids)).map_err(|taxid| {
                Error::usage(format!("this taxdump has no taxon {taxid}")).in_file(folder)
            }),
        };
        let taxa = Taxa {
            included: Some(expand(included)?).filter(|taxids| !taxids.is_empty()),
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
        let excludes_none = !excluded.is_empty() && lacks(&taxa.excluded);
        if excludes_none {
            warn(absence("excluded"));
        }
        match &tree {
            Some(tree) => self.warn_of_unplaced(tree),
            None if excludes_none => self.warn_of_higher(included),
            None => self.warn_of_higher(&[included, excluded].concat()),
        }
        let mut part = self.restricted_to(Restriction::Taxa(taxa));
        part.add_files(taxdump.into_iter().flat_map(Taxdump::files));
        let flags = flags(included, excluded, taxdump.is_some());
        part.taxa = Some(Vec::from_iter(part.taxa.into_iter().chain([flags])).join(", then "));
        Ok(part)
    }

    /// Whether any sequence is in these taxa.
    pub(crate) fn has_any_of(&self, taxa: Taxa) -> bool {
        let restriction = Restriction::Taxa(taxa);
        let ordinals = (0..self.len()).into_par_iter().map(Ordinal);
        ordinals.any(|ordinal| self.is_admitted(ordinal, &restriction))
    }

    /// A taxon that is deleted, or newer than the taxdump, is under none of the chosen ones.
    fn warn_of_unplaced(&self, tree: &Tree) {
        let known = tree.taxids();
        let unplaced = self.examples(|taxid| taxid > 0 && !known.contains(&taxid));
        if !unplaced.is_empty() {
            warn(format_args!(
                "{}: the taxdump lacks {} of its taxids ({}), whose sequences are in no chosen or \
                 excluded taxon; use a taxdump of the database's date",
                self.name,
                unplaced.len(),
                some_of(unplaced.into_keys()),
            ));
        }
    }

    /// Without a tree, a higher taxon shows by having no sequence of its own, or by its name.
    fn warn_of_higher(&self, taxids: &[u64]) {
        let listed: HashSet<_> = taxids.iter().collect();
        let examples = self.examples(|taxid| listed.contains(&taxid));
        let is_higher = |&taxid: &u64| {
            let name = |&it| self.known_taxon_name(taxid, &self.defline(it));
            let is_named_so = |it| name(it).is_some_and(|name| !names_species(&name));
            taxid > 0 && examples.get(&taxid).is_none_or(is_named_so)
        };
        let higher = some_of(taxids.iter().copied().filter(is_higher));
        if !higher.is_empty() {
            warn(format_args!(
                "{}: taxon {higher} seems to be no species of this database, and descendants \
                 count only with a taxdump",
                self.name
            ));
        }
    }

    /// The wanted taxa that the database has, each with its first sequence.
    fn examples(&self, is_wanted: impl Fn(u64) -> bool + Sync) -> BTreeMap<u64, Ordinal> {
        let note = |mut found: BTreeMap<_, _>, ordinal| {
            let note = |taxid| {
                if is_wanted(taxid) {
                    found.entry(taxid).or_insert(ordinal);
                }
            };
            match &*self.store {
                Store::Psdb(psdb) => psdb.taxids(self.in_store(ordinal)).for_each(note),
                _ => (self.defline(ordinal).entries().flat_map(Defline::taxids)).for_each(note),
            }
            found
        };
        let all = (0..self.len()).into_par_iter().map(Ordinal);
        (all.fold(BTreeMap::new, note)).reduce(BTreeMap::new, |mut earlier, mut later| {
            later.append(&mut earlier);
            later
        })
    }
}

fn some_of(taxids: impl Iterator<Item = u64>) -> String {
    let mut words = Vec::from_iter(taxids.take(NAMED + 1).map(|taxid| taxid.to_string()));
    words
        .iter_mut()
        .skip(NAMED)
        .for_each(|word| *word = "...".into());
    words.join(", ")
}

/// The flags that make this choice.
fn flags(included: &[u64], excluded: &[u64], has_taxdump: bool) -> String {
    let lists = [("--taxa", included), ("--exclude-taxa", excluded)].into_iter();
    let lists = lists
        .filter(|(_, taxids)| !taxids.is_empty())
        .map(|(flag, taxids)| {
            format!(
                "{flag} {}",
                Vec::from_iter(taxids.iter().map(u64::to_string)).join(",")
            )
        });
    Vec::from_iter(lists.chain(has_taxdump.then(|| "--taxdump".into()))).join(" ")
}
