//! `psifer makedb`

use std::path::PathBuf;

use super::terminal::Progress;
use super::{Threads, meter};
use crate::formats::library;
use crate::{Error, Result, db};

#[derive(clap::Args)]
pub(super) struct Args {
    /// FASTA files (compressed or not; - for standard input), BLAST databases or .psdb files
    #[arg(required_unless_present = "profiles", value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Make a library of profiles instead: from HMM files (such as Pfam-A.hmm), Stockholm files,
    /// other alignments, checkpoints (psifer's or NCBI's), folders of any of these, CDD's .pn
    /// lists, HH-suite's a3m or hhm databases, or other libraries
    #[arg(long, value_name = "PATH", num_args = 1.., conflicts_with_all = ["inputs", "index"])]
    profiles: Vec<PathBuf>,

    /// Give the profiles their clans from this table, such as Pfam-A.clans.tsv
    #[arg(
        long,
        value_name = "FILE",
        requires = "profiles",
        conflicts_with = "inputs"
    )]
    clans: Option<PathBuf>,

    /// Name each profile after its file, and not by what the file holds
    #[arg(long, requires = "profiles", conflicts_with = "inputs")]
    name_by_file: bool,

    /// The database to write; an earlier one is replaced only once the new one is whole
    #[arg(short, long, value_name = "DB.psdb", required_unless_present = "index")]
    output: Option<PathBuf>,

    /// Also write the index DB.psdb.seeds, which makes searches of a large database faster.
    /// Given one .psdb and no --output, add an index to it
    #[arg(long)]
    index: bool,

    /// List each FASTA record or profile that cannot be read, and go on without it
    #[arg(long)]
    skip_bad: bool,

    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: Args) -> Result<()> {
    args.threads.start()?;
    db::progress::listen(meter::start);
    let bad = match args.skip_bad {
        true => db::BadRecords::Skip,
        false => db::BadRecords::Fail,
    };
    if let (false, Some(output)) = (args.profiles.is_empty(), &args.output) {
        let progress = Progress::start("profiles", None);
        let build = library::Build {
            bad,
            clans: args.clans.as_deref(),
            names_by_file: args.name_by_file,
        };
        let made = library::make(&args.profiles, output, build, move || progress.advance(1))?;
        let (name, profiles, columns) = (made.name(), made.len(), made.total_residues());
        log::info!("{name}: {profiles} profiles, {columns} columns");
        return Ok(());
    }
    let database = match (&args.inputs[..], &args.output) {
        ([input], output) if args.index && output.as_ref().is_none_or(|it| it == input) => {
            db::add_index(input)?
        }
        (_, None) => return Err(Error::usage("several inputs need --output")),
        (inputs, Some(output)) if args.index => db::make_indexed(inputs, output, bad)?,
        (inputs, Some(output)) => db::make(inputs, output, bad)?,
    };
    if args.index && database.index_size().is_none() {
        log::info!(
            "{} is so small that searches scan it, so it needs no index",
            database.name()
        );
    }
    let (name, sequences, residues) = (database.name(), database.len(), database.total_residues());
    let scanned = 100 * database.representative_residues() / residues.max(1);
    log::info!(
        "{name}: {sequences} sequences, {residues} residues; a round scans {scanned}% of them"
    );
    Ok(())
}
