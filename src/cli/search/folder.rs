//! `--out-dir`: each query's checkpoint and exports.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::IterationArgs;
use super::complexes::{ComplexFiles, Complexes};
use super::index::Index;
use crate::batch::Update;
use crate::db::Database;
use crate::files::{AtomicFile, Inputs, LockedFile, Text, write_atomically};
use crate::formats::checkpoint;
use crate::formats::export::{self, Export, FileFormat};
use crate::formats::html::SearchResults;
use crate::msa::filter::RowFilter;
use crate::search::{CheckpointData, Round};
use crate::{Error, Result};

pub(super) struct Folder<'a> {
    path: &'a Path,
    kinds: BTreeSet<FileFormat>,
    filter: RowFilter,
    resume: bool,
    inputs: &'a Inputs,
    index: Option<Index<'a>>,
    pub complexes: Option<Complexes<'a>>,
}

/// What a search contributes to its queries' files.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// All of them.
    Whole,
    /// The checkpoint and the profile's exports. A library is searched next.
    Profile,
    /// The exports that show hits.
    Hits,
}

/// The files of one query. While it lives no other run can have them, but runs with other
/// queries, such as shards, can share the folder.
pub(super) struct QueryFiles<'a> {
    folder: &'a Folder<'a>,
    stem: String,
    _lock: LockedFile,
    /// The predictors' files of its record, and its place among that record's chains.
    pub complex: Option<(Arc<ComplexFiles<'a>>, usize)>,
}

impl<'a> Folder<'a> {
    /// Creates the folder, if the flags ask for one.
    pub(super) fn create(
        args: &'a IterationArgs,
        filter: RowFilter,
        inputs: &'a Inputs,
    ) -> Result<Option<Self>> {
        let Some(path) = &args.out_dir else {
            return Ok(None);
        };
        fs::create_dir_all(path).map_err(|cause| Error::output(cause).in_file(path))?;
        let kinds = args.formats();
        let has_pages = kinds.contains(&FileFormat::Html);
        Ok(Some(Self {
            path,
            kinds,
            filter,
            resume: args.resume,
            inputs,
            index: has_pages.then(|| Index::of(path)).transpose()?,
            complexes: Complexes::new(args, path, filter, inputs),
        }))
    }

    /// Writes what belongs to no single query.
    pub(super) fn finish(&self) -> Result<()> {
        self.index.iter().try_for_each(Index::update)
    }

    /// Takes the files named `stem`, and makes sure that they can and may be written.
    pub(super) fn claim(&self, stem: String) -> Result<QueryFiles<'_>> {
        let checkpoint = self.file(&stem, checkpoint::EXTENSION);
        let lock = LockedFile::beside(&checkpoint, "lock")
            .map_err(|cause| Error::output(cause).in_file(&checkpoint))?;
        let extensions = self.kinds.iter().map(|kind| kind.extension());
        for extension in extensions.chain([checkpoint::EXTENSION]) {
            let path = self.file(&stem, extension);
            self.inputs.protect_from(&path)?;
            AtomicFile::create(&path)?;
        }
        if !self.resume && checkpoint.exists() {
            let cause = "an earlier run left this checkpoint; continue it with --resume, \
                         remove it, or choose another --out-dir";
            return Err(Error::usage(cause).in_file(checkpoint));
        }
        Ok(QueryFiles {
            folder: self,
            stem,
            _lock: lock,
            complex: None,
        })
    }

    /// Beside an a3m or sto file, scripts for 0.2.0 count on a FASTA file with every reported hit.
    fn filter_for(&self, kind: FileFormat, round: &Round) -> RowFilter {
        let has = |kind| self.kinds.contains(&kind);
        let is_beside = kind == FileFormat::Fasta && (has(FileFormat::A3m) || has(FileFormat::Sto));
        match is_beside && round.rows.is_none() {
            true => RowFilter::default(),
            false => self.filter,
        }
    }

    fn file(&self, stem: &str, extension: &str) -> PathBuf {
        self.path.join(format!("{stem}.{extension}"))
    }
}

impl QueryFiles<'_> {
    pub(super) fn checkpoint_path(&self) -> PathBuf {
        self.folder.file(&self.stem, checkpoint::EXTENSION)
    }

    /// The checkpoint of an earlier run, if there is one.
    pub(super) fn saved(&self) -> Result<Option<CheckpointData>> {
        let path = self.checkpoint_path();
        let read = || CheckpointData::read(Text::open(&path)?);
        path.exists().then(read).transpose()
    }

    /// Saves the checkpoint of a round, and after the last round the exports.
    pub(super) fn save(
        &self,
        update: &mut Update,
        database: &Database,
        stage: Stage,
    ) -> Result<()> {
        if !update.is_superseded && stage != Stage::Hits {
            write_atomically(&self.checkpoint_path(), |out| update.checkpoint.write(out))?;
        }
        if !update.is_last() {
            return Ok(());
        }
        if let Some(((complex, place), family)) =
            self.complex.as_ref().zip(update.round.family.take())
        {
            complex.add(*place, family, database)?;
        }
        let results = SearchResults::new(update.checkpoint, &update.round, database);
        let is_due = |kind: &&FileFormat| {
            stage == Stage::Whole || kind.needs_search() == (stage == Stage::Hits)
        };
        self.folder
            .kinds
            .iter()
            .filter(is_due)
            .try_for_each(|&kind| {
                let path = self.folder.file(&self.stem, kind.extension());
                let filter = self.folder.filter_for(kind, &update.round);
                let export = Export::of_round(&results, update.msa.as_ref(), filter);
                write_atomically(&path, |out| export::write(kind, &export, out))
            })
    }
}
