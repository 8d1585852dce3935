//! `psifer search`

mod admission;
mod args;
mod complexes;
mod folder;
mod index;
mod kind;
mod names;
mod queries;
mod shard;
mod stages;

use std::io::{self, IsTerminal};
use std::path::Path;

use super::terminal::{Progress, print_error};
use crate::db::Database;
use crate::files::{Inputs, Output, refuse_shared_stdin};
use crate::formats::load::Start;
use crate::formats::report::{Context, Writer};
use crate::settings::{Resolver, SteeringLists};
use crate::{Error, Result};
use admission::Admission;
pub(super) use args::Args;
use folder::Folder;
use names::{Names, Stems};
use queries::{Record, Records, Source, checkpoints_in};
use stages::Stages;

/// From this many bytes on, encoding a FASTA database takes long enough to be worth a remark.
const LARGE_FASTA: u64 = 20 << 20;

pub(super) fn run(mut args: Args) -> Result<()> {
    args.update = checkpoints_in(&args.update)?;
    let options = &args.settings;
    let inputs = || args.inputs().chain(options.files());
    refuse_shared_stdin(inputs())?;
    let header = args.header()?;
    let filter = args.filter()?;
    args.threads.start()?;
    let lists = args.id_lists()?;
    let mut resolver = Resolver::new(options.clone(), lists.over(&SteeringLists::default()));
    let defaults = resolver.settings(None)?;

    let source = Source::new(&args, &defaults);
    let shard = args.shard.map(|shard| source.select(shard)).transpose()?;
    let records = refuse_lone_fault(source.read()?)?;

    let database = Database::open_with_companion(&args.database, LARGE_FASTA)?;
    if database.is_library() {
        args.check_for_library()?;
    }
    let database = args.taxonomy.apply(database, &args.report.format)?;
    let library = args
        .library
        .as_deref()
        .map(Database::open_library)
        .transpose()?;
    let library = library
        .map(|it| args.taxonomy.name(it, &args.report.format))
        .transpose()?;
    let inputs = Inputs::new(inputs().map(Path::to_owned).chain(database.files()));
    let report = args.report.output.as_deref().unwrap_or(Path::new("-"));
    inputs.protect_from(report)?;
    // The report may go into the folder, so that comes first.
    let folder = Folder::create(&args.iteration, filter, &inputs)?;
    let mut output = Output::create(Some(report))?;
    output.with(|out| header.iter().try_for_each(|row| writeln!(out, "{row}")))?;
    lists.warn_of_unknown_ids(&database);

    let total = match &shard {
        Some((_, queries)) => Some(*queries),
        None => io::stderr().is_terminal().then(|| source.count()).flatten(),
    };
    let progress = Progress::start("queries", total.map(|total| total as u64));
    let mut stages = Stages::new(&args, &database, library.as_ref())?;
    let (plan, reported) = (args.plan(&database), library.as_ref().unwrap_or(&database));
    let context = Context::new(reported, &defaults, plan.reporting);
    let mut writer = Writer::new(args.report.format.clone(), context);
    output.with(|out| writer.begin(out))?;

    let mut admission = Admission {
        args: &args,
        resolver,
        lists: &lists,
        database: &database,
        has_warned: false,
    };
    let shard = shard.map_or(0..usize::MAX, |(places, _)| places);
    let mut stems = folder.as_ref().map(Stems::new);
    let (mut searched, mut unread) = (0, 0);
    let queries = (records.enumerate().take(shard.end)).flat_map(|(place, record)| {
        // Names go by the whole input, so that a shard gives the names of a single run.
        let names = stems.as_mut().map(|stems| stems.assign(&record));
        if place < shard.start {
            return Vec::new();
        }
        let (starts, faults): (Vec<_>, Vec<_>) = record.chains.into_iter().partition(Result::is_ok);
        (searched, unread) = (searched + starts.len(), unread + faults.len());
        faults
            .into_iter()
            .filter_map(Result::err)
            .for_each(print_error);
        let mut files = match names.map(Names::claim).transpose() {
            Ok(files) => files.into_iter().flatten(),
            Err(fault) => return vec![Err(fault)],
        };
        let admit = |start: Result<Start>| {
            let files = files.next();
            Ok((admission.admit(start?, files.as_ref())?, files))
        };
        starts.into_iter().map(admit).collect()
    });
    stages.run(queries, &progress, |checkpoint, rounds| {
        let (settings, query) = (&checkpoint.settings, &checkpoint.state.profile.query);
        progress.aside(|| output.with_flush(|out| writer.query(out, settings, query, rounds)))
    })?;
    drop(progress);
    database.unmap_pages();

    // A run that could read nothing leaves an earlier report in place.
    if searched > 0 || unread == 0 {
        output.with(|out| writer.end(out))?;
        output.finish()?;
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
    if let [Record { chains, .. }] = &head[..]
        && let [Err(fault)] = &chains[..]
    {
        return Err(fault.clone());
    }
    Ok(Box::new(head.into_iter().chain(records)))
}
