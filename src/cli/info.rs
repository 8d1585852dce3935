//! `psifer info`: what a database or checkpoint holds.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::db::Database;
use crate::files::{Output, Text, printable};
use crate::formats::checkpoint;
use crate::search::CheckpointData;

const EXAMPLES: &str = "\
Examples:
  psifer info uniref50.psdb --verify
  psifer info run/P12345.ckpt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A database or library from makedb, a FASTA file, a BLAST database or a checkpoint
    file: PathBuf,

    /// Check every byte, and not the header alone
    #[arg(long)]
    verify: bool,
}

pub(super) fn run(args: Args) -> Result<()> {
    let mut fields = match as_checkpoint(&args.file) {
        // Reading a checkpoint always verifies it.
        Some(text) => describe(&CheckpointData::read(text?)?),
        None => {
            let database = Database::open(&args.file)?;
            if args.verify {
                database.verify()?;
            }
            database.summary()
        }
    };
    if args.verify {
        fields.push(("verified", "no damage found".into()));
    }
    let width = fields.iter().map(|(label, _)| label.len()).max();
    let width = width.unwrap_or_default();
    Output::print(|out| {
        fields
            .iter()
            .try_for_each(|(label, value)| writeln!(out, "{label:width$}  {}", printable(value)))
    })
}

/// The file, if its content or its extension says that it is a checkpoint.
fn as_checkpoint(path: &Path) -> Option<Result<Text>> {
    // A pipe can be read only once, so it is left to the database's readers.
    let has_magic = |text: &Text| CheckpointData::is_checkpoint(text.peek());
    if path
        .extension()
        .is_some_and(|end| end == checkpoint::EXTENSION)
    {
        Some(Text::open(path))
    } else if path.is_file() {
        Text::open(path).ok().filter(has_magic).map(Ok)
    } else {
        None
    }
}

fn describe(checkpoint: &CheckpointData) -> Vec<(&'static str, String)> {
    let (state, version) = (&checkpoint.state, checkpoint::VERSION);
    let mut fields = vec![
        ("format", format!("psifer checkpoint, version {version}")),
        ("query", state.profile.query.title.clone()),
        ("length", state.profile.columns.len().to_string()),
    ];
    if !state.profile.query.flanks.are_empty() {
        let range = state.profile.query.range();
        fields.push(("range", format!("{}-{}", range.start + 1, range.end)));
    }
    fields.push(("rounds", state.history.len().to_string()));
    let rounds = state.history.iter();
    fields.extend(rounds.map(|round| ("", round.to_string())));
    fields.push(("included", state.included.len().to_string()));
    fields.extend(checkpoint.database.map(|id| ("database", id.to_string())));
    fields.extend(checkpoint.taxa.clone().map(|taxa| ("taxa", taxa)));
    fields.extend(checkpoint.settings.describe());
    let steering = &checkpoint.settings.steering;
    for (label, ids) in [
        ("include-ids", &steering.include),
        ("exclude-ids", &steering.exclude),
    ] {
        if !ids.is_empty() {
            fields.push((label, Vec::from_iter(ids.iter().cloned()).join(" ")));
        }
    }
    fields
}
