//! [`Database`] and all its methods. This file reads a database, `open` opens one, `subset` chooses
//! a part of one, and `commands` has the methods that only the command line needs.

#[cfg(feature = "cli")]
mod commands;
mod open;
mod subset;

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use self::subset::Selection;
use super::disk::bytes::item;
use super::ids::taxonomy::TaxonNames;
use super::index::{Index, IndexBlock};
use super::store::Store;
use super::store::psdb::Psdb;
use super::{Defline, Identity, StoredProfile};
use crate::alphabet::Residue;
use crate::error::Result;
use crate::sequence::id_of;
use crate::units::Ordinal;

/// Sequences to search, in groups: each has a representative that resembles all of every member.
///
/// Reading never fails. What is damaged reads as empty, and [`Database::verify`] reports it.
#[derive(Clone)]
pub(crate) struct Database {
    name: String,
    files: Vec<PathBuf>,
    store: Arc<Store>,
    /// The part of the store that is searched, if not all of it. It has no groups.
    selection: Option<Arc<Selection>>,
    /// The seed index beside a `.psdb`, or why it cannot be used.
    index: Option<Arc<Result<Index>>>,
    taxon_names: Arc<TaxonNames>,
}

impl Database {
    /// The name that it was opened by.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// A BLAST database's title, or else the name.
    pub(crate) fn description(&self) -> &str {
        match &*self.store {
            Store::Psdb(_) => &self.name,
            Store::Blast(blast) => blast.title(),
        }
    }

    /// When a BLAST database was made. A `.psdb` has no date, so that its bytes are reproducible.
    pub(crate) fn date(&self) -> Option<&str> {
        match &*self.store {
            Store::Psdb(_) => None,
            Store::Blast(blast) => Some(blast.date()),
        }
    }

    /// Every file that it is read from.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        self.files.clone()
    }

    /// How many sequences there are. Every ordinal is below this.
    pub(crate) fn len(&self) -> u64 {
        match &self.selection {
            Some(selection) => selection.identity.sequences,
            None => self.store.len(),
        }
    }

    /// The number of sequences for statistics and reports: [`Database::len`], unless an alias file states another.
    pub(crate) fn total_sequences(&self) -> u64 {
        match (&self.selection, &*self.store) {
            (None, Store::Blast(blast)) => blast.totals().sequences,
            _ => self.len(),
        }
    }

    /// The number of residues for statistics and reports. An alias file may state it.
    pub(crate) fn total_residues(&self) -> u64 {
        match (&self.selection, &*self.store) {
            (None, Store::Blast(blast)) => blast.totals().residues,
            _ => self.identity().residues,
        }
    }

    /// The same for a FASTA file and its `.psdb`.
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
            (_, Store::Psdb(psdb)) => Defline::unparsed(&psdb.title_text(ordinal), ordinal),
            (None, Store::Blast(blast)) => blast.defline(ordinal),
            (Some(selection), Store::Blast(blast)) => selection.narrow(blast.defline(ordinal)),
        }
    }

    /// The scientific name of one of a record's taxa.
    pub(crate) fn taxon_name(&self, taxid: u64, record: &Defline) -> Option<String> {
        let titles = record.entries().map(|entry| entry.title.as_str());
        self.taxon_names.get(taxid, titles)
    }

    /// How many groups there are. Without grouping, each sequence is one.
    pub(crate) fn groups(&self) -> u64 {
        self.grouped().map_or(self.len(), Psdb::groups)
    }

    /// The sequence that stands for a group. Representatives ascend with their groups.
    #[inline]
    pub(crate) fn representative(&self, group: u64) -> Ordinal {
        self.grouped()
            .and_then(|psdb| psdb.representative(group))
            .unwrap_or(Ordinal(group))
    }

    /// How many residues the representatives hold, which is what a round scans.
    pub(crate) fn representative_residues(&self) -> u64 {
        match self.grouped() {
            Some(psdb) => psdb.representative_residues(),
            None => self.identity().residues,
        }
    }

    /// The group's other sequences, ascending.
    #[inline]
    pub(crate) fn members(&self, group: u64) -> impl Iterator<Item = Ordinal> {
        (self.grouped().into_iter()).flat_map(move |psdb| psdb.members(group))
    }

    /// The blocks of its seed index, if it has one.
    pub(crate) fn index(&self) -> Option<impl Iterator<Item = IndexBlock<'_>>> {
        Some(self.usable_index()?.blocks(self.grouped()?))
    }

    pub(crate) fn is_library(&self) -> bool {
        self.library().is_some()
    }

    /// Identifies the version of the method that derived a library's scored columns, types and calibrations.
    pub(crate) fn stamp(&self) -> Option<u64> {
        self.library().map(Psdb::stamp)
    }

    /// A sequence's profile. It is empty if the database is not a library, or is damaged.
    pub(crate) fn profile(&self, ordinal: Ordinal) -> StoredProfile<'_> {
        self.library()
            .and_then(|psdb| psdb.profile(self.in_store(ordinal)))
            .unwrap_or_default()
    }

    /// Reads everything, and reports the first damage.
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
        self.index.as_deref()?.as_ref().ok()
    }

    fn library(&self) -> Option<&Psdb> {
        match &*self.store {
            Store::Psdb(psdb) if psdb.is_library() => Some(psdb),
            _ => None,
        }
    }

    #[inline]
    fn grouped(&self) -> Option<&Psdb> {
        match (&self.selection, &*self.store) {
            (None, Store::Psdb(psdb)) => Some(psdb),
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
