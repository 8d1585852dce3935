//! What a round has found, and reports of it.

use std::path::PathBuf;
use std::sync::Arc;

use psifer::Report;
use pyo3::prelude::*;
use pyo3::types::PyIterator;

use crate::failure::{Failure, Result};
use crate::msa::{Filter, Msa};
use crate::profile::{Checkpoint, Profile};
use crate::work::{ONE_THREAD, run, written};

/// The fields of Python's `Alignment`, in their order.
type Alignment<'a> = (
    f64,
    f64,
    f64,
    usize,
    usize,
    usize,
    usize,
    &'a str,
    &'a str,
    bool,
    Vec<(usize, usize)>,
    f64,
);

/// A family's name, accession, clan and description.
type Names<'a> = (&'a str, Option<&'a str>, Option<&'a str>, &'a str);

/// Whether a hit is new, its taxid and taxon, and its letters.
type Source<'a> = (Option<bool>, Option<u64>, Option<&'a str>, &'a str);

/// A hit's id, title and length, whether it is included, when it first was, its names, its source,
/// and its alignments.
type Hit<'a> = (
    &'a str,
    &'a str,
    usize,
    bool,
    (Option<u32>, Option<f64>),
    Names<'a>,
    Source<'a>,
    Vec<Alignment<'a>>,
);

#[pyclass(frozen, module = "_psifer.native")]
pub(crate) struct Round(pub Arc<psifer::Round>);

#[pymethods]
impl Round {
    /// The query's id, the round's number, and whether it has converged and drifted.
    fn summary(&self) -> (&str, u32, bool, bool) {
        let round = &self.0;
        let id = round.profile.id();
        (id, round.number, round.converged, round.drifted)
    }

    fn hits(&self) -> Vec<Hit<'_>> {
        self.0.hits.iter().map(hit).collect()
    }

    fn profile(&self) -> Profile {
        self.0.profile.clone().into()
    }

    fn msa(&self) -> Msa {
        self.0.msa().clone().into()
    }

    fn checkpoint(&self) -> Checkpoint {
        self.0.checkpoint().into()
    }

    fn export(&self, py: Python<'_>, format: &str, filter: Filter) -> Result<Vec<u8>> {
        let (round, format) = (self.0.clone(), format.parse()?);
        written(py, move |out| {
            round.write_filtered(format, filter.into(), out)
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf, filter: Filter) -> Result<()> {
        let round = self.0.clone();
        run(py, ONE_THREAD, move || {
            round.save_filtered(path, filter.into())
        })
    }

    fn report(&self, py: Python<'_>, format: &str, header: bool) -> Result<Vec<u8>> {
        let (round, report) = (self.0.clone(), report(format, header)?);
        written(py, move |out| report.write([Ok(round)], out))
    }
}

/// Writes on the caller's thread, to which the iterator belongs.
#[pyfunction]
pub(crate) fn save_report(
    py: Python<'_>,
    rounds: Py<PyIterator>,
    path: PathBuf,
    format: &str,
    header: bool,
) -> Result<()> {
    let report = report(format, header)?;
    let next = |py: Python<'_>| {
        let round = rounds.bind(py).clone().next()?;
        Some(round.and_then(|round| Ok(round.cast::<Round>()?.get().0.clone())))
    };
    py.detach(|| {
        let rounds = std::iter::from_fn(|| Python::attach(next));
        report.save(rounds.map(|it| it.map_err(Failure::from)), path)
    })
}

fn report(format: &str, header: bool) -> psifer::Result<Report> {
    match header {
        true => format.parse::<Report>()?.with_header(),
        false => format.parse(),
    }
}

fn hit(hit: &psifer::Hit) -> Hit<'_> {
    let alignments = hit.alignments.iter().map(alignment).collect();
    let first = (hit.first_round, hit.first_evalue);
    (
        &hit.id,
        &hit.title,
        hit.length,
        hit.included,
        first,
        (
            &hit.name,
            hit.accession.as_deref(),
            hit.clan.as_deref(),
            &hit.description,
        ),
        (hit.new, hit.taxid, hit.taxon.as_deref(), &hit.sequence),
        alignments,
    )
}

fn alignment(it: &psifer::Alignment) -> Alignment<'_> {
    let pairs = it.query_letters.bytes().zip(it.target_letters.bytes());
    let identities = pairs.filter(|(query, target)| query == target).count();
    (
        it.evalue,
        it.bits,
        identities as f64 / it.query_letters.len() as f64 * 100.0,
        it.query.start,
        it.query.end,
        it.target.start,
        it.target.end,
        &it.query_letters,
        &it.target_letters,
        it.assigned,
        it.segments.iter().map(|it| (it.start, it.end)).collect(),
        it.coverage,
    )
}
