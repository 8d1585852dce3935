//! What a search starts from: profiles, a file's queries, and checkpoints.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::failure::Result;
use crate::msa::Msa;
use crate::settings;
use crate::work::{ONE_THREAD, floats, lock, run, written};

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Profile(pub Arc<psifer::Profile>);

impl From<psifer::Profile> for Profile {
    fn from(profile: psifer::Profile) -> Self {
        Self(Arc::new(profile))
    }
}

#[pymethods]
impl Profile {
    #[staticmethod]
    fn from_sequence(py: Python<'_>, text: String) -> Result<Self> {
        let parse = move || psifer::Profile::from_sequence(&text);
        run(py, ONE_THREAD, parse).map(Self::from)
    }

    #[staticmethod]
    fn from_alignment(
        msa: &Msa,
        settings: &Bound<'_, PyDict>,
        threads: Option<usize>,
    ) -> Result<Self> {
        let (py, msa) = (settings.py(), msa.0.clone());
        let settings = settings::for_profile(settings)?;
        let build = move || psifer::Profile::from_alignment(&msa, &settings);
        run(py, threads, build).map(Self::from)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, threads: Option<usize>) -> Result<Self> {
        run(py, threads, || psifer::Profile::load(path)).map(Self::from)
    }

    fn id(&self) -> &str {
        self.0.id()
    }

    fn title(&self) -> &str {
        self.0.title()
    }

    fn sequence(&self) -> String {
        self.0.sequence()
    }

    /// The rows' 32-bit integers, in the machine's byte order.
    fn scores(&self, py: Python<'_>) -> Result<Vec<u8>> {
        let profile = self.0.clone();
        let scores = run(py, ONE_THREAD, move || Ok(profile.scores()))?;
        let scores = scores.into_iter().flatten();
        Ok(scores.flat_map(i32::to_ne_bytes).collect())
    }

    fn unrounded_scores(&self, py: Python<'_>) -> Result<Vec<u8>> {
        let profile = self.0.clone();
        let scores = run(py, ONE_THREAD, move || Ok(profile.unrounded_scores()))?;
        Ok(floats(scores.as_flattened()))
    }

    fn frequencies(&self) -> Vec<u8> {
        floats(self.0.frequencies().as_flattened())
    }

    /// Each position's depth, observations, information and gap share, with NaN for what is not
    /// known; and the consensus.
    fn conservation(&self) -> (Vec<u8>, String) {
        let columns = self.0.conservation();
        let figures = columns.iter().flat_map(|it| {
            let depth = it.depth.map(f64::from);
            [depth, it.observations, Some(it.information), it.gap_share]
        });
        let figures = Vec::from_iter(figures.map(|it| it.unwrap_or(f64::NAN)));
        (
            floats(&figures),
            columns.iter().map(|it| it.consensus).collect(),
        )
    }

    fn within(&self, start: usize, end: usize) -> Result<Self> {
        Ok(self.0.within(start..end)?.into())
    }

    fn start(&self) -> usize {
        self.0.range().start
    }

    fn checkpoint(&self) -> Checkpoint {
        psifer::Checkpoint::from_profile(&self.0).into()
    }

    fn export(&self, py: Python<'_>, format: &str) -> Result<Vec<u8>> {
        let (profile, format) = (self.0.clone(), format.parse()?);
        written(py, move |out| profile.write(format, out))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let profile = self.0.clone();
        run(py, ONE_THREAD, move || profile.save(path))
    }
}

type Records = Box<dyn Iterator<Item = psifer::Result<psifer::Profile>> + Send>;

/// A file of queries that is being read.
#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Queries(Arc<Mutex<Records>>);

#[pymethods]
impl Queries {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> Result<Self> {
        let records = run(py, ONE_THREAD, || psifer::Profile::read_each(path))?;
        Ok(Self(Arc::new(Mutex::new(Box::new(records)))))
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    /// A bad record raises an exception, and the next call goes on after it.
    fn __next__(&self, py: Python<'_>) -> Result<Option<Profile>> {
        let records = self.0.clone();
        let next = run(py, ONE_THREAD, move || lock(&records).next().transpose())?;
        Ok(next.map(Profile::from))
    }
}

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Checkpoint(pub Arc<psifer::Checkpoint>);

impl From<psifer::Checkpoint> for Checkpoint {
    fn from(checkpoint: psifer::Checkpoint) -> Self {
        Self(Arc::new(checkpoint))
    }
}

#[pymethods]
impl Checkpoint {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> Result<Self> {
        run(py, ONE_THREAD, || psifer::Checkpoint::load(path)).map(Self::from)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> Result<Self> {
        Ok(py.detach(|| psifer::Checkpoint::from_bytes(bytes))?.into())
    }

    fn to_bytes(&self, py: Python<'_>) -> Result<Vec<u8>> {
        let checkpoint = self.0.clone();
        written(py, move |out| checkpoint.write(out))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let checkpoint = self.0.clone();
        run(py, ONE_THREAD, move || checkpoint.save(path))
    }

    fn for_update(&self, py: Python<'_>) -> Result<Self> {
        let checkpoint = self.0.clone();
        run(py, ONE_THREAD, move || checkpoint.for_update()).map(Self::from)
    }

    fn rounds(&self) -> u32 {
        self.0.rounds()
    }

    fn profile(&self) -> Profile {
        self.0.profile().into()
    }
}

/// What a query starts from.
#[derive(FromPyObject)]
pub(crate) enum Start {
    Profile(Py<Profile>),
    Checkpoint(Py<Checkpoint>),
}
