//! A profile, to start a search from or to read.

use std::path::Path;

use crate::alphabet::{AMINO_ACIDS, BACKGROUND, Residue, spell};
use crate::error::{Error, Result};
use crate::files::Text;
use crate::formats::alignment::Master;
use crate::formats::load::Start;
use crate::profile::Pssm;
use crate::search::Method;
use crate::sequence::FastaReader;
use crate::stats::Scoring;

/// A query sequence, and what is known of each of its positions.
#[derive(Clone, Debug)]
pub struct Profile {
    pub(super) inner: crate::profile::Profile,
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
        Ok(Self {
            inner: crate::profile::Profile::of_query(query),
            scoring: Scoring::default(),
        })
    }

    /// Reads a checkpoint, psifer's or NCBI's, or builds the profile of an alignment.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let mut scoring = Scoring::default();
        let start = Start::read(
            Text::open(path.as_ref())?,
            Master::default(),
            &scoring.matrix,
        )?;
        if let Start::Checkpoint(checkpoint) = &start {
            scoring = checkpoint.settings.scoring.clone();
        }
        Ok(Self {
            inner: start.into_profile(&scoring.matrix, &Method::Forward.default_recipe()),
            scoring,
        })
    }

    /// The first word of the query's title.
    pub fn id(&self) -> &str {
        self.inner.query.id()
    }

    /// The query's letters.
    pub fn sequence(&self) -> String {
        spell(&self.inner.query.residues)
    }

    /// For each position, the probability of each amino acid in a relative of the query.
    pub fn frequencies(&self) -> Vec<[f64; 20]> {
        let of_odds = |odds: &[f64; _]| {
            let weights = by_amino(|amino, code| BACKGROUND[amino] * odds[code]);
            let total: f64 = weights.iter().sum();
            weights.map(|weight| weight / total)
        };
        self.inner
            .odds(&self.scoring.matrix)
            .iter()
            .map(of_odds)
            .collect()
    }

    /// For each position, the score of each amino acid, as in psiblast's ASCII PSSM.
    pub fn scores(&self) -> Vec<[i32; 20]> {
        let pssm = Pssm::new(&self.inner, &self.scoring.matrix);
        pssm.scores
            .iter()
            .map(|row| by_amino(|_, code| row[code]))
            .collect()
    }
}

/// A 20-vector from each amino acid's place in it and residue code.
fn by_amino<T>(value: impl Fn(usize, usize) -> T) -> [T; AMINO_ACIDS] {
    std::array::from_fn(|amino| value(amino, Residue::from_amino(amino).index()))
}
