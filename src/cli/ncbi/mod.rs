//! Front ends that stand in for NCBI's psiblast and blastpgp.

pub(super) mod blastpgp;
pub(super) mod psiblast;
mod values;

use std::ffi::OsString;

use super::Threads;
use super::terminal::print_error;
use crate::compat::ncbi::job::Job;
use crate::error::{Error, ErrorKind, Result};

const NO_EFFECT: &str = "Without effect, since they steer NCBI's word heuristics";

/// A command line in NCBI's syntax, which its front end parses.
#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub(super) struct Args {
    /// NCBI's flags. List them with -help
    #[arg(
        value_name = "FLAGS",
        allow_hyphen_values = true,
        trailing_var_arg = true
    )]
    words: Vec<OsString>,
}

/// BLAST's exit code for an error, where it is not the native one.
pub(super) fn exit_code(kind: ErrorKind) -> Option<u8> {
    match kind {
        ErrorKind::Usage | ErrorKind::Input => Some(1),
        ErrorKind::Database => Some(2),
        ErrorKind::Output => Some(6),
        ErrorKind::ClosedPipe | ErrorKind::Cancelled => None,
    }
}

/// Runs a job, and reports the queries that could not be read after the results of the others.
fn run(job: Job, threads: u16) -> Result<()> {
    let threads = Some(threads);
    Threads { threads }.start()?;
    let mut faults = job.run()?;
    let last = faults.pop();
    faults.iter().for_each(print_error);
    last.map_or(Ok(()), Err)
}

/// Parses flags that are spelled as clap wants them.
fn parse<Flags: clap::Parser>(words: Vec<OsString>) -> Result<Flags> {
    Flags::try_parse_from(words).map_err(|error| {
        let text = error.to_string();
        let cause = text
            .split("\n\n")
            .next()
            .unwrap_or_default()
            .trim_start_matches("error: ");
        Error::usage(single_dashed(
            &cause.split_whitespace().collect::<Vec<_>>().join(" "),
        ))
    })
}

fn print_help<Flags: clap::Parser>() -> Result<()> {
    let help = single_dashed(&Flags::command().render_help().to_string());
    crate::files::Output::print(|out| out.write_all(help.as_bytes()))
}

/// What clap says about flags, in NCBI's spelling.
fn single_dashed(text: &str) -> String {
    text.replace("\n      --", "\n  -").replace("--", "-")
}

fn unsupported(flag: &str, program: &str) -> Error {
    Error::usage(format!(
        "{flag} is not supported; `{program} -help` lists the flags that are"
    ))
}
