//! Opening and building databases.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::failure::Result;
use crate::work::{ONE_THREAD, run};

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Database(pub psifer::Database);

#[pymethods]
impl Database {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, threads: Option<usize>) -> Result<Self> {
        run(py, threads, || psifer::Database::open(path)).map(Self)
    }

    #[staticmethod]
    fn from_sequences(
        py: Python<'_>,
        sequences: Vec<(String, String)>,
        threads: Option<usize>,
    ) -> Result<Self> {
        run(py, threads, || psifer::Database::from_sequences(sequences)).map(Self)
    }

    #[staticmethod]
    fn build(
        py: Python<'_>,
        inputs: Vec<PathBuf>,
        path: PathBuf,
        threads: Option<usize>,
    ) -> Result<Self> {
        run(py, threads, || psifer::Database::build(inputs, path)).map(Self)
    }

    #[staticmethod]
    fn build_library(
        py: Python<'_>,
        inputs: Vec<PathBuf>,
        path: PathBuf,
        threads: Option<usize>,
    ) -> Result<Self> {
        let build = || psifer::Database::build_library(inputs, path);
        run(py, threads, build).map(Self)
    }

    #[staticmethod]
    fn build_index(py: Python<'_>, path: PathBuf, threads: Option<usize>) -> Result<Self> {
        run(py, threads, || psifer::Database::build_index(path)).map(Self)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, threads: Option<usize>) -> Result<()> {
        let database = self.0.clone();
        run(py, threads, move || database.save(path))
    }

    fn within_taxa(
        &self,
        py: Python<'_>,
        included: Vec<u64>,
        excluded: Vec<u64>,
        taxdump: Option<PathBuf>,
        threads: Option<usize>,
    ) -> Result<Self> {
        let all = self.0.clone();
        let select = move || all.within_taxa(&included, &excluded, taxdump.as_deref());
        run(py, threads, select).map(Self)
    }

    fn with_taxon_names(&self, py: Python<'_>, taxdump: PathBuf) -> Result<Self> {
        let database = self.0.clone();
        run(py, ONE_THREAD, move || database.with_taxon_names(taxdump)).map(Self)
    }

    fn fetch(
        &self,
        py: Python<'_>,
        ids: Vec<String>,
        threads: Option<usize>,
    ) -> Result<Vec<(String, String)>> {
        let database = self.0.clone();
        run(py, threads, move || database.fetch(ids))
    }

    fn sequences(&self) -> u64 {
        self.0.sequences()
    }

    fn residues(&self) -> u64 {
        self.0.residues()
    }

    fn is_library(&self) -> bool {
        self.0.is_library()
    }
}
