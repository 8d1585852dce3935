//! The chains of a complex, for a structure predictor.

use std::path::Path;

use super::msa::MsaRow;
use super::profile::Profile;
use super::round::Round;
use crate::complex::{self, Pairing, Relatives};
use crate::error::{Error, Result};
use crate::files::{Inputs, Text};
use crate::formats::predictors::Predictor;
use crate::msa::filter::RowFilter;
use crate::sequence::{FastaReader, Role};
use crate::settings::AlignmentRows;

/// The alignments of one or more chains, and their rows paired by species.
///
/// ```
/// use psifer::{AlignmentRows, Complex, Database, Pairing, RowFilter, Search};
///
/// let database = Database::from_sequences([
///     ("a OX=9913", "GIVEQCCASVCSLYQLENYCN"),
///     ("b OX=9913", "FVNQHLCGSHLVEALYLVCGERGFFYTPKA"),
/// ])?;
/// let query = ">insulin\nGIVEQCCTSICSLYQLENYCN:FVNQHLCGSHLVEALYLVCGERGFFYTPKT";
/// let (name, chains) = Complex::parse_chains(query)?;
/// let search = Search::new(&database).rows(AlignmentRows::All);
/// let rounds = search.start(&chains)?.finish()?;
/// let complex = Complex::new(&name, &rounds, Pairing::Greedy, RowFilter::default())?;
/// let pair = complex.pairs().next().unwrap();
/// assert!(pair.iter().flatten().map(|row| &row.title).eq(["a OX=9913", "b OX=9913"]));
/// # Ok::<(), psifer::Error>(())
/// ```
#[derive(Debug)]
pub struct Complex {
    inner: complex::Complex,
    /// The databases' files, which no output may replace.
    inputs: Vec<std::path::PathBuf>,
}

impl Complex {
    /// The id and the chains of one query, as FASTA or as bare letters, with `:` between the chains.
    pub fn parse_chains(text: &str) -> Result<(String, Vec<Profile>)> {
        let mut reader = FastaReader::new(Text::from_bytes("query", text.into())?, Role::Queries);
        let record = reader.next_chains();
        let record = record.filter(|_| reader.next().is_none());
        let (id, chains) = record.ok_or_else(|| Error::input("expected exactly one record"))?;
        let chains = chains.into_iter().map(|it| it.map(Profile::of_query));
        Ok((id, chains.collect::<Result<_>>()?))
    }

    /// The complex of the queries of `chains`. For the command's rows, search them with
    /// [`AlignmentRows::All`]; the sample that built a profile has fewer species.
    ///
    /// Deep alignments are thinned as ColabFold's are, unless `filter` has a limit on identity
    /// between rows or on diversity. Those two limits spare the paired rows.
    pub fn new<'a>(
        name: &str,
        chains: impl IntoIterator<Item = &'a Round>,
        pairing: Pairing,
        filter: RowFilter,
    ) -> Result<Self> {
        filter.check()?;
        let sources = Vec::from_iter(chains.into_iter().map(|round| &*round.source));
        let first = (sources.first()).ok_or_else(|| Error::usage("a complex needs a chain"))?;
        let mut relatives = Vec::new();
        for source in &sources {
            if source.database.is_library() || source.round.rows == Some(AlignmentRows::Domains) {
                let cause = "a complex needs a row for each sequence, not for profiles or domains";
                return Err(Error::usage(cause));
            }
            relatives.push(Relatives::new(source.msa.0.clone(), &source.database.0));
        }
        let inner = complex::Complex::new(name.to_owned(), relatives, pairing, filter)?;
        inner.log(&first.database.0);
        let inputs = Vec::from_iter(sources.iter().flat_map(|it| it.database.0.files()));
        Ok(Self { inner, inputs })
    }

    /// The paired rows, the most trustworthy first. Each has a place for every distinct chain.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = Vec<Option<MsaRow>>> {
        self.inner.pairs.iter().map(|pair| {
            let places = pair.iter().zip(&self.inner.entities);
            (places.map(|(place, it)| place.map(|place| MsaRow::of(&it.msa().rows[place]))))
                .collect()
        })
    }

    /// Replaces the file `path` atomically. Its extension names the predictor: `.a3m` ColabFold,
    /// `.json` AlphaFold 3, and `.yaml` Boltz, which also gets `NAME.A.csv` and so on beside it.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let unknown = || Error::usage("a complex is saved as .a3m, .yaml or .json").in_file(path);
        let predictor = Predictor::of_path(path).ok_or_else(unknown)?;
        predictor.save(&self.inner, path, &Inputs::new(&self.inputs))
    }
}
