//! The chains of a complex, for a structure predictor.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use crate::failure::Result;
use crate::msa::Filter;
use crate::profile::Profile;
use crate::round::Round;
use crate::work::{ONE_THREAD, run};

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Complex(Arc<psifer::Complex>);

#[pymethods]
impl Complex {
    #[staticmethod]
    fn parse_chains(py: Python<'_>, text: String) -> Result<(String, Vec<Profile>)> {
        let (id, chains) = run(py, ONE_THREAD, move || psifer::Complex::parse_chains(&text))?;
        Ok((id, chains.into_iter().map(Profile::from).collect()))
    }

    #[staticmethod]
    fn of(
        py: Python<'_>,
        name: String,
        chains: Vec<Py<Round>>,
        pairing: &str,
        filter: Filter,
        threads: Option<usize>,
    ) -> Result<Self> {
        let pairing = pairing.parse()?;
        let build = move || {
            let rounds = chains.iter().map(|round| &*round.get().0);
            psifer::Complex::new(&name, rounds, pairing, filter.into())
        };
        Ok(Self(Arc::new(run(py, threads, build)?)))
    }

    fn pairs(&self) -> Vec<Vec<Option<(String, String)>>> {
        let row = |row: Option<psifer::MsaRow>| row.map(|it| (it.title, it.letters));
        let pairs = self.0.pairs();
        pairs.map(|it| it.into_iter().map(row).collect()).collect()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let complex = self.0.clone();
        run(py, ONE_THREAD, move || complex.save(path))
    }
}
