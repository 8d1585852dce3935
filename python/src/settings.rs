//! Keyword arguments, each named like its flag. `psifer/_settings.py` declares and describes them.

use std::num::NonZero;
use std::path::PathBuf;

use psifer::{AlignmentRows, Argument, Database, Search, Settings, Steering};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::failure::{Failure, Result};

/// The value of a keyword.
struct Value<'py>(Bound<'py, PyAny>);

impl Argument for Value<'_> {
    type Error = Failure;

    fn boolean(&self) -> Result<bool> {
        Ok(self.0.extract()?)
    }

    fn integer(&self) -> Result<i128> {
        Ok(self.0.extract()?)
    }

    fn number(&self) -> Result<f64> {
        Ok(self.0.extract()?)
    }

    fn word(&self) -> Result<String> {
        Ok(self.0.extract()?)
    }

    /// A lone string is one word, and not a run of letters.
    fn words(&self) -> Result<Vec<String>> {
        match self.0.is_instance_of::<PyString>() {
            true => Ok(vec![self.word()?]),
            false => (self.0.try_iter()?.map(|word| Self(word?).word())).collect(),
        }
    }

    fn path(&self) -> Result<PathBuf> {
        Ok(self.0.extract()?)
    }
}

/// All that the keywords of a search say.
#[derive(Default)]
pub(crate) struct Request {
    settings: Option<Settings>,
    pub steering: Option<Steering>,
    rounds: Option<u32>,
    evalue: Option<f64>,
    max_hits: Option<NonZero<usize>>,
    rows: Option<AlignmentRows>,
}

impl Request {
    pub(crate) fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut request = Self::default();
        each(keywords, |name, value| request.set(name, value))?;
        Ok(request)
    }

    pub(crate) fn search<'a>(&'a self, database: &'a Database) -> Search<'a> {
        let search = Search::new(database);
        let search = (self.settings.as_ref()).map_or(search, |it| search.settings(it));
        let search = (self.steering.as_ref()).map_or(search, |it| search.steering(it));
        let search = self.rounds.map_or(search, |it| search.rounds(it));
        let search = self.evalue.map_or(search, |it| search.evalue(it));
        let search = self.rows.map_or(search, |it| search.rows(it));
        (self.max_hits).map_or(search, |it| search.max_hits(it.get()))
    }

    /// Tells whether a search has a keyword of this name.
    fn set(&mut self, name: &str, value: &Value) -> Result<bool> {
        match name {
            "rounds" => self.rounds = Some(value.0.extract()?),
            "evalue" => self.evalue = Some(evalue(value)?),
            "max_hits" => self.max_hits = Some(value.0.extract()?),
            "rows" => self.rows = Some(value.word()?.parse()?),
            "include_ids" | "exclude_ids" => {
                let (steering, ids) = (self.steering.take().unwrap_or_default(), value.words()?);
                self.steering = Some(match name {
                    "include_ids" => steering.include(ids),
                    _ => steering.exclude(ids),
                });
            }
            _ => return self.settings.get_or_insert_default().set(name, value),
        }
        Ok(true)
    }
}

/// The settings that the profile of an alignment depends on. Any other keyword is refused.
pub(crate) fn for_profile(keywords: &Bound<'_, PyDict>) -> PyResult<Settings> {
    let mut settings = Settings::new();
    each(keywords, |name, value| {
        settings.set_for_profile(name, value)
    })?;
    Ok(settings)
}

/// Passes each keyword to `set`, which tells whether it knows the name. Exceptions name the keyword.
fn each(
    keywords: &Bound<'_, PyDict>,
    mut set: impl FnMut(&str, &Value) -> Result<bool>,
) -> PyResult<()> {
    for (name, value) in keywords {
        let (py, name) = (name.py(), name.extract::<String>()?);
        let fault = match set(&name, &Value(value)) {
            Ok(true) => continue,
            Ok(false) => PyTypeError::new_err("unexpected keyword argument"),
            Err(failure) => failure.into(),
        };
        let message = format!("{name}: {}", fault.value(py));
        return Err(match fault.is_instance_of::<PyTypeError>(py) {
            true => PyTypeError::new_err(message),
            false => PyValueError::new_err(message),
        });
    }
    Ok(())
}

fn evalue(value: &Value) -> Result<f64> {
    let refusal = || PyValueError::new_err("an E-value is a positive number, such as 1e-3").into();
    (Some(value.number()?).filter(|it| *it > 0.0 && it.is_finite())).ok_or_else(refusal)
}
