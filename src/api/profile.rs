//! A profile, to start a search from or to read.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use super::msa::Msa;
use super::output;
use crate::alphabet::{Residue, spell};
use crate::error::{Error, Result};
use crate::files::Text;
use crate::formats::alignment::Master;
use crate::formats::export::{Export, FileFormat};
use crate::formats::load::{Start, holds_models};
use crate::profile::{Conservation, Pssm, implied_weights, normalised};
use crate::search::CheckpointData;
use crate::sequence::{FastaReader, Role, Sequence};
use crate::settings::{MethodSettings, Settings};
use crate::stats::Scoring;

/// A query sequence, and what is known of each of its positions.
#[derive(Clone, Debug)]
pub struct Profile {
    pub(super) inner: crate::profile::FrequencyProfile,
    pub(super) scoring: Scoring,
}

impl Profile {
    /// The amino acids, in the order of [`Self::frequencies`] and [`Self::scores`].
    pub const ALPHABET: &str = "ARNDCQEGHILKMFPSTWYV";

    /// The profile of one sequence, given as FASTA or as bare letters.
    ///
    /// ```
    /// let profile = psifer::Profile::from_sequence(">insulin_a\nGIVEQCCTSICSLYQLENYCN")?;
    /// assert_eq!(profile.id(), "insulin_a");
    /// assert_eq!(profile.scores()[5][4], 9); // BLOSUM62 for C against C
    /// # Ok::<(), psifer::Error>(())
    /// ```
    pub fn from_sequence(text: &str) -> Result<Self> {
        let query = FastaReader::sole_query(Text::from_bytes("query", text.into())?)?;
        let query = query.ok_or_else(|| Error::input("expected exactly one sequence"))?;
        Ok(Self::of_query(query))
    }

    /// The profile of each sequence in a FASTA file, compressed or not. A bad record gives an error
    /// in its place, and the records after it still follow.
    pub fn read_fasta(path: impl AsRef<Path>) -> Result<impl Iterator<Item = Result<Self>>> {
        let records = FastaReader::new(Text::open(path.as_ref())?, Role::Queries);
        Ok(records.map(|record| record.map(Self::of_query)))
    }

    /// As [`Self::read_fasta`], but a file of profile HMMs from HMMER or HH-suite gives each model.
    pub fn read_each(path: impl AsRef<Path>) -> Result<impl Iterator<Item = Result<Self>>> {
        let (text, scoring) = (Text::open(path.as_ref())?, Scoring::default());
        let starts = match holds_models(&text) {
            true => Start::read_all(text, &scoring.matrix),
            false => {
                Box::new(FastaReader::new(text, Role::Queries).map(|it| it.map(Start::Sequence)))
            }
        };
        Ok(starts.map(|start| start.map(Self::of_start)))
    }

    /// The profile of an alignment, by the matrix, weights and pseudocounts of `settings`.
    pub fn from_alignment(msa: &Msa, settings: &Settings) -> Result<Self> {
        let settings = settings.0.resolve(None)?;
        Ok(Self {
            inner: crate::profile::FrequencyProfile::build(
                &msa.0,
                &settings.scoring.matrix,
                &settings.recipe,
            ),
            scoring: settings.scoring,
        })
    }

    /// Reads a checkpoint, psifer's or NCBI's, or builds the profile of an alignment.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let (text, matrix) = (Text::open(path.as_ref())?, Scoring::default().matrix);
        Start::read(text, Master::default(), &matrix).map(Self::of_start)
    }

    /// The first word of the query's title.
    pub fn id(&self) -> &str {
        self.inner.query.id()
    }

    /// The query's whole FASTA header.
    pub fn title(&self) -> &str {
        &self.inner.query.title
    }

    /// The query's letters.
    pub fn sequence(&self) -> String {
        spell(&self.inner.query.residues)
    }

    /// For each position, the probability of each amino acid in a relative of the query.
    pub fn frequencies(&self) -> Vec<[f64; 20]> {
        let odds = self.inner.for_export().odds(&self.scoring.matrix);
        odds.iter().map(implied_weights).map(normalised).collect()
    }

    /// For each position, the score of each amino acid, as in psiblast's ASCII PSSM.
    pub fn scores(&self) -> Vec<[i32; 20]> {
        let pssm = Pssm::new(&self.inner.for_export(), &self.scoring.matrix);
        pssm.scores
            .iter()
            .map(|row| std::array::from_fn(|amino| row[Residue::from_amino(amino).index()]))
            .collect()
    }

    /// The [`Self::scores`] before they are rounded. An impossible residue has minus infinity.
    pub fn unrounded_scores(&self) -> Vec<[f64; 20]> {
        (self.inner.for_export()).unrounded_scores(&self.scoring.matrix)
    }

    /// The figures of each position, as in [`FileFormat::Columns`].
    pub fn conservation(&self) -> Vec<Conservation> {
        self.inner.conservation(&self.scoring.matrix)
    }

    /// The profile of these positions alone, as `--range` gives it. They count from 0 in the whole
    /// protein, and so do those of its hits. It is an error if it has none of them.
    pub fn within(&self, positions: Range<usize>) -> Result<Self> {
        Ok(Self {
            inner: self.inner.within(&positions)?,
            scoring: self.scoring.clone(),
        })
    }

    /// Its positions in the whole protein, counted from 0.
    pub fn range(&self) -> Range<usize> {
        self.inner.query.range()
    }

    /// Writes it in one of the PSSM formats, as its table of columns, or as its logo.
    pub fn write(&self, format: FileFormat, mut out: impl Write) -> Result<()> {
        let export = Export::of_profile(&self.inner, &self.scoring);
        output::write(&export, format, &mut out)
    }

    /// Replaces the file `path` atomically, in the format that its extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::save(path.as_ref(), |format, out| self.write(format, out))
    }

    fn of_start(start: Start) -> Self {
        let scoring = start.recorded_scoring().cloned().unwrap_or_default();
        Self {
            inner: start.into_profile(&scoring.matrix, &MethodSettings::Forward.default_recipe()),
            scoring,
        }
    }

    pub(super) fn of_query(query: Sequence) -> Self {
        Self {
            inner: crate::profile::FrequencyProfile::of_query(query),
            scoring: Scoring::default(),
        }
    }

    pub(super) fn of_checkpoint(checkpoint: &CheckpointData) -> Self {
        Self {
            inner: checkpoint.state.profile.clone(),
            scoring: checkpoint.settings.scoring.clone(),
        }
    }
}
