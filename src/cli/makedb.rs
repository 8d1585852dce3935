//! `psifer makedb`

use std::path::PathBuf;

use super::Threads;
use super::terminal::Progress;
use crate::{Result, db};

#[derive(clap::Args)]
pub(super) struct Args {
    /// FASTA files (compressed or not; - for standard input), BLAST databases or .psdb files
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// The database to write; an earlier one is replaced only once the new one is whole
    #[arg(short, long, value_name = "DB.psdb")]
    output: PathBuf,

    /// List each FASTA record that cannot be read, and go on without it
    #[arg(long)]
    skip_bad: bool,

    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: Args) -> Result<()> {
    args.threads.start()?;
    let progress = Progress::start("sequences", None);
    let bad = match args.skip_bad {
        true => db::BadRecords::Skip,
        false => db::BadRecords::Fail,
    };
    let database = db::make(&args.inputs, &args.output, bad, &|| progress.advance(1))?;
    drop(progress);
    let (name, sequences, residues) = (database.name(), database.len(), database.total_residues());
    let scanned = 100 * database.representative_residues() / residues.max(1);
    log::info!(
        "{name}: {sequences} sequences, {residues} residues; a round scans {scanned}% of them"
    );
    Ok(())
}
