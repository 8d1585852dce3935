//! The queries of a run, from `-q`, `--profile` or `--update`, one at a time.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::args::Args;
use super::shard::Shard;
use crate::cli::terminal::silently;
use crate::files::Text;
use crate::formats::checkpoint;
use crate::formats::load::Start;
use crate::search::CheckpointData;
use crate::sequence::{FastaReader, Role};
use crate::settings::SearchSettings;
use crate::{Error, Result};

/// In input order.
pub(super) type Records<'a> = Box<dyn Iterator<Item = Record> + 'a>;

/// One query, or the chains of a complex.
pub(super) struct Record {
    pub id: String,
    /// The fault of one that cannot be read stands in its place.
    pub chains: Vec<Result<Start>>,
}

impl Record {
    fn single(start: Result<Start>) -> Self {
        let id = (start.as_ref()).map_or(String::new(), |it| it.query().id().to_owned());
        let chains = vec![start];
        Self { id, chains }
    }
}

/// The files that the queries come from.
pub(super) struct Source<'a> {
    fasta: Option<&'a Path>,
    profiles: &'a [PathBuf],
    /// The checkpoints of the run to update.
    updated: &'a [PathBuf],
    range: Option<&'a Range<usize>>,
    settings: &'a SearchSettings,
}

impl<'a> Source<'a> {
    pub(super) fn new(args: &'a Args, settings: &'a SearchSettings) -> Self {
        Self {
            fasta: args.query.as_deref(),
            profiles: &args.profile,
            updated: &args.update,
            range: args.range.as_ref(),
            settings,
        }
    }

    pub(super) fn read(&self) -> Result<Records<'a>> {
        let (records, settings) = (self.read_whole()?, self.settings);
        Ok(match self.range {
            Some(range) => Box::new(records.map(|Record { id, chains }| {
                let chains = chains.into_iter().map(|it| it?.within(range, settings));
                let chains = chains.collect();
                Record { id, chains }
            })),
            None => records,
        })
    }

    fn read_whole(&self) -> Result<Records<'a>> {
        let settings = self.settings;
        Ok(match self.fasta {
            Some(path) => {
                let mut reader = FastaReader::new(Text::open(path)?, Role::Queries);
                Box::new(std::iter::from_fn(move || {
                    let (id, chains) = reader.next_chains()?;
                    let chains =
                        Vec::from_iter(chains.into_iter().map(|it| it.map(Start::Sequence)));
                    Some(Record { id, chains })
                }))
            }
            None if self.profiles.is_empty() => {
                let load = |path: &PathBuf| {
                    let update = CheckpointData::read(Text::open(path)?)?.for_update();
                    let update = update.map_err(|it| it.in_file(path))?;
                    Ok(Start::Checkpoint(update.into()))
                };
                Box::new(self.updated.iter().map(load).map(Record::single))
            }
            None => {
                let load = |path: &PathBuf| match Text::open(path) {
                    Ok(text) => Start::read_all(text, &settings.scoring.matrix),
                    Err(fault) => Box::new(std::iter::once(Err(fault))),
                };
                Box::new(self.profiles.iter().flat_map(load).map(Record::single))
            }
        })
    }

    /// The places of the records in `shard`, and how many queries they hold. It takes a pass of its
    /// own over the input.
    pub(super) fn select(&self, shard: Shard) -> Result<(Range<usize>, usize)> {
        if let Some(stream) = self.stream() {
            let cause = "--shard reads the queries twice, so it needs a file and not a pipe";
            return Err(Error::usage(cause).in_file(stream));
        }
        // The scan, which takes most of the time, is linear in the query's length.
        let measure = |Record { chains, .. }| {
            let lengths = chains.iter().flatten().map(|it| it.query().residues.len());
            (lengths.sum::<usize>(), chains.len())
        };
        let (costs, counts): (Vec<_>, Vec<_>) =
            silently(|| self.read().map(|all| all.map(measure).unzip()))?;
        let places = shard.select(&costs);
        Ok((places.clone(), counts[places].iter().sum()))
    }

    /// How many queries there are, unless counting would use them up.
    pub(super) fn count(&self) -> Option<usize> {
        match self.stream() {
            None => silently(|| Some(self.read().ok()?.map(|it| it.chains.len()).sum())),
            Some(_) => None,
        }
    }

    /// An input that can be read only once.
    fn stream(&self) -> Option<&Path> {
        let files = self.profiles.iter().chain(self.updated);
        let mut paths = (self.fasta.into_iter()).chain(files.map(PathBuf::as_path));
        paths.find(|&path| {
            path == Path::new("-")
                || path.starts_with("/dev/stdin")
                || path.exists() && !path.is_file()
        })
    }
}

/// These files, with the checkpoints of each folder in its place, in the order of their names.
pub(super) fn checkpoints_in(runs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for run in runs {
        if !run.is_dir() {
            all.push(run.clone());
            continue;
        }
        let files = fs::read_dir(run).and_then(|files| files.map(|it| Ok(it?.path())).collect());
        let mut files: Vec<PathBuf> = files.map_err(|cause| Error::input(cause).in_file(run))?;
        files.retain(|file| {
            file.extension()
                .is_some_and(|it| it == checkpoint::EXTENSION)
        });
        if files.is_empty() {
            return Err(Error::input("this folder holds no checkpoint").in_file(run));
        }
        files.sort();
        all.append(&mut files);
    }
    Ok(all)
}
