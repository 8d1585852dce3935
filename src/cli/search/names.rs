//! Naming the files of each record in `--out-dir`.

use std::sync::Arc;

use super::folder::{Folder, QueryFiles};
use super::queries::Record;
use crate::Result;
use crate::files::FileStems;

/// The names that a run has given so far. The files of chains and of records have different extensions.
pub(super) struct Stems<'a> {
    folder: &'a Folder<'a>,
    of_chains: FileStems,
    of_records: FileStems,
}

/// The names of one record's files.
pub(super) struct Names<'a> {
    folder: &'a Folder<'a>,
    /// One for each chain that could be read.
    chains: Vec<String>,
    /// The record's id and its name, if it gets files for predictors.
    record: Option<(String, String)>,
}

impl<'a> Stems<'a> {
    pub(super) fn new(folder: &'a Folder<'a>) -> Self {
        Self {
            folder,
            of_chains: FileStems::new(&["index"]),
            of_records: FileStems::new(&["index"]),
        }
    }

    /// A complex with a chain that could not be read gets no files for predictors.
    pub(super) fn assign(&mut self, Record { id, chains }: &Record) -> Names<'a> {
        let has_files = self.folder.complexes.is_some() && chains.iter().all(Result::is_ok);
        let stems = (chains.iter().flatten()).map(|it| self.of_chains.assign(it.query().id()));
        Names {
            folder: self.folder,
            chains: stems.collect(),
            record: has_files.then(|| (id.clone(), self.of_records.assign(id))),
        }
    }
}

impl<'a> Names<'a> {
    /// Takes the files of each chain.
    pub(super) fn claim(self) -> Result<Vec<QueryFiles<'a>>> {
        let files = self.chains.into_iter().map(|stem| self.folder.claim(stem));
        let mut files = files.collect::<Result<Vec<_>>>()?;
        if let Some((complexes, (id, stem))) = self.folder.complexes.as_ref().zip(self.record) {
            let complex = Arc::new(complexes.claim(id, &stem, files.len())?);
            for (place, files) in files.iter_mut().enumerate() {
                files.complex = Some((complex.clone(), place));
            }
        }
        Ok(files)
    }
}
