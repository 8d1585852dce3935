//! Gathering queries into batches, and writing each batch's report.

use super::args::Args;
use super::folder::{QueryFiles, Stage};
use crate::Result;
use crate::cli::terminal::Progress;
use crate::db::Database;
use crate::files::Output;
use crate::formats::report::{Context, Writer};
use crate::profile::FrequencyProfile;
use crate::search::{IterativeSearch, Outcome};
use crate::settings::{Plan, RoundLimit, SearchSettings, SteeringChange};

/// Each query may hold a lock, and some systems allow a process only 256 open files.
const MAX_QUERIES: usize = 128;

pub(super) struct Batches<'a> {
    search: IterativeSearch,
    /// The search of `--library`, whose hits are then the ones reported.
    library_search: Option<IterativeSearch>,
    /// The files of each query in `search`, if the run has an output folder.
    files: Vec<Option<QueryFiles<'a>>>,
    writer: Writer<'a>,
    output: Output,
    progress: Progress,
}

impl<'a> Batches<'a> {
    pub(super) fn begin(
        args: &Args,
        database: &'a Database,
        library: Option<&'a Database>,
        settings: &'a SearchSettings,
        mut output: Output,
        progress: Progress,
    ) -> Result<Self> {
        let mut plan = args.plan(database);
        let last_plan = Plan {
            rounds: RoundLimit::After(1),
            final_profile: false,
            ..plan
        };
        if library.is_some() {
            // These hits are never shown, so they need not be aligned.
            plan.reporting.max_hits = 1;
        }
        let search = IterativeSearch::new(database, plan)?;
        let context = Context::new(library.unwrap_or(database), settings, last_plan.reporting);
        let mut writer = Writer::new(args.report.format.clone(), context);
        output.with(|out| writer.begin(out))?;
        Ok(Self {
            search,
            library_search: library
                .map(|it| IterativeSearch::new(it, last_plan))
                .transpose()?,
            files: Vec::new(),
            writer,
            output,
            progress,
        })
    }

    /// Queues a query, from its checkpoint if it has one, and searches the batch once it is full.
    pub(super) fn add(
        &mut self,
        start: FrequencyProfile,
        settings: SearchSettings,
        lists: &SteeringChange,
        files: Option<QueryFiles<'a>>,
    ) -> Result<()> {
        let saved = files.as_ref().map(QueryFiles::saved).transpose()?.flatten();
        match saved.zip(files.as_ref()) {
            Some((saved, files)) => (self.search.resume_matching(saved, start, settings, lists))
                .map_err(|error| error.in_file(files.checkpoint_path()))?,
            None => self.search.add(start, settings),
        }
        self.files.push(files);
        if self.search.is_full() || self.files.len() == MAX_QUERIES {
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
        let (files, progress) = (std::mem::take(&mut self.files), &self.progress);
        // A round is saved first, and only then announced.
        let run = |search: &mut IterativeSearch, stage: Stage| {
            let database = search.database().clone();
            search.finish(|update| {
                progress.advance((update.is_last() && stage != Stage::Profile).into());
                (files[update.index].iter())
                    .try_for_each(|it| it.save(update, &database, stage))?;
                update.log();
                Ok(())
            })
        };
        let outcomes = match &mut self.library_search {
            None => run(&mut self.search, Stage::Whole)?,
            Some(library_search) => {
                for Outcome { checkpoint, .. } in run(&mut self.search, Stage::Profile)? {
                    library_search.add(checkpoint.state.profile, checkpoint.settings.for_library());
                }
                run(library_search, Stage::Hits)?
            }
        };
        progress.aside(|| {
            self.output.with_flush(|out| {
                for Outcome { checkpoint, rounds } in &outcomes {
                    let query = &checkpoint.state.profile.query;
                    self.writer
                        .query(out, &checkpoint.settings, query, rounds)?;
                }
                Ok(())
            })
        })
    }
}
