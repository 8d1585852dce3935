//! [`Database`] and all its methods. This file reads sequences, and `groups` their groups. `open`
//! opens a database, `subset` and `taxa` choose a part of one, and `fetch` finds sequences by id.
//! `stretches` and `reading` take a search through it within the memory.
//! `commands` has the methods that only the command line needs.

#[cfg(feature = "cli")]
mod commands;
mod fetch;
mod groups;
mod open;
mod reading;
mod stretches;
mod subset;
mod taxa;

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::{Arc, Once};

pub(crate) use self::reading::Needs;
use self::reading::Pace;
pub(crate) use self::stretches::Stretch;
use self::subset::Selection;
use super::disk::bytes::item;
use super::ids::taxonomy::TaxonNames;
use super::index::Index;
use super::store::Store;
use super::store::psdb::Psdb;
use super::{Defline, Identity, Links, ProfileNames, StoredProfile};
use crate::alphabet::Residue;
use crate::error::Result;
use crate::sequence::id_of;
use crate::units::Ordinal;

/// The sequences to search, in groups of similar ones. Each group has a representative, which
/// aligns with every other member from end to end.
///
/// Reading never fails: a damaged record reads as empty, and [`Database::verify`] reports it.
#[derive(Clone)]
pub(crate) struct Database {
    name: String,
    files: Vec<PathBuf>,
    store: Arc<Store>,
    /// The subset of the store that is searched, or `None` for all.
    selection: Option<Arc<Selection>>,
    /// The seed index beside a `.psdb`, or why it cannot be used.
    index: Option<Arc<Result<Index>>>,
    taxon_names: Arc<TaxonNames>,
    /// The flags that would choose the taxa of `selection`.
    taxa: Option<String>,
    pace: Arc<Pace>,
    /// Damage that a search finds in the index is told once.
    index_damage: Arc<Once>,
}

impl Database {
    /// The name that the database was opened by.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// A BLAST database's title, or else the name.
    pub(crate) fn description(&self) -> &str {
        match &*self.store {
            Store::Psdb(_) => &self.name,
            Store::Blast(blast) => &blast.description.title,
        }
    }

    /// When a BLAST database was made. A `.psdb` has no date, so that its bytes are reproducible.
    pub(crate) fn date(&self) -> Option<&str> {
        match &*self.store {
            Store::Psdb(_) => None,
            Store::Blast(blast) => Some(blast.date()),
        }
    }

