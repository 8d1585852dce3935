//! A multiple alignment, to read or to build a profile from.

use std::io::Write;
use std::path::Path;

use super::output;
use crate::error::{Error, Result};
use crate::files::Text;
use crate::formats::alignment::{self, Master, Rules};
use crate::formats::export::FileFormat;
use crate::msa::filter::RowFilter;
use crate::msa::{self, Row};
use crate::profile::Mutations;
use crate::search::Cancellation;
use crate::simd::Backend;

/// Sequences aligned to a query, with one column for each of its residues.
///
/// ```
/// use psifer::{Master, Msa};
///
/// let msa = Msa::parse(">query\nMK-VL\n>other\nM-AVI\n", Master::First)?;
/// assert_eq!(msa.rows().nth(1).unwrap().letters, "M-VI");
/// # Ok::<(), psifer::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Msa(pub(super) msa::Msa);

/// One sequence of an [`Msa`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MsaRow {
    /// The whole FASTA header.
    pub title: String,
    /// A letter or `-` for each column. Insertions are left out, though files keep them.
    pub letters: String,
}

impl MsaRow {
    pub(super) fn of(row: &Row) -> Self {
        let residues = row.cells.iter().map(|cell| cell.residue());
        Self {
            title: row.title.clone(),
            letters: (residues.map(|it| it.map_or('-', |it| it.letter()))).collect(),
        }
    }
}

impl Msa {
    /// Reads a file in FASTA, A2M, A3M, Stockholm, Clustal, PHYLIP or NEXUS format, with `master`
    /// as its query.
    pub fn load(path: impl AsRef<Path>, master: Master) -> Result<Self> {
        alignment::read(Text::open(path.as_ref())?, master, Rules::Native).map(Self)
    }

    /// As [`Self::load`], for a file's text.
    pub fn parse(text: &str, master: Master) -> Result<Self> {
        alignment::read(
            Text::from_bytes("alignment", text.into())?,
            master,
            Rules::Native,
        )
        .map(Self)
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.0.width()
    }

    /// The rows, the query's first. A consensus query counts as no sequence, so its row is all gaps.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = MsaRow> {
        self.0.rows.iter().map(MsaRow::of)
    }

    /// The rows that pass `filter`, in their order. It fails if a limit is out of range.
    pub fn filtered(&self, filter: RowFilter) -> Result<Self> {
        self.filtered_until(filter, &Cancellation::default())
    }

    /// As [`Self::filtered`], but another thread can stop it through `cancellation`.
    pub fn filtered_until(&self, filter: RowFilter, cancellation: &Cancellation) -> Result<Self> {
        filter.check()?;
        let go_on = || cancellation.check();
        let thinned = filter.apply_while(&self.0, Backend::selected()?, &go_on)?;
        Ok(Self(thinned))
    }

    /// How well the query would bear each substitution, to judge by the rows.
    pub fn mutations(&self) -> Mutations {
        Mutations::of(&self.0)
    }

    /// Writes it as [`FileFormat::A3m`], [`FileFormat::Sto`] or [`FileFormat::Afa`], or writes its
    /// [`FileFormat::Mutations`].
    pub fn write(&self, format: FileFormat, mut out: impl Write) -> Result<()> {
        let refusal = || Error::usage(format!("{} is no alignment format", format.name()));
        let write = format.of_alignment().ok_or_else(refusal)?;
        write(&self.0, &mut out).map_err(Error::output)
    }

    /// Replaces the file `path` atomically, in the format that its extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::save(path.as_ref(), |format, out| self.write(format, out))
    }
}
