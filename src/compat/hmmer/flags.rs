//! The flags of jackhmmer that AlphaFold, OpenFold and EVcouplings pass.

use std::num::NonZero;
use std::path::PathBuf;

use super::options::Thresholds;
use super::outputs::FileArgs;

const NOTES: &str = "\
The search is psifer's and not HMMER's, so hits, scores and E-values differ. Any other flag of
jackhmmer is refused.

Example:
  psifer makedb uniref90.fasta -o uniref90.fasta.psdb
  psifer jackhmmer -o /dev/null -A out.sto -N 1 -E 0.0001 --incE 0.0001 query.fasta uniref90.fasta";

#[derive(clap::Args)]
#[command(after_help = NOTES, allow_negative_numbers = true)]
pub(crate) struct Args {
    /// Protein FASTA; - is standard input
    pub(super) query: PathBuf,

    /// A FASTA file, a .psdb or a BLAST database; DATABASE.psdb is used if it matches DATABASE
    pub(super) database: PathBuf,

    /// Stop after this many rounds
    #[arg(short = 'N', value_name = "N", default_value = "5")]
    pub(super) rounds: NonZero<u32>,

    /// Worker threads; 0 is one [default: the CPUs allotted to this job]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=4096))]
    cpu: Option<u16>,

    #[command(flatten)]
    pub(super) files: FileArgs,

    #[command(flatten)]
    pub(super) thresholds: Thresholds,

    #[command(flatten)]
    filters: FilterArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Accepted without effect, as psifer has filters of its own")]
struct FilterArgs {
    /// The threshold of HMMER's MSV filter
    #[arg(long = "F1", value_name = "P")]
    msv: Option<f64>,

    /// The threshold of HMMER's Viterbi filter
    #[arg(long = "F2", value_name = "P")]
    viterbi: Option<f64>,

    /// The threshold of HMMER's Forward filter
    #[arg(long = "F3", value_name = "P")]
    forward: Option<f64>,

    /// Turns off HMMER's filter for biased composition
    #[arg(long)]
    nobias: bool,
}

impl Args {
    /// As `--threads` of psifer's own commands.
    pub(crate) fn threads(&self) -> Option<u16> {
        self.cpu.map(|count| count.max(1))
    }

    pub(super) fn sets_filters(&self) -> bool {
        let flags = &self.filters;
        flags.msv.or(flags.viterbi).or(flags.forward).is_some() || flags.nobias
    }
}
