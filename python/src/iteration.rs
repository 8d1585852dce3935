//! One query's search, a round at a time.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use psifer::{Cancellation, ErrorKind, IterativeSearch};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::database::Database;
use crate::failure::Result;
use crate::profile::Start;
use crate::round::Round;
use crate::settings::Request;
use crate::work::{lock, run, run_until};

struct State {
    search: IterativeSearch,
    /// Rounds wait here, so that none is lost if it ends just as its caller is interrupted.
    ready: Vec<psifer::Round>,
}

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Iteration {
    state: Arc<Mutex<State>>,
    cancellation: Cancellation,
    threads: Option<usize>,
}

#[pymethods]
impl Iteration {
    #[staticmethod]
    fn start(
        query: Start,
        database: &Database,
        keywords: &Bound<'_, PyDict>,
        threads: Option<usize>,
    ) -> Result<Self> {
        let (request, database) = (Request::new(keywords)?, database.0.clone());
        let search = run(keywords.py(), threads, move || match query {
            Start::Profile(profile) => request.search(&database).start([&*profile.get().0]),
            Start::Checkpoint(saved) => {
                request.search(&database).resume([(*saved.get().0).clone()])
            }
        })?;
        let (cancellation, ready) = (search.cancellation(), Vec::new());
        Ok(Self {
            state: Arc::new(Mutex::new(State { search, ready })),
            cancellation,
            threads,
        })
    }

    /// The next round, unless the search has ended.
    fn step(&self, py: Python<'_>) -> Result<Vec<Round>> {
        self.advance(py, |state| {
            if state.ready.is_empty() && !state.search.is_finished() {
                state.ready = state.search.step()?;
            }
            Ok(())
        })
    }

    /// The last round, unless the search had ended.
    fn finish(&self, py: Python<'_>) -> Result<Vec<Round>> {
        self.advance(py, |state| {
            if !state.search.is_finished() {
                state.ready = state.search.finish()?;
            }
            Ok(())
        })
    }

    /// Steers the query by the keywords' lists.
    fn steer(&self, keywords: &Bound<'_, PyDict>) -> Result<()> {
        let steering = Request::new(keywords)?.steering.unwrap_or_default();
        let state = self.state.clone();
        let steer = move || lock(&state).search.steer(0, &steering);
        run(keywords.py(), self.threads, steer)
    }
}

impl Iteration {
    fn advance(
        &self,
        py: Python<'_>,
        advance: fn(&mut State) -> psifer::Result<()>,
    ) -> Result<Vec<Round>> {
        let (state, is_wanted) = (self.state.clone(), Arc::new(AtomicBool::new(true)));
        let is_still_wanted = is_wanted.clone();
        let work = move || {
            let mut state = lock(&state);
            // A cancellation that came too late for an earlier call stops this one, which tries again.
            while is_still_wanted.load(Ordering::SeqCst) {
                match advance(&mut state) {
                    Err(fault) if fault.kind() == ErrorKind::Cancelled => {}
                    outcome => return outcome,
                }
            }
            Ok(())
        };
        run_until(py, self.threads, work, || {
            is_wanted.store(false, Ordering::SeqCst);
            self.cancellation.cancel();
        })?;
        let rounds = py.detach(|| std::mem::take(&mut lock(&self.state).ready));
        Ok(rounds.into_iter().map(|it| Round(Arc::new(it))).collect())
    }
}
