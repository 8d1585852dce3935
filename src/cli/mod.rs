//! The command line. It translates flags and does no science.

mod eval;
mod fetch;
mod info;
mod makedb;
mod manual;
mod matrix;
mod meter;
mod mixture;
mod profile;
mod row_filter;
mod search;
#[cfg(feature = "serve")]
mod serve;
mod signals;
mod taxonomy;
mod terminal;
mod threads;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use log::LevelFilter;

use crate::compat::{hmmer, ncbi};
use crate::{ErrorKind, Result};
use signals::INTERRUPTED;
use threads::Threads;

/// The exit code of a process ended by SIGPIPE.
const CLOSED_PIPE: u8 = 141;

const STOOD_IN_FOR: [&str; 3] = ["psiblast", "blastpgp", "jackhmmer"];

const EXAMPLES: &str = "\
Examples:
  psifer makedb uniref50.fasta.gz -o uniref50.psdb
  psifer search -q queries.fa -d uniref50.psdb --out-dir run --write pssm,a3m
  psifer search --profile run/*.ckpt -d pdb.fa --rounds 1";

/// Finds the remote relatives of a protein by iterated profile search.
#[derive(Parser)]
#[command(name = "psifer", bin_name = "psifer", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print errors only: no progress, summaries or warnings
    #[arg(long, global = true, help_heading = "Messages")]
    quiet: bool,

    /// Also print how many targets each filter passed, and how many are expected by chance
    #[arg(
        long,
        global = true,
        conflicts_with = "quiet",
        help_heading = "Messages"
    )]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Search a database, building a better profile with each round
    Search(Box<search::Args>),

    /// Build a database from FASTA files or BLAST databases
    Makedb(makedb::Args),

    /// Build a profile from an alignment, or convert a profile to other formats
    Profile(Box<profile::Args>),

    /// Serve alignments to Boltz, ColabFold and other structure predictors
    #[cfg(feature = "serve")]
    Serve(Box<serve::Args>),

    /// Print sequences, or stretches of them, from a database
    Fetch(fetch::Args),

    /// Describe a database or a checkpoint
    Info(info::Args),

    /// Derive a BLOSUM matrix from blocks or alignments
    Matrix(matrix::Args),

    /// Fit a Dirichlet mixture to the columns of alignments
    Mixture(mixture::Args),

    /// Score a table of hits against a classification
    Eval(eval::Args),

    /// Stand in for NCBI's psiblast, with its flags and files
    Psiblast(ncbi::Args),

    /// Stand in for the legacy blastpgp, with its flags and files
    Blastpgp(ncbi::Args),

    /// Stand in for HMMER's jackhmmer as AlphaFold and EVcouplings call it, with psifer's own method
    Jackhmmer(Box<hmmer::Args>),

    /// Print a completion script for a shell
    Completions(manual::CompletionsArgs),

    /// Print the manual page
    Man,
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Search(args) => search::run(*args),
        Command::Makedb(args) => makedb::run(args),
        Command::Profile(args) => profile::run(*args),
        #[cfg(feature = "serve")]
        Command::Serve(args) => serve::run(*args),
        Command::Fetch(args) => fetch::run(args),
        Command::Info(args) => info::run(args),
        Command::Matrix(args) => matrix::run(args),
        Command::Mixture(args) => mixture::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Psiblast(args) => ncbi::psiblast::job(args)?.map_or(Ok(()), run_ncbi),
        Command::Blastpgp(args) => ncbi::blastpgp::job(args)?.map_or(Ok(()), run_ncbi),
        Command::Jackhmmer(args) => {
            Threads::of(args.threads()).start()?;
            hmmer::run(*args)
        }
        Command::Completions(args) => manual::completions(args),
        Command::Man => manual::man_page(),
    }
}

/// The queries that could not be read are reported after the results of the others.
fn run_ncbi(job: ncbi::Job) -> Result<()> {
    Threads::of(Some(job.options.threads)).start()?;
    let mut faults = job.run()?;
    let last = faults.pop();
    faults.iter().for_each(terminal::print_error);
    last.map_or(Ok(()), Err)
}

/// Runs the program.
pub fn main() -> ExitCode {
    run_program(std::env::args_os().collect()).into()
}

/// Runs the program on a command line that starts with its name, and gives the exit code. It takes
/// over the process: Ctrl-C, SIGTERM, SIGHUP, the log and rayon's global pool.
pub fn run_program(command_line: Vec<OsString>) -> u8 {
    signals::clean_up_on_signals();
    let cli = Cli::parse_from(with_subcommand(command_line));
    terminal::show_log(match (cli.quiet, cli.verbose) {
        (true, _) => LevelFilter::Off,
        (_, true) => LevelFilter::Debug,
        _ => LevelFilter::Info,
    });
    let is_ncbi = matches!(cli.command, Command::Psiblast(_) | Command::Blastpgp(_));
    let Err(error) = run(cli.command) else {
        return 0;
    };
    if error.kind() != ErrorKind::ClosedPipe {
        terminal::print_error(&error);
    }
    if is_ncbi && let Some(code) = ncbi::exit_code(error.kind()) {
        return code;
    }
    match error.kind() {
        ErrorKind::Input => 1,
        ErrorKind::Usage => 2,
        ErrorKind::Database => 3,
        ErrorKind::Output => 4,
        ErrorKind::ClosedPipe => CLOSED_PIPE,
        ErrorKind::Cancelled => INTERRUPTED,
    }
}

/// Under the name of a program that psifer stands in for, that name is the subcommand.
fn with_subcommand(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let name = arguments.first().and_then(|p| Path::new(p).file_stem());
    if let Some(name) = name.filter(|&name| STOOD_IN_FOR.iter().any(|&it| name == it)) {
        arguments.insert(1, name.to_owned());
    }
    arguments
}
