//! `psifer search`: queries stream through in batches, and results leave in input order.

mod args;
mod folder;
mod index;
mod job;
mod queries;
mod session;
mod shard;
mod steering;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use crate::db::Database;
use crate::files::{FileStems, Inputs, Output, Progress, complain};
use crate::search::{Settings, Steering};
use crate::stats::Scoring;
use crate::{Error, Result};
pub(super) use args::Args;
use folder::Folder;
use job::Job;
use queries::{Records, Source};
use session::Session;
use steering::IdLists;

pub(super) fn run(args: Args) -> Result<()> {
    if args.inputs().filter(|&path| path == Path::new("-")).count() > 1 {
        return Err(Error::usage("only one input can be standard input"));
    }
    args.threads.start()?;
    let lists = IdLists::read(&args.iteration)?;
    let mut choices = Choices::new(&args, &lists);
    let defaults = choices.settings(None)?;

    let source = Source::new(&args, &defaults);
    let shard = args.shard.map(|shard| source.select(shard)).transpose()?;
    let records = refuse_lone_fault(source.read()?)?;

    let database = Database::open(&args.database)?;
    let inputs = Inputs::new(args.inputs().map(Path::to_owned).chain(database.files()));
    let report = args.report.output.as_deref().unwrap_or(Path::new("-"));
    inputs.protect_from(report)?;
    // The report may go into the folder, so that comes first.
    let folder = Folder::create(&args.iteration, &inputs)?;
    let output = Output::create(Some(report))?;
    lists.warn_of_unknown_ids(&database);

    let total = match &shard {
        Some(shard) => Some(shard.len()),
        None => io::stderr().is_terminal().then(|| source.count()).flatten(),
    };
    let progress = Progress::start("queries", total.map(|total| total as u64));
    let mut session = Session::begin(&args, &database, &defaults, output, progress)?;

    let shard = shard.unwrap_or(0..usize::MAX);
    let mut stems = FileStems::new(&["index"]);
    let (mut searched, mut unread) = (0, 0);
    for (place, record) in records.enumerate().take(shard.end) {
        // Names go by the whole input, so that a shard gives the names of a single run.
        let stem = (record.as_ref().ok())
            .filter(|_| folder.is_some())
            .map(|query| stems.assign(query.sequence().id()));
        match record {
            _ if place < shard.start => {}
            Err(fault) => {
                complain(fault);
                unread += 1;
            }
            Ok(query) => {
                let settings = choices.settings(query.recorded_scoring())?;
                let profile = query.into_profile(&settings);
                let slot = folder
                    .as_ref()
                    .zip(stem)
                    .map(|(folder, stem)| folder.claim(stem));
                let mut job = Job::new(&profile, settings, database.identity(), slot.transpose()?);
                let state = job.resume(profile, &lists, args.plan())?;
                session.add(job, state)?;
                searched += 1;
            }
        }
    }
    // A run that could read nothing leaves an earlier report in place.
    if searched > 0 || unread == 0 {
        session.finish()?;
        folder.iter().try_for_each(Folder::finish)?;
    }
    match unread {
        0 => Ok(()),
        _ => Err(Error::input(format!(
            "{unread} of {} queries could not be read; {searched} searched",
            searched + unread
        ))),
    }
}

/// An input that is wrong as a whole is refused at once, before the database is opened.
fn refuse_lone_fault(mut records: Records) -> Result<Records> {
    let head: Vec<_> = records.by_ref().take(2).collect();
    match &head[..] {
        [Err(fault)] => Err(fault.clone()),
        _ => Ok(Box::new(head.into_iter().chain(records))),
    }
}

/// The flags' settings for each scoring that a profile's file records, worked out once.
struct Choices<'a> {
    args: &'a Args,
    steering: Steering,
    known: Vec<(Option<Scoring>, Arc<Settings>)>,
}

impl<'a> Choices<'a> {
    fn new(args: &'a Args, lists: &IdLists) -> Self {
        Self {
            args,
            steering: lists.over(&Steering::default()),
            known: Vec::new(),
        }
    }

    fn settings(&mut self, recorded: Option<&Scoring>) -> Result<Arc<Settings>> {
        let is_match = |(scoring, settings): &&(Option<Scoring>, Arc<Settings>)| {
            scoring.as_ref() == recorded || Some(&settings.scoring) == recorded
        };
        if let Some((_, settings)) = self.known.iter().find(is_match) {
            return Ok(settings.clone());
        }
        let settings = Arc::new(Settings {
            steering: self.steering.clone(),
            ..self.args.settings.resolve(recorded)?
        });
        self.known.push((recorded.cloned(), settings.clone()));
        Ok(settings)
    }
}
