//! The sequences that a search looks through.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::alphabet::{Residue, spell};
use crate::db;
use crate::error::{Error, Result};
use crate::formats::library;
use crate::library::make_library;
use crate::sequence::{MAX_TARGET_LENGTH, Sequence, id_of};
use crate::units::Ordinal;

/// Protein sequences to search, or a library of profiles. A clone shares them.
#[derive(Clone)]
pub struct Database(pub(super) db::Database);

impl Database {
    /// Opens a `.psdb` database or library, a FASTA file (compressed or not) or a BLAST protein database.
    /// As for `psifer search -d`, `NAME.psdb` stands in for the FASTA file `NAME` that it was made from.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        db::Database::open_with_companion(path.as_ref(), u64::MAX).map(Self)
    }

    /// A database of sequences in memory, each given as its title and its letters.
    ///
    /// ```
    /// let database = psifer::Database::from_sequences([("a first", "MKVLA"), ("b", "GIVEQ")])?;
    /// assert_eq!((database.sequences(), database.residues()), (2, 10));
    /// # Ok::<(), psifer::Error>(())
    /// ```
    pub fn from_sequences(
        sequences: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self> {
        let sequences = sequences.into_iter();
        let encoded = sequences.map(|(title, letters)| encode(title.as_ref(), letters.as_ref()));
        db::Database::from_sequences(encoded.collect::<Result<Vec<_>>>()?).map(Self)
    }

    /// Builds the `.psdb` file `output` from anything that [`Self::open`] reads, as `psifer makedb`
    /// does, and opens it.
    pub fn build(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        output: impl AsRef<Path>,
    ) -> Result<Self> {
        db::make(&paths(inputs), output.as_ref(), db::BadRecords::Fail).map(Self)
    }

    /// Builds the library `output` from files and folders of profiles and alignments, as
    /// `psifer makedb --profiles` does, and opens it.
    ///
    /// ```
    /// use psifer::{Database, Profile, Search};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("folds.psdb");
    /// let library = Database::build_library(["fixtures/library/families.sto.gz"], path)?;
    /// let query = Profile::from_sequence(&std::fs::read_to_string("fixtures/demo/query.fa")?)?;
    /// let round = &Search::new(&library).start([&query])?.finish()?[0];
    /// assert!(round.hits[0].title.contains("globin") && round.hits[0].alignments[0].assigned);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn build_library(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        output: impl AsRef<Path>,
    ) -> Result<Self> {
        let build = library::Build::default();
        library::make(&paths(inputs), output.as_ref(), build, || ()).map(Self)
    }

    /// Writes the seed index of the `.psdb` file `path` beside it, as `psifer makedb --index` does,
    /// and opens the two. A database so small that searches scan it gets none.
    pub fn build_index(path: impl AsRef<Path>) -> Result<Self> {
        db::add_index(path.as_ref()).map(Self)
    }

    /// Whether it is a library, in which each sequence has a profile.
    pub fn is_library(&self) -> bool {
        self.0.is_library()
    }

    /// Writes these sequences as a `.psdb` file, with their profiles if they have any.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        if self.is_library() {
            let profiles = library::stored(self.0.clone())?.map(Ok);
            return make_library(profiles, |it| Ok(Some(it)), path.as_ref()).map(drop);
        }
        self.0.verify()?;
        let records = (0..self.0.len()).map(Ordinal).map(|ordinal| {
            let (defline, residues) = (self.0.defline(ordinal), self.0.residues(ordinal));
            Ok(db::Record::of_defline(defline, residues))
        });
        db::save(records, path.as_ref()).map(drop)
    }

    /// The sequences of some taxa, as a database of their own, whose size the E-values then assume.
    ///
    /// Taxa go by NCBI's taxids. A sequence's taxon is the one that a BLAST database records, or
    /// else the number after `OX=` or `TaxID=` in its title. An empty `included` stands for all
    /// taxa, and `excluded` wins over it. With the folder of NCBI's `taxdump`, both take in their
    /// descendants. It is an error if no sequence is in the included taxa.
    ///
    /// ```
    /// let all = psifer::Database::from_sequences([("a OX=9606", "MKVLA"), ("b OX=562", "GIVE")])?;
    /// assert_eq!(all.within_taxa(&[9606], &[], None)?.residues(), 5);
    /// assert_eq!(all.within_taxa(&[], &[9606], None)?.residues(), 4);
    /// # Ok::<(), psifer::Error>(())
    /// ```
    pub fn within_taxa(
        &self,
        included: &[u64],
        excluded: &[u64],
        taxdump: Option<&Path>,
    ) -> Result<Self> {
        self.0.within_taxa(included, excluded, taxdump).map(Self)
    }

    /// The same database, whose taxa have the names and lineages in the folder of NCBI's `taxdump`.
    pub fn with_taxon_names(&self, taxdump: impl AsRef<Path>) -> Result<Self> {
        self.0.clone().named_by(taxdump.as_ref()).map(Self)
    }

    /// The title and the letters of what each id names, as `psifer fetch` gives them. An id may be
    /// an accession or an entry name too, and `ID/START-END` is a stretch, counted from 1. Every call
    /// reads all the titles, so ask for many at once. An id that names nothing is an error.
    ///
    /// ```
    /// let database = psifer::Database::from_sequences([("sp|P1|A_HUMAN first", "MKVLA")])?;
    /// let stretch = ("sp|P1|A_HUMAN/2-4 first".into(), "KVL".into());
    /// assert_eq!(database.fetch(["P1/2-4"])?, [stretch]);
    /// # Ok::<(), psifer::Error>(())
    /// ```
    pub fn fetch(
        &self,
        ids: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<(String, String)>> {
        let ids = Vec::from_iter(ids);
        let found = self.0.fetch(&ids).collect::<Result<Vec<_>>>()?;
        let each = found.into_iter().flatten();
        Ok(each.map(|it| (it.title, spell(&it.residues))).collect())
    }

    /// The number of sequences.
    pub fn sequences(&self) -> u64 {
        self.0.len()
    }

    /// The number of residues.
    pub fn residues(&self) -> u64 {
        self.0.total_residues()
    }
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Database({:?}: {})", self.0.name(), self.0.identity())
    }
}

fn paths(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<PathBuf> {
    inputs.into_iter().map(|it| it.as_ref().into()).collect()
}

/// As in a FASTA file, white space, gaps and a final stop are dropped.
fn encode(title: &str, letters: &str) -> Result<Sequence> {
    let fault = |cause: &str| Error::input(format!("sequence {:.80?}: {cause}", id_of(title)));
    let residue = |letter: char| {
        let residue = u8::try_from(letter).ok().and_then(Residue::from_letter);
        residue.ok_or_else(|| fault(&format!("{letter:?} is not an amino acid")))
    };
    let letters = letters.trim_end().trim_end_matches('*').chars();
    let letters = letters.filter(|&letter| !letter.is_whitespace() && letter != '-');
    let residues = letters.map(residue).collect::<Result<Vec<_>>>()?;
    if id_of(title).is_empty() || title.contains(['\n', '\r']) {
        Err(fault("a title is one line that starts with an id"))
    } else if !(1..=MAX_TARGET_LENGTH).contains(&residues.len()) {
        Err(fault(&format!(
            "it must have 1 to {MAX_TARGET_LENGTH} residues"
        )))
    } else {
        Ok(Sequence::new(title.trim().to_owned(), residues))
    }
}
