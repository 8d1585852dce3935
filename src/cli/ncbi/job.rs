//! One run of either front end: queries in batches through the search, and out as NCBI's files.

use std::path::{Path, PathBuf};

use super::queries::{Queries, Query};
use super::saving::Saving;
use crate::cli::Threads;
use crate::cli::terminal::print_error;
use crate::db::{Database, Restriction, Sense};
use crate::error::{Error, Result};
use crate::files::{AtomicFile, Output, read_ids, refuse_overwriting};
use crate::formats::report::{self, Context, Dialect, Format, Limits, Writer};
use crate::search::options::NcbiOptions;
use crate::search::{IterativeSearch, Outcome};

pub(super) struct Job {
    pub queries: Queries,
    pub targets: Targets,
    pub options: NcbiOptions,
    pub threads: u16,
    pub out: Option<PathBuf>,
    pub format: Format,
    pub dialect: Dialect,
    pub limits: Limits,
    pub saving: Saving,
}

/// What is searched.
pub(super) enum Targets {
    /// A database, or those of its sequences that a file of ids names.
    Database {
        name: PathBuf,
        ids: Option<PathBuf>,
    },
    Subjects(PathBuf),
}

impl Job {
    pub(super) fn run(mut self) -> Result<()> {
        // One hit at least is needed to tell whether a round found any.
        let shown = self.limits.descriptions.max(self.limits.alignments).max(1);
        let settings = &self.options.settings(shown)?;
        Threads {
            threads: Some(self.threads),
        }
        .start()?;
        let mut queries = self.queries.open(settings)?.peekable();
        let database = &self.targets.open()?;
        let mut output = self.open_outputs(database)?;
        if queries.peek().is_none() {
            return output.finish();
        }

        let evalue = self.options.evalue;
        let counts_all = self.format.counts_alignments() && self.dialect != Dialect::Blastpgp;
        let max_hits = if counts_all { settings.depth } else { shown };
        let plan = self.options.plan(max_hits, self.saving.after_last_round);
        let mut search = IterativeSearch::new(database, plan)?;
        let context = Context {
            database,
            settings,
            evalue,
            dialect: self.dialect,
            limits: self.limits,
        };
        let mut writer = Writer::new(self.format, context);
        output.with(|out| writer.begin(out))?;

        let mut faults = Vec::new();
        while queries.peek().is_some() {
            // A bad query costs the others nothing.
            let mut batch: Vec<Query> = Vec::new();
            while !search.is_full()
                && let Some(query) = queries.next()
            {
                match query {
                    Ok(query) => {
                        search.add(query.profile(), settings.clone());
                        batch.push(query);
                    }
                    Err(fault) => faults.push(fault),
                }
            }
            let mut outcomes = search.finish(|_| Ok(()))?;
            for (query, Outcome { rounds, .. }) in batch.iter().zip(&mut outcomes) {
                let Query {
                    label,
                    sequence,
                    location,
                    ..
                } = query;
                rounds
                    .iter_mut()
                    .for_each(|round| round.place_within(sequence, location.start));
                let shown = report::Query {
                    sequence,
                    label,
                    searched: location.len(),
                };
                output.with(|out| writer.labelled_query(out, settings, shown, rounds))?;
            }
            self.saving.write(&batch, &outcomes, settings)?;
        }
        output.with(|out| writer.end(out))?;
        output.finish()?;

        let last = faults.pop();
        faults.iter().for_each(print_error);
        last.map_or(Ok(()), Err)
    }

    /// Opens the report, having checked every output. To NCBI a bad path is a bad argument.
    fn open_outputs(&self, database: &Database) -> Result<Output> {
        let mut taken = [self.queries.files(), database.files()].concat();
        if let Targets::Database { ids: Some(ids), .. } = &self.targets {
            taken.push(ids.clone());
        }
        for (_, path) in self.saving.next_files() {
            refuse_overwriting(&path, &taken)?;
            // Opening a pipe just to close it would end its reader.
            if path != Path::new("-") && (path.is_file() || path.is_dir() || !path.exists()) {
                AtomicFile::create(&path).map_err(Error::usage)?;
            }
        }
        taken.extend(self.queries.checkpoint().map(Path::to_owned));
        refuse_overwriting(self.out.as_deref().unwrap_or(Path::new("-")), &taken)?;
        Output::create(self.out.as_deref()).map_err(Error::usage)
    }
}

impl Targets {
    fn open(&self) -> Result<Database> {
        match self {
            Self::Subjects(path) => Database::open(path).map_err(Error::input),
            Self::Database { name, ids: None } => Database::open_as_ncbi(name),
            Self::Database {
                name,
                ids: Some(path),
            } => {
                let ids = read_ids(path)?;
                Ok(Database::open_as_ncbi(name)?.restricted_to(Restriction::ids(ids, Sense::Only)))
            }
        }
    }
}
