//! Multiple alignments.

use std::path::PathBuf;
use std::sync::Arc;

use psifer::{Cancellation, Master, RowFilter};
use pyo3::prelude::*;

use crate::failure::Result;
use crate::work::{ONE_THREAD, floats, run, run_until, written};

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Msa(pub Arc<psifer::Msa>);

impl From<psifer::Msa> for Msa {
    fn from(msa: psifer::Msa) -> Self {
        Self(Arc::new(msa))
    }
}

/// The least coverage, the least and the greatest identity, the diverse rows, and whether to keep
/// insertions.
#[derive(FromPyObject)]
pub(crate) struct Filter(Option<f64>, Option<f64>, Option<f64>, Option<usize>, bool);

impl From<Filter> for RowFilter {
    fn from(Filter(min_coverage, min_identity, max_identity, diverse, insertions): Filter) -> Self {
        let filter = Self::default();
        let filter = min_coverage.map_or(filter, |it| filter.min_coverage(it));
        let filter = min_identity.map_or(filter, |it| filter.min_identity(it));
        let filter = max_identity.map_or(filter, |it| filter.max_identity(it));
        let filter = diverse.map_or(filter, |it| filter.diverse(it));
        if insertions {
            filter
        } else {
            filter.without_insertions()
        }
    }
}

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Mutations(psifer::Mutations);

#[pymethods]
impl Mutations {
    fn scores(&self) -> Vec<u8> {
        floats(self.0.scores().as_flattened())
    }

    fn score(&self, py: Python<'_>, variants: Vec<String>) -> Result<Vec<u8>> {
        let score = |variant: &String| self.0.score(variant);
        let scores: psifer::Result<Vec<_>> = py.detach(|| variants.iter().map(score).collect());
        Ok(floats(&scores?))
    }
}

fn master(id: Option<String>, consensus: bool) -> Master {
    match consensus {
        true => Master::Consensus,
        false => id.map_or(Master::First, Master::Named),
    }
}

#[pymethods]
impl Msa {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, id: Option<String>, consensus: bool) -> Result<Self> {
        let load = move || psifer::Msa::load(path, master(id, consensus));
        run(py, ONE_THREAD, load).map(Self::from)
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String, id: Option<String>, consensus: bool) -> Result<Self> {
        let parse = move || psifer::Msa::parse(&text, master(id, consensus));
        run(py, ONE_THREAD, parse).map(Self::from)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> Result<Self> {
        Ok(py.detach(|| psifer::Msa::from_bytes(bytes))?.into())
    }

    fn to_bytes(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    /// The numbers of rows and of columns.
    fn shape(&self) -> (usize, usize) {
        (self.0.rows().len(), self.0.width())
    }

    fn rows(&self) -> Vec<(String, String)> {
        self.0.rows().map(|row| (row.title, row.letters)).collect()
    }

    fn filtered(&self, py: Python<'_>, filter: Filter, threads: Option<usize>) -> Result<Self> {
        let (msa, filter) = (self.0.clone(), filter.into());
        let cancellation = Cancellation::default();
        let handle = cancellation.clone();
        let work = move || msa.filtered_until(filter, &cancellation);
        run_until(py, threads, work, || handle.cancel()).map(Self::from)
    }

    fn mutations(&self, py: Python<'_>) -> Result<Mutations> {
        let msa = self.0.clone();
        run(py, ONE_THREAD, move || Ok(msa.mutations())).map(Mutations)
    }

    fn export(&self, py: Python<'_>, format: &str) -> Result<Vec<u8>> {
        let (msa, format) = (self.0.clone(), format.parse()?);
        written(py, move |out| msa.write(format, out))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let msa = self.0.clone();
        run(py, ONE_THREAD, move || msa.save(path))
    }
}
