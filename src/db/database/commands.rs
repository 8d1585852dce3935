//! The methods of [`Database`] that only the command line needs.

use std::ops::Range;
use std::path::Path;

use super::{Database, subset::Selection};
use crate::db::store::source::{Source, as_database_error};
use crate::db::store::{Store, blast::BlastDb};
use crate::error::{Error, Result};
use crate::sequence::Sequence;
use crate::units::Ordinal;

impl Database {
    /// Opens NCBI's `-db` argument: BLAST databases separated by spaces, or else any other file.
    /// BLAST databases come first, since makeblastdb names one after its FASTA file by default.
    pub(crate) fn open_as_ncbi(names: &Path) -> Result<Self> {
        match BlastDb::find(names).map_err(as_database_error)? {
            Some(blast) => Self::of_source(Source::Stored(Store::Blast(blast)), names),
            None => Self::open(names),
        }
    }

    /// Opens a library of profiles, and refuses any other database.
    pub(crate) fn open_library(path: &Path) -> Result<Self> {
        let source = Source::open(path)?;
        if !source.is_library() {
            let cause = "this holds sequences; `psifer makedb --profiles` makes a library";
            return Err(Error::database(cause).in_file(path));
        }
        Self::of_source(source, path)
    }

    /// Refuses a library, for a command that would see only its sequences.
    pub(crate) fn refuse_library(self) -> Result<Self> {
        let cause = "this is a library of profiles, which only `psifer search` can search";
        match self.is_library() {
            true => Err(Error::database(cause).in_file(self.name())),
            false => Ok(self),
        }
    }

    /// Cuts every sequence to `stretch`. Returns the cut sequences, for searching, and the whole
    /// sequences with the cut ones' totals and identity, for reporting.
    pub(crate) fn cut_to(&self, stretch: &Range<usize>) -> Result<(Self, Self)> {
        let ordinals = || (0..self.len()).map(Ordinal);
        let cut = |ordinal| match self.residues(ordinal) {
            residues if stretch.start < residues.len() => Ok(Sequence::new(
                self.title(ordinal).into_owned(),
                residues[stretch.start..stretch.end.min(residues.len())].to_vec(),
            )),
            _ => {
                let id = self.id(ordinal);
                let cause = format!("the location starts past the end of {id:.80}");
                Err(Error::input(cause).in_file(&self.name))
            }
        };
        let stretches = Self::from_sequences(ordinals().map(cut).collect::<Result<Vec<_>>>()?)?;
        let whole = self.with_selection(Selection {
            ordinals: ordinals().map(|ordinal| self.in_store(ordinal)).collect(),
            identity: stretches.identity(),
            restrictions: Vec::new(),
            groups: None,
        });
        Ok((stretches, whole))
    }

    /// Ends a run's use of the files. The exit would unmap their pages on one thread, which on many
    /// cores takes longer than the search of a query.
    pub(crate) fn unmap_pages(&self) {
        match &*self.store {
            Store::Psdb(psdb) => psdb.bytes.unmap_pages(),
            Store::Blast(blast) => blast.unmap_pages(),
        }
        self.usable_index()
            .inspect(|index| index.bytes.unmap_pages());
    }

    /// The size of the seed index in bytes, if there is one.
    pub(crate) fn index_size(&self) -> Option<u64> {
        Some(self.index.as_deref()?.as_ref().ok()?.bytes.len() as u64)
    }

    /// The labelled facts that `psifer info` prints. They come from the files' headers, so the time
    /// taken does not grow with the database.
    pub(crate) fn summary(&self) -> Vec<(&'static str, String)> {
        if let Some(library) = self.library() {
            return vec![
                ("format", "psifer library of profiles".to_owned()),
                ("profiles", self.len().to_string()),
                ("columns", self.total_residues().to_string()),
                ("longest", library.longest().to_string()),
                ("digest", format!("{:016x}", self.identity().digest)),
            ];
        }
        let (format, longest) = match &*self.store {
            Store::Psdb(psdb) => ("psifer database".to_owned(), psdb.longest()),
            Store::Blast(blast) => (blast.format(), blast.longest()),
        };
        let mut facts = vec![("format", format)];
        if let Some(date) = self.date() {
            facts.push(("title", self.description().to_owned()));
            facts.push(("date", date.to_owned()));
        }
        facts.push(("sequences", self.len().to_string()));
        facts.push(("residues", self.total_residues().to_string()));
        facts.push(("longest", longest.to_string()));
        facts.push(("groups", self.groups().to_string()));
        let scanned = self.representative_residues();
        facts.push(("scanned residues", scanned.to_string()));
        if let Some(bytes) = self.index_size() {
            let remark = match self.has_outdated_index() {
                true => ", outdated; `psifer makedb --index` renews it",
                false => "",
            };
            facts.push(("seed index", format!("{bytes} bytes{remark}")));
        }
        facts.push(("digest", format!("{:016x}", self.identity().digest)));
        facts
    }
}
