//! A stream of queries through one database.

use std::sync::{Arc, Mutex};

use psifer::Cancellation;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::database::Database;
use crate::failure::{Failure, Result};
use crate::profile::Start;
use crate::round::Round;
use crate::settings::Request;
use crate::work::{lock, run, run_until};

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Batcher {
    inner: Arc<Mutex<psifer::Batcher>>,
    /// All queries share it, since an interrupted stream cannot be taken up again.
    cancellation: Cancellation,
    threads: Option<usize>,
}

#[pymethods]
impl Batcher {
    #[staticmethod]
    fn start(
        database: &Database,
        keywords: &Bound<'_, PyDict>,
        threads: Option<usize>,
    ) -> Result<Self> {
        let (request, database) = (Request::new(keywords)?, database.0.clone());
        let start = move || request.search(&database).batcher();
        Ok(Self {
            inner: Arc::new(Mutex::new(run(keywords.py(), threads, start)?)),
            cancellation: Cancellation::default(),
            threads,
        })
    }

    fn room(&self) -> usize {
        lock(&self.inner).room()
    }

    fn is_empty(&self) -> bool {
        lock(&self.inner).is_empty()
    }

    /// Adds the queries and runs one round. Gives the results whose turn has come, up to the first
    /// that is an exception, and that exception.
    fn step(&self, py: Python<'_>, queries: Vec<Start>) -> Result<(Vec<Round>, Option<PyErr>)> {
        let (inner, cancellation) = (self.inner.clone(), self.cancellation.clone());
        let step = move || {
            let mut batcher = lock(&inner);
            queries.iter().try_for_each(|query| match query {
                Start::Profile(profile) => batcher.add(&profile.get().0, &cancellation),
                Start::Checkpoint(saved) => {
                    batcher.add_checkpoint((*saved.get().0).clone(), &cancellation)
                }
            })?;
            Ok(batcher.step())
        };
        let mut rounds = Vec::new();
        for result in run_until(py, self.threads, step, || self.cancellation.cancel())? {
            match result {
                Ok(round) => rounds.push(Round(Arc::new(round))),
                Err(fault) => return Ok((rounds, Some(Failure::from(fault).into()))),
            }
        }
        Ok((rounds, None))
    }
}
