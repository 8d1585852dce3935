//! The predictors' files in `--out-dir`, which wait for all chains of their record.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::args::IterationArgs;
use crate::Result;
use crate::batch::Gathering;
use crate::complex::{Complex, Pairing, Relatives};
use crate::db::Database;
use crate::files::{AtomicFile, Inputs};
use crate::formats::predictors::Predictor;
use crate::msa::Msa;
use crate::msa::filter::RowFilter;

/// What a run writes for each record.
pub(super) struct Complexes<'a> {
    folder: &'a Path,
    predictors: BTreeSet<Predictor>,
    pairing: Pairing,
    filter: RowFilter,
    inputs: &'a Inputs,
}

/// The files of one record.
pub(super) struct ComplexFiles<'a> {
    run: &'a Complexes<'a>,
    id: String,
    paths: Vec<PathBuf>,
    chains: Gathering<Relatives>,
}

impl<'a> Complexes<'a> {
    /// `None` if the flags name no predictor.
    pub(super) fn new(
        args: &IterationArgs,
        folder: &'a Path,
        filter: RowFilter,
        inputs: &'a Inputs,
    ) -> Option<Self> {
        let predictors = args.predictors();
        (!predictors.is_empty()).then_some(Self {
            folder,
            predictors,
            pairing: args.pairing.unwrap_or_default(),
            filter,
            inputs,
        })
    }

    /// Makes sure that the files named `stem` can and may be written.
    pub(super) fn claim(&self, id: String, stem: &str, chains: usize) -> Result<ComplexFiles<'_>> {
        let path = |it: &Predictor| self.folder.join(format!("{stem}.{}", it.extension()));
        let paths = Vec::from_iter(self.predictors.iter().map(path));
        for path in &paths {
            self.inputs.protect_from(path)?;
            AtomicFile::create(path)?;
        }
        Ok(ComplexFiles {
            run: self,
            id,
            paths,
            chains: Gathering::of(chains),
        })
    }
}

impl ComplexFiles<'_> {
    /// Takes the alignment of the chain at `place`, and writes the files if it was the last.
    pub(super) fn add(&self, place: usize, family: Msa, database: &Database) -> Result<()> {
        let Some(chains) = self.chains.put(place, Relatives::new(family, database)) else {
            return Ok(());
        };
        let run = self.run;
        let complex = Complex::new(self.id.clone(), chains, run.pairing, run.filter)?;
        for (predictor, path) in run.predictors.iter().zip(&self.paths) {
            predictor.save(&complex, path, run.inputs)?;
        }
        complex.log(database);
        Ok(())
    }
}
