//! `psifer profile`: build a profile from an alignment, or convert one, without a database.

use std::path::{Path, PathBuf};

use super::Threads;
use super::row_filter::RowFilterArgs;
use crate::choice::Choice;
use crate::files::{Output, Text, refuse_overwriting, warn};
use crate::formats::alignment::Master;
use crate::formats::checkpoint::EXTENSION as CHECKPOINT_EXTENSION;
use crate::formats::export::{self, Export, FileFormat};
use crate::formats::load::Start;
use crate::msa::Msa;
use crate::profile::{FrequencyProfile, Recipe, Subfamilies, Weights};
use crate::search::CheckpointData;
use crate::sequence::id_of;
use crate::settings::{Options, ProfileOptions, SearchSettings};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  psifer profile family.sto --consensus -o family.ckpt -o family.pssm
  psifer profile run/P68871.ckpt -o logo.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// An alignment (FASTA, A2M, A3M, Stockholm, Clustal, PHYLIP, NEXUS), a checkpoint, a PSSM,
    /// or a profile of HMMER or HH-suite
    #[arg(value_name = "FILE")]
    input: PathBuf,

    /// A file to write, of the kind that its extension names: ckpt, pssm, asn, mtx, chk, npy,
    /// a3m, sto, afa, columns.csv, mutations.csv, or svg for the logo.
    /// May be repeated [default: an ASCII PSSM on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,

    /// The row whose residues become the positions: its number from 1, or its id [default: 1]
    #[arg(long, value_name = "ROW")]
    master: Option<Master>,

    /// Take the positions from the alignment's consensus
    #[arg(long, conflicts_with = "master")]
    consensus: bool,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    settings: ProfileOptions,

    #[command(flatten)]
    rows: RowFilterArgs,
}

/// What one output holds.
#[derive(Clone, Copy)]
enum Content {
    Checkpoint,
    Export(FileFormat),
}

pub(super) fn run(args: Args) -> Result<()> {
    let options = Options {
        profile: args.settings.clone(),
        ..Options::default()
    };
    let mut outputs = Vec::new();
    for path in &args.output {
        let content = Content::of(path)?;
        refuse_overwriting(path, options.files().chain([args.input.as_path()]))?;
        outputs.push((content, Output::create(Some(path))?));
    }
    if outputs.is_empty() {
        outputs.push((Content::Export(FileFormat::Pssm), Output::create(None)?));
    }
    let kinds = args.output.iter().filter_map(|it| FileFormat::of_path(it));
    let filter = args.rows.filter(&Vec::from_iter(kinds))?;
    args.threads.start()?;

    let (checkpoint, msa) = make(&args, &options)?;
    let export = Export {
        msa: msa.as_ref(),
        filter,
        ..Export::of_profile(&checkpoint.state.profile, &checkpoint.settings.scoring)
    };
    for (content, output) in &mut outputs {
        match *content {
            Content::Checkpoint => output.with(|out| checkpoint.write(out))?,
            Content::Export(kind) if kind.needs_alignment() && msa.is_none() => {
                return Err(not_an_alignment(
                    &args,
                    &format!("a .{} file", kind.extension()),
                ));
            }
            Content::Export(kind) => output.with(|out| export::write(kind, &export, out))?,
        }
    }
    outputs
        .into_iter()
        .try_for_each(|(_, output)| output.finish())
}

/// The profile, and its alignment if the input is one.
fn make(args: &Args, options: &Options) -> Result<(CheckpointData, Option<Msa>)> {
    let mut settings = options.resolve(None)?;

    let master = args
        .master
        .clone()
        .or(args.consensus.then_some(Master::Consensus));
    let text = Text::open(&args.input)?;
    let start = Start::read(
        text,
        master.clone().unwrap_or_default(),
        &settings.scoring.matrix,
    )?;
    if let Start::Alignment(msa) = start {
        warn_of_unused_labels(&settings.recipe, &msa);
        let profile = FrequencyProfile::build(&msa, &settings.scoring.matrix, &settings.recipe);
        return Ok((CheckpointData::of_profile(profile, settings), Some(msa)));
    }
    if master.is_some() || settings.recipe != settings.method.default_recipe() {
        return Err(not_an_alignment(
            args,
            "choosing a master or a way of building the profile",
        ));
    }
    if let Start::Checkpoint(recorded) = &start {
        let scoring = options.resolve(Some(&recorded.settings.scoring))?.scoring;
        settings = SearchSettings {
            scoring,
            ..recorded.settings.clone()
        };
    }
    let profile = start.into_profile(&settings.scoring.matrix, &settings.recipe);
    Ok((CheckpointData::of_profile(profile, settings), None))
}

fn not_an_alignment(args: &Args, request: &str) -> Error {
    Error::usage(format!(
        "this is a finished profile, but {request} needs an alignment"
    ))
    .in_file(&args.input)
}

fn warn_of_unused_labels(recipe: &Recipe, msa: &Msa) {
    if let Weights::Psic(Subfamilies::Given(labels)) = &recipe.weights
        && !msa
            .rows
            .iter()
            .any(|row| labels.contains_key(id_of(&row.title)))
    {
        warn("no id in --subfamilies is that of a row, so all rows form one subfamily");
    }
}

impl Content {
    fn of(path: &Path) -> Result<Self> {
        if path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case(CHECKPOINT_EXTENSION))
        {
            return Ok(Self::Checkpoint);
        }
        let kind = FileFormat::of_path(path);
        if kind.is_some_and(FileFormat::needs_search) {
            let cause =
                "this file shows the hits of a search; write it with `psifer search --write`";
            return Err(Error::usage(cause).in_file(path));
        }
        kind.map(Self::Export).ok_or_else(|| {
            let kinds = FileFormat::VARIANTS
                .iter()
                .map(|it| it.value)
                .filter(|kind| !kind.needs_search());
            let kinds = kinds.map(|kind| kind.extension());
            let known = Vec::from_iter([CHECKPOINT_EXTENSION].into_iter().chain(kinds)).join(", ");
            Error::usage(format!(
                "the extension must say what to write: one of {known}"
            ))
            .in_file(path)
        })
    }
}
