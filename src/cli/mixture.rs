//! `psifer mixture`: fit a Dirichlet mixture to the columns of alignments.

use std::path::PathBuf;

use clap::value_parser;

use super::Threads;
use super::terminal::Progress;
use crate::files::{Output, Text, refuse_overwriting};
use crate::formats::alignment::{self, Master};
use crate::matrix::Matrix;
use crate::profile::Recipe;
use crate::profile::mixture::MAX_COMPONENTS;
use crate::profile::training::{Fit, TrainingSet};
use crate::settings::CountingOptions;
use crate::{Error, Result};

/// A component has 21 parameters, so fewer columns than this cannot determine it.
const COLUMNS_PER_COMPONENT: usize = 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Alignments, in any format that `psifer profile` reads
    #[arg(required = true, value_name = "ALIGNMENT")]
    alignments: Vec<PathBuf>,

    /// Where to write the mixture [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How many kinds of column to tell apart
    #[arg(long, value_name = "N", default_value_t = 24, value_parser = value_parser!(u16).range(1..=MAX_COMPONENTS as i64))]
    components: u16,

    /// Rounds of expectation maximisation
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = value_parser!(u16).range(1..))]
    iterations: u16,

    /// Decides the residues drawn from each column, and where the components start
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Use each alignment's consensus columns, not those of its first row
    #[arg(long)]
    consensus: bool,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    counting: CountingOptions,
}

pub(super) fn run(args: Args) -> Result<()> {
    let counting = &args.counting;
    let recipe = counting.resolve(Recipe::psiblast())?;
    if let Some(output) = &args.output {
        refuse_overwriting(output, args.alignments.iter().chain(&counting.subfamilies))?;
    }
    let mut output = Output::create(args.output.as_deref())?;
    args.threads.start()?;

    let training = read_columns(&args, &recipe)?;
    let fit = Fit {
        components: args.components.into(),
        iterations: args.iterations.into(),
    };
    let (columns, needed) = (training.len(), COLUMNS_PER_COMPONENT * fit.components);
    if columns < needed {
        return Err(Error::input(format!(
            "the alignments have {columns} columns of two or more rows, but --components {} needs {needed}",
            fit.components
        )));
    }
    let (mixture, cost) = training.fit(fit);
    let summary = format!("{columns} columns, {:.4} bits per residue", cost.0);
    output.with(|out| {
        writeln!(
            out,
            "# psifer mixture --seed {} --iterations {}: {summary}.",
            args.seed, fit.iterations
        )?;
        mixture.write(out)
    })?;
    log::info!("fitted {} components to {summary}", fit.components);
    output.finish()
}

fn read_columns(args: &Args, recipe: &Recipe) -> Result<TrainingSet> {
    let master = if args.consensus {
        Master::Consensus
    } else {
        Master::First
    };
    let (mut training, matrix) = (TrainingSet::new(args.seed), Matrix::blosum62());
    let progress = Progress::start("files", Some(args.alignments.len() as u64));
    for path in &args.alignments {
        for msa in alignment::read_all(Text::open(path)?, &master)? {
            training.add_alignment(&msa, &matrix, recipe);
        }
        progress.advance(1);
    }
    Ok(training)
}
