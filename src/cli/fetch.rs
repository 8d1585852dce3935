//! `psifer fetch`: sequences from a database, by id.

use std::path::PathBuf;

use super::terminal::print_error;
use crate::alphabet::spell;
use crate::db::Database;
use crate::files::{Output, Text, listed_ids, refuse_overwriting, refuse_shared_stdin};
use crate::formats::fasta::write_record;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  psifer fetch -d sprot.psdb P68871 HBA_HUMAN P02751/610-702
  cut -f2 hits.tsv | psifer fetch -d sprot.psdb --ids - -o hits.fasta";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// An id, an accession or an entry name. ID/START-END gives a stretch, counted from 1
    #[arg(value_name = "ID", required_unless_present = "ids")]
    requests: Vec<String>,

    /// A .psdb file, a FASTA file or a BLAST database
    #[arg(short, long, value_name = "DB")]
    database: PathBuf,

    /// A file with one such id at the start of each line; - is standard input
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,

    /// Write the FASTA here [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// A request that fails costs the others nothing.
pub(super) fn run(mut args: Args) -> Result<()> {
    refuse_shared_stdin(args.ids.iter().chain([&args.database]))?;
    if let Some(path) = &args.ids {
        args.requests.extend(listed_ids(Text::open(path)?)?);
    }
    let database = Database::open_with_companion(&args.database, u64::MAX)?;
    if let Some(path) = &args.output {
        refuse_overwriting(path, database.files().into_iter().chain(args.ids))?;
    }
    let mut output = Output::create(args.output.as_deref())?;
    let mut faults = Vec::new();
    let found =
        (database.fetch(&args.requests)).filter_map(|it| it.map_err(|it| faults.push(it)).ok());
    for sequence in found.flatten() {
        output.with(|out| write_record(&sequence.title, &spell(&sequence.residues), out))?;
    }
    // A run that found nothing leaves an earlier file in place.
    if faults.is_empty() || faults.len() < args.requests.len() {
        output.finish()?;
    }
    match &faults[..] {
        [] => Ok(()),
        [fault] => Err(fault.clone()),
        _ => {
            faults.iter().for_each(print_error);
            let (failed, all) = (faults.len(), args.requests.len());
            Err(Error::input(format!(
                "{failed} of {all} ids could not be fetched"
            )))
        }
    }
}
