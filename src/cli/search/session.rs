//! Gathering jobs into batches, searching those, and writing the report.

use super::args::Args;
use super::job::Job;
use crate::Result;
use crate::db::Database;
use crate::files::{Output, Progress};
use crate::formats::report::{Context, Writer};
use crate::search::{Plan, Search, Settings, State, Update, batch_is_full};

/// Each job may hold a lock, and some systems allow a process only 256 open files.
const MAX_JOBS: usize = 128;

pub(super) struct Session<'a> {
    database: &'a Database,
    plan: Plan,
    writer: Writer<'a>,
    output: Output,
    progress: Progress,
    /// The next batch. All its jobs have the same settings.
    batch: Vec<(Job<'a>, State)>,
    columns: usize,
}

impl<'a> Session<'a> {
    pub(super) fn begin(
        args: &Args,
        database: &'a Database,
        settings: &'a Settings,
        mut output: Output,
        progress: Progress,
    ) -> Result<Self> {
        let plan = args.plan();
        let context = Context::new(database, settings, plan.reporting);
        let mut writer = Writer::new(args.report.format.clone(), context);
        output.with(|out| writer.begin(out))?;
        Ok(Self {
            database,
            plan,
            writer,
            output,
            progress,
            batch: Vec::new(),
            columns: 0,
        })
    }

    /// Queues a job, and searches the batch once it is full.
    pub(super) fn add(&mut self, job: Job<'a>, state: State) -> Result<()> {
        if (self.batch.first()).is_some_and(|(first, _)| first.settings != job.settings) {
            self.search_batch()?;
        }
        self.columns += state.profile.columns.len();
        self.batch.push((job, state));
        if batch_is_full(self.batch.len(), self.columns) || self.batch.len() == MAX_JOBS {
            self.search_batch()?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.search_batch()?;
        drop(self.progress);
        self.output.with(|out| self.writer.end(out))?;
        self.output.finish()
    }

    fn search_batch(&mut self) -> Result<()> {
        let (jobs, states): (Vec<Job>, Vec<State>) = self.batch.drain(..).unzip();
        self.columns = 0;
        let Some(Job { settings, .. }) = jobs.first() else {
            return Ok(());
        };
        let search = Search {
            database: self.database,
            settings,
            plan: self.plan,
        };
        let progress = &self.progress;
        let outcomes = search.run(states, &|update: Update| {
            progress.advance(update.last.into());
            jobs[update.index].observe(&update, search.database)
        })?;
        progress.aside(|| {
            self.output.with(|out| {
                for outcome in &outcomes {
                    let query = &outcome.state.profile.query;
                    self.writer.query(out, settings, query, &outcome.rounds)?;
                }
                out.flush()
            })
        })
    }
}