    /// Every file that the database is read from.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        self.files.clone()
    }

    /// The number of sequences. Every ordinal is less than this number.
    pub(crate) fn len(&self) -> u64 {
        match &self.selection {
            Some(selection) => selection.identity.sequences,
            None => self.store.len(),
        }
    }

    /// The number of sequences for statistics and reports. A BLAST alias file may override it.
    pub(crate) fn total_sequences(&self) -> u64 {
        match (&self.selection, &*self.store) {
            (None, Store::Blast(blast)) => blast.description.totals.sequences,
            _ => self.len(),
        }
    }

    /// The number of residues for statistics and reports. A BLAST alias file may override it.
    pub(crate) fn total_residues(&self) -> u64 {
        match (&self.selection, &*self.store) {
            (None, Store::Blast(blast)) => blast.description.totals.residues,
            _ => self.identity().residues,
        }
    }

    /// Identifies the content. A FASTA file and the `.psdb` made from it have the same identity.
    pub(crate) fn identity(&self) -> Identity {
        match (&self.selection, &*self.store) {
            (Some(selection), _) => selection.identity,
            (None, Store::Psdb(psdb)) => psdb.identity(),
            (None, Store::Blast(blast)) => blast.identity(),
        }
    }

    #[inline]
    pub(crate) fn residues(&self, ordinal: Ordinal) -> &[Residue] {
        self.store.residues(self.in_store(ordinal))
    }

    /// The FASTA header, without its `>`. Its first word is the id.
    pub(crate) fn title(&self, ordinal: Ordinal) -> Cow<'_, str> {
        match &*self.store {
            Store::Psdb(psdb) => psdb.title_text(self.in_store(ordinal)),
            Store::Blast(_) => self.defline(ordinal).fasta_title().into(),
        }
    }

    /// The id as the default tables print it.
    pub(crate) fn id(&self, ordinal: Ordinal) -> String {
        id_of(&self.title(ordinal)).to_owned()
    }

    pub(crate) fn defline(&self, ordinal: Ordinal) -> Defline {
        let ordinal = self.in_store(ordinal);
        match (&self.selection, &*self.store) {
            (_, Store::Psdb(psdb)) => {
                Defline::unparsed(&psdb.title_text(ordinal), ordinal).in_taxa(psdb.taxids(ordinal))
            }
            (None, Store::Blast(blast)) => blast.defline(ordinal),
            (Some(selection), Store::Blast(blast)) => selection.narrow(blast.defline(ordinal)),
        }
    }

    /// The flags that would choose its taxa, if it is such a part of a database.
    pub(crate) fn taxa(&self) -> Option<&str> {
        self.taxa.as_deref()
    }

    /// The scientific name of one of a record's taxa. The first taxon without one gives a warning.
    pub(crate) fn taxon_name(&self, taxid: u64, record: &Defline) -> Option<String> {
        let name = self.known_taxon_name(taxid, record);
        if name.is_none() && taxid > 0 {
            self.taxon_names.warn_of_lack(taxid);
        }
        name
    }

    /// As [`Self::taxon_name`], but without the warning, for a name that no user has asked for.
    pub(crate) fn known_taxon_name(&self, taxid: u64, record: &Defline) -> Option<String> {
        let titles = record.entries().map(|entry| entry.title.as_str());
        self.taxon_names.get(taxid, titles)
    }

    /// The names of a taxon's ancestors from the top, and then its own, by the taxdump.
    pub(crate) fn lineage(&self, taxid: u64) -> Option<Vec<&str>> {
        self.taxon_names.lineage(taxid)
    }

    /// Whether it has a seed index that searches can use.
    pub(crate) fn is_indexed(&self) -> bool {
        self.usable_index().is_some()
    }

    /// Whether its index is for an earlier version's seeds.
    pub(crate) fn has_outdated_index(&self) -> bool {
        matches!(self.index.as_deref(), Some(Ok(index)) if index.is_outdated())
    }

    pub(crate) fn is_library(&self) -> bool {
        self.library().is_some()
    }

    /// The version of the method that derived a library's scored columns, types and calibrations.
    pub(crate) fn stamp(&self) -> Option<u64> {
        self.library().map(Psdb::stamp)
    }

    /// A sequence's profile. It is empty if the database is not a library, or is damaged.
    pub(crate) fn profile(&self, ordinal: Ordinal) -> StoredProfile<'_> {
        self.library()
            .and_then(|psdb| psdb.profile(self.in_store(ordinal)))
            .unwrap_or_default()
    }

    /// A profile's names. Where none are stored, they are those in the title.
    pub(crate) fn names(&self, ordinal: Ordinal) -> ProfileNames {
        let stored = (self.library()).and_then(|psdb| psdb.names(self.in_store(ordinal)));
        stored.unwrap_or_else(|| ProfileNames::of_title(&self.title(ordinal)))
    }

    /// A profile's relatives, as far as they are in this part of the library.
    pub(crate) fn links(&self, ordinal: Ordinal) -> Links {
        let stored =
            (self.library().into_iter()).flat_map(|psdb| psdb.links(self.in_store(ordinal)));
        let selected = |stored: Ordinal| match &self.selection {
            Some(selection) => Some(Ordinal(
                selection.ordinals.binary_search(&stored).ok()? as u64
            )),
            None => Some(stored),
        };
        stored.filter_map(selected).collect()
    }

    /// Reads the whole database and its index, and reports the first damage.
    pub(crate) fn verify(&self) -> Result<()> {
        self.store
            .verify()
            .map_err(|error| error.in_file(&self.name))?;
        match self.index.as_deref() {
            Some(Ok(index)) => index
                .verify()
                .map_err(|error| error.in_file(&self.files[self.files.len() - 1])),
            Some(Err(fault)) => Err(fault.clone()),
            None => Ok(()),
        }
    }

    fn usable_index(&self) -> Option<&Index> {
        let index = self.index.as_deref()?.as_ref().ok();
        index.filter(|index| !index.is_outdated())
    }

    fn library(&self) -> Option<&Psdb> {
        match &*self.store {
            Store::Psdb(psdb) if psdb.is_library() => Some(psdb),
            _ => None,
        }
    }

    #[inline]
    fn in_store(&self, ordinal: Ordinal) -> Ordinal {
        match &self.selection {
            Some(selection) => item(&selection.ordinals, ordinal.0).unwrap_or(Ordinal(u64::MAX)),
            None => ordinal,
        }
    }
}
