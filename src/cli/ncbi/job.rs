//! One run of either front end: queries in batches through the search, and out as NCBI's files.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::options::Options;
use super::queries::{Queries, Query};
use super::saving::{Saved, Saving};
use crate::cli::Threads;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::files::{AtomicFile, Output, Text, complain, refuse_overwriting};
use crate::formats::pssm::ascii::Footer;
use crate::formats::report::{self, Context, Dialect, Format, Limits, Writer};
use crate::search::{Outcome, Plan, Reporting, Round, Search, State, Update, batch_is_full};

pub(super) struct Job {
    pub queries: Queries,
    pub targets: Targets,
    pub options: Options,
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
        let plan = Plan {
            rounds: self.options.round_limit(),
            reporting: Reporting {
                evalue,
                max_hits: if counts_all { settings.depth } else { shown },
            },
            report_every_round: true,
            final_profile: self.saving.after_last_round,
        };
        let search = Search {
            database,
            settings,
            plan,
        };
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
            let batch = next_batch(&mut queries, &mut faults);
            let mut pssms = Vec::new();
            for (query, (rounds, saved)) in
                batch
                    .iter()
                    .zip(search_batch(&search, &batch, &self.saving)?)
            {
                let Query {
                    label,
                    sequence,
                    location,
                    ..
                } = query;
                let shown = report::Query {
                    sequence,
                    label,
                    searched: location.len(),
                };
                output.with(|out| writer.labelled_query(out, settings, shown, &rounds))?;
                pssms.extend(saved.into_iter().map(|saved| (query, saved)));
            }
            self.saving.write(pssms, settings)?;
        }
        output.with(|out| writer.end(out))?;
        output.finish()?;

        let last = faults.pop();
        faults.iter().for_each(complain);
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
                let mut text = Text::open(path)?;
                text.refuse_foreign("a list of ids, one to a line")?;
                let mut ids = Vec::new();
                while let Some(line) = text.next_line()? {
                    let id = line
                        .split_whitespace()
                        .next()
                        .filter(|id| !id.starts_with('#'));
                    ids.extend(id.map(|id| id.trim_start_matches('>').to_owned()));
                }
                Database::open_as_ncbi(name)?.restricted_to(ids)
            }
        }
    }
}

/// As many queries as share a pass over the database. A bad one costs the others nothing.
fn next_batch(queries: impl Iterator<Item = Result<Query>>, faults: &mut Vec<Error>) -> Vec<Query> {
    let (mut batch, mut columns) = (Vec::new(), 0);
    for query in queries.filter_map(|query| query.map_err(|fault| faults.push(fault)).ok()) {
        columns += query.location.len();
        batch.push(query);
        if batch_is_full(batch.len(), columns) {
            break;
        }
    }
    batch
}

/// What is wanted of one query's search.
#[derive(Default)]
struct Progress {
    saved: Vec<Saved>,
    /// The first round with nothing to report. psiblast ends there, and builds no PSSM from it.
    empty_round: Option<u32>,
}

/// Each query's rounds, and the PSSMs of it to save.
fn search_batch(
    search: &Search,
    batch: &[Query],
    saving: &Saving,
) -> Result<Vec<(Vec<Round>, Vec<Saved>)>> {
    let begin = |query: &Query| {
        let mut progress = Progress::default();
        if let Some(profile) = &query.given {
            saving.keep(&mut progress.saved, profile, Footer::Given);
        }
        Mutex::new(progress)
    };
    let progress: Vec<_> = batch.iter().map(begin).collect();
    let observer = |Update {
                        index,
                        state,
                        round,
                        msa,
                        ..
                    }: Update| {
        let mut progress = progress[index]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if round.hits.is_empty() {
            progress.empty_round.get_or_insert(round.summary.number);
        }
        if msa.is_some() && progress.empty_round.is_none() {
            saving.keep(
                &mut progress.saved,
                &state.profile,
                Footer::Search(round.statistics),
            );
        }
        Ok(())
    };
    let states = batch
        .iter()
        .map(|query| State::new(query.profile()))
        .collect();
    let outcomes = search.run(states, &observer)?;

    let mut results = Vec::new();
    for ((query, Outcome { mut rounds, .. }), progress) in batch.iter().zip(outcomes).zip(progress)
    {
        let Progress { saved, empty_round } = progress
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        rounds.truncate(empty_round.map_or(usize::MAX, |number| number as usize));
        rounds.iter_mut().for_each(|round| query.shift(round));
        results.push((rounds, saved));
    }
    Ok(results)
}
