//! The flags of jackhmmer that AlphaFold and OpenFold pass.

use std::num::NonZero;
use std::path::PathBuf;

use crate::cli::threads::Threads;
use crate::cli::values::number_in;
use crate::compat::hmmer::options::{HmmerOptions, Thresholds};
use crate::compat::hmmer::outputs::FileArgs;
use crate::units::EValue;

const NOTES: &str = "\
The search is psifer's and not HMMER's, so hits, scores and E-values differ. Any other flag of
jackhmmer is refused.

Example:
  psifer makedb uniref90.fasta -o uniref90.fasta.psdb
  psifer jackhmmer -o /dev/null -A out.sto -N 1 -E 0.0001 --incE 0.0001 query.fasta uniref90.fasta";

#[derive(clap::Args)]
#[command(after_help = NOTES, allow_negative_numbers = true)]
pub(in crate::cli) struct Args {
    /// Protein FASTA; - is standard input
    pub(super) query: PathBuf,

    /// A FASTA file, a .psdb or a BLAST database; DATABASE.psdb is used if it matches DATABASE
    pub(super) database: PathBuf,

    /// Stop after this many rounds
    #[arg(short = 'N', value_name = "N", default_value = "5")]
    rounds: NonZero<u32>,

    /// Worker threads; 0 is one [default: the CPUs allotted to this job]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=4096))]
    cpu: Option<u16>,

    #[command(flatten)]
    pub(super) files: FileArgs,

    #[command(flatten)]
    thresholds: ThresholdArgs,

    #[command(flatten)]
    filters: FilterArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Thresholds")]
struct ThresholdArgs {
    /// Report targets up to this E-value
    #[arg(short = 'E', value_name = "E", default_value = "10")]
    report_targets: EValue,

    /// Include reported targets up to this E-value in the alignment and the next profile
    #[arg(long = "incE", value_name = "E", default_value = "0.001")]
    include_targets: EValue,

    /// Report their domains up to this conditional E-value in --domtblout
    #[arg(long = "domE", value_name = "E", default_value = "10")]
    report_domains: EValue,

    /// Include their domains up to this conditional E-value in the alignment
    #[arg(long = "incdomE", value_name = "E", default_value = "0.001")]
    include_domains: EValue,

    /// Give E-values as if the database had this many sequences
    #[arg(short = 'Z', value_name = "N", value_parser = comparisons)]
    comparisons: Option<f64>,

    /// Give conditional E-values as if this many targets were reported
    #[arg(long = "domZ", value_name = "N", value_parser = comparisons)]
    domain_comparisons: Option<f64>,

    /// Keep only the best N targets, in every output
    #[arg(long = "seq_limit", value_name = "N")]
    seq_limit: Option<NonZero<usize>>,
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
}

impl Args {
    pub(super) fn options(&self) -> HmmerOptions {
        let flags = &self.thresholds;
        HmmerOptions {
            rounds: self.rounds.get(),
            targets: Thresholds {
                report: flags.report_targets,
                include: flags.include_targets,
            },
            domains: Thresholds {
                report: flags.report_domains,
                include: flags.include_domains,
            },
            comparisons: flags.comparisons,
            domain_comparisons: flags.domain_comparisons,
            limit: flags.seq_limit.map(NonZero::get),
        }
    }

    pub(super) fn threads(&self) -> Threads {
        Threads {
            threads: self.cpu.map(|count| count.max(1)),
        }
    }

    pub(super) fn sets_filters(&self) -> bool {
        let flags = &self.filters;
        flags.msv.or(flags.viterbi).or(flags.forward).is_some()
    }
}

/// Pipelines write these counts as floating-point numbers too.
fn comparisons(text: &str) -> Result<f64, &'static str> {
    number_in(text, 1.0..=1e13).ok_or("a number of sequences is from 1 to 1e13")
}
