//! The flags of `psifer search`.

use std::collections::BTreeSet;
use std::num::NonZero;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::builder::ArgPredicate;

use super::kind::Kind;
use super::shard::Shard;
use crate::choice::parser;
use crate::cli::Threads;
use crate::cli::row_filter::{RowFilterArgs, SHAPING};
use crate::cli::taxonomy::TaxonomyArgs;
use crate::complex::Pairing;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::files::read_ids;
use crate::formats::export::FileFormat;
use crate::formats::predictors::Predictor;
use crate::formats::report::Format;
use crate::msa::filter::RowFilter;
use crate::sequence::parse_range;
use crate::settings::{
    AlignmentRows, Options, Plan, Reporting, RoundLimit, Steering, refuse_for_library,
};
use crate::units::EValue;

const USAGE: &str = "\
psifer search [OPTIONS] <-q FASTA|--profile FILE...|--update RUN> -d <DB>";

/// The flags that `-h` lists, in its order. It must fit a screen of 24 lines and 80 columns.
const COMMON: [&str; 8] = [
    "query", "database", "output", "format", "evalue", "rounds", "out_dir", "write",
];

const EXAMPLE: &str = "\
Example: three rounds, a table of hits, and a PSSM and a web page in run/
  psifer search -q query.fa -d sprot.psdb --out-dir run --write pssm,html";

const EXAMPLES: &str = "\
Examples:
  Three rounds, with the last round's hits as a table:
    psifer search -q query.fa -d sprot.psdb
  A PSSM and an alignment for each query:
    psifer search -q queries.fa -d sprot.psdb --out-dir run --write pssm,a3m -o hits.tsv
  Two more rounds, without some hits:
    psifer search -q queries.fa -d sprot.psdb --out-dir run --resume --rounds 5 --exclude-ids ids
  What is new for those queries in the next release:
    psifer search --update run -d sprot-next.psdb --out-dir run-next
  A row for each domain of a family, for a tree:
    psifer search --profile fn3.hmm -d sprot.psdb --out-dir run --write afa --rows domains
  The input of Boltz, for each protein or complex (CHAIN:CHAIN):
    psifer search -q complexes.fa -d sprot.psdb --out-dir run --write boltz -o hits.tsv
  Fold recognition with the profiles of a run, in a library from makedb --profiles:
    psifer search --profile run/*.ckpt -d pdb70.psdb
  From a sequence to the fold of each of its domains:
    psifer search -q query.fa -d sprot.psdb --library pdb70.psdb --format domains
  The Pfam families of a whole proteome:
    psifer search -q proteome.fa -d pfam.psdb --format gff3 -o families.gff3";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLE, after_long_help = EXAMPLES)]
#[command(next_help_heading = "Input", mut_args = place_in_help)]
#[command(group = clap::ArgGroup::new("start").required(true))]
pub(in crate::cli) struct Args {
    /// The proteins whose relatives you want
    ///
    /// The file may be compressed, and - is standard input. A colon parts the chains of a complex.
    #[arg(short, long, value_name = "FASTA", group = "start")]
    pub(super) query: Option<PathBuf>,

    /// Start from checkpoints (psifer's or NCBI's), PSSMs, alignments, or profiles of HMMER or HH-suite
    #[arg(long, value_name = "FILE", num_args = 1.., group = "start")]
    pub(super) profile: Vec<PathBuf>,

    /// Search only these positions of each query; reports still count from its start
    #[arg(long, value_name = "START-END", value_parser = parse_range)]
    pub(super) range: Option<Range<usize>>,

    /// Repeat a finished run in a new release of the database, and mark the hits that are new
    ///
    /// RUN is its --out-dir, or checkpoints from there. Each query keeps its settings, its id lists
    /// and its number of rounds.
    #[arg(long, value_name = "RUN", num_args = 1.., group = "start")]
    #[arg(conflicts_with_all = setting_flags(), conflicts_with_all = ["range", "library"])]
    pub(super) update: Vec<PathBuf>,

    /// A FASTA file, a BLAST database or a .psdb file
    ///
    /// `psifer makedb` makes a .psdb file, of sequences or of profiles. If it has made DB.psdb from
    /// the FASTA file DB, and DB has not changed since, then DB.psdb is searched.
    #[arg(short, long, value_name = "DB")]
    pub(super) database: PathBuf,

    /// After the rounds on DB, search this library of profiles and report its hits instead
    #[arg(long, value_name = "LIBRARY", conflicts_with = "all_rounds")]
    pub(super) library: Option<PathBuf>,

    /// Split the queries into N parts with equal numbers of residues, and search only part I
    #[arg(long, value_name = "I/N")]
    pub(super) shard: Option<Shard>,

    #[command(flatten)]
    pub(super) taxonomy: TaxonomyArgs,

    #[command(flatten)]
    pub(super) report: ReportArgs,

    #[command(flatten)]
    pub(super) iteration: IterationArgs,

    #[command(flatten)]
    filter: RowFilterArgs,

    /// Give the alignment and the fasta file these rows [default: the sample that built the profile]
    #[arg(long, value_name = "WHICH", value_parser = parser::<AlignmentRows>(), help_heading = SHAPING)]
    rows: Option<AlignmentRows>,

    #[command(flatten)]
    pub(super) settings: Options,

    #[command(flatten, next_help_heading = "Resources")]
    pub(super) threads: Threads,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Report")]
pub(super) struct ReportArgs {
    /// Write the report here [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// table, csv, pairwise, xml, ...
    #[arg(long, default_value = "table", long_help = Format::HELP)]
    #[arg(default_value_if("update", ArgPredicate::IsPresent, "table std new"))]
    pub format: Format,

    /// Start a table or csv report with a row of column names; with --shard, only part 1 does
    #[arg(long)]
    header: bool,

    /// Report hits up to this E-value [default: 10]
    ///
    /// For the formats domains and gff3 the default is 0.001.
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    evalue: Option<EValue>,

    /// Report at most this many database sequences for each query
    #[arg(long, value_name = "N", default_value = "500")]
    max_hits: NonZero<usize>,

    /// Report every round, not only the last
    #[arg(long)]
    pub all_rounds: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Rounds and checkpoints")]
pub(super) struct IterationArgs {
    /// Stop after this many rounds [default: 3]
    ///
    /// With 0, the search goes on until a round includes nothing new. A library of profiles is
    /// searched for one round.
    #[arg(long, value_name = "N")]
    rounds: Option<u32>,

    /// Save each query's checkpoint as DIR/ID.ckpt
    #[arg(long, value_name = "DIR")]
    pub out_dir: Option<PathBuf>,

    /// Also write DIR/ID.KIND
    #[arg(
        long,
        value_name = "KIND,...",
        value_delimiter = ',',
        value_parser = Kind::parser(),
        requires = "out_dir"
    )]
    write: Vec<Kind>,

    /// Which species pair the chains of a complex, for colabfold, boltz and af3 [default: greedy]
    #[arg(long, value_name = "HOW", value_parser = parser::<Pairing>())]
    pub pairing: Option<Pairing>,

    /// Continue from the checkpoints in --out-dir
    #[arg(long, requires = "out_dir")]
    pub resume: bool,

    /// Put these sequences into the profile at any E-value; the file has one id on each line
    #[arg(long, value_name = "FILE")]
    pub include_ids: Option<PathBuf>,

    /// Keep these sequences out of the profile; the file has one id on each line
    #[arg(long, value_name = "FILE")]
    pub exclude_ids: Option<PathBuf>,
}

impl IterationArgs {
    /// What `--write` asks for each chain.
    pub(super) fn formats(&self) -> BTreeSet<FileFormat> {
        let format = |kind: &Kind| match *kind {
            Kind::Chain(format) => Some(format),
            Kind::Complex(_) => None,
        };
        self.write.iter().filter_map(format).collect()
    }

    /// What `--write` asks for each record.
    pub(super) fn predictors(&self) -> BTreeSet<Predictor> {
        let predictor = |kind: &Kind| match *kind {
            Kind::Chain(_) => None,
            Kind::Complex(predictor) => Some(predictor),
        };
        self.write.iter().filter_map(predictor).collect()
    }
}

/// The flags of all settings, which an update takes from its checkpoints.
fn setting_flags() -> Vec<clap::Id> {
    let command = <Options as clap::Args>::augment_args(clap::Command::new("settings"));
    Vec::from_iter(command.get_arguments().map(|flag| flag.get_id().clone()))
}

/// Puts the common flags first in the help, and leaves the others to `--help`.
fn place_in_help(flag: clap::Arg) -> clap::Arg {
    if let Some(place) = COMMON.iter().position(|id| flag.get_id() == id) {
        return flag.help_heading(None).display_order(place);
    }
    // The manual page prints only the long help of a flag that `-h` hides.
    let help = flag.get_long_help().or(flag.get_help()).cloned();
    flag.long_help(help.unwrap_or_default())
        .hide_short_help(true)
}

impl Args {
    /// The plan for the rounds on `--database`.
    pub(super) fn plan(&self, database: &Database) -> Plan {
        Plan {
            rounds: RoundLimit::or_usual(self.iteration.rounds, database),
            reporting: Reporting {
                rows: self.rows,
                family: !self.iteration.predictors().is_empty(),
                ..Reporting::new(self.report.evalue, self.report.max_hits.get())
            },
            report_every_round: self.report.all_rounds,
            final_profile: self.iteration.out_dir.is_some() || self.library.is_some(),
            advises_index: true,
        }
    }

    /// Refuses the flags that make no sense where `--database` is a library.
    pub(super) fn check_for_library(&self) -> Result<()> {
        if self.library.is_some() {
            let cause = "with --library, -d names the sequences that the profile is built from";
            return Err(Error::usage(cause).in_file(&self.database));
        }
        let iteration = &self.iteration;
        self.settings.check_for_library(self.query.is_some())?;
        refuse_for_library([
            ("--all-rounds", self.report.all_rounds),
            ("--include-ids", iteration.include_ids.is_some()),
            ("--exclude-ids", iteration.exclude_ids.is_some()),
            ("--rows", self.rows.is_some()),
        ])?;
        for predictor in iteration.predictors() {
            refuse_for_library([(format!("--write {}", predictor.name()).as_str(), true)])?;
        }
        (iteration.formats().iter()).try_for_each(|format| format.check_for_library())
    }

    /// What thins the files. It, `--rows` and `--pairing` are refused unless some file would show them.
    pub(super) fn filter(&self) -> Result<RowFilter> {
        let mut kinds = Vec::from_iter(self.iteration.formats());
        let has_predictors = !self.iteration.predictors().is_empty();
        if self.iteration.pairing.is_some() && !has_predictors {
            let cause = "--pairing needs --write colabfold, boltz or af3";
            return Err(Error::usage(cause));
        }
        // With a library, the fasta file has the library's hits.
        let shows_rows =
            |it: &FileFormat| it.shows_rows() && !(it.needs_search() && self.library.is_some());
        if self.rows.is_some() && !kinds.iter().any(shows_rows) {
            let cause = match has_predictors {
                true => "--rows has no effect on a predictor's files, which draw on all hits",
                false if self.library.is_some() => {
                    "--rows shapes an alignment or the sequences of its hits, and this run writes neither: \
                     with --library, the fasta file has the library's hits"
                }
                false => {
                    "--rows shapes an alignment or the sequences of its hits, and this run writes neither"
                }
            };
            return Err(Error::usage(cause));
        }
        // A predictor's files show every filter, as an a3m file does.
        kinds.extend(has_predictors.then_some(FileFormat::A3m));
        self.filter.filter(&kinds)
    }

    /// The row that opens the report. The reports of shards are joined, so only the first has it.
    pub(super) fn header(&self) -> Result<Option<String>> {
        if !self.report.header {
            return Ok(None);
        }
        let header = (self.report.format.header())
            .ok_or_else(|| Error::usage("--header needs --format table or csv"))?;
        Ok(self.shard.is_none_or(Shard::is_first).then_some(header))
    }

    pub(super) fn id_lists(&self) -> Result<Steering> {
        let read = |path: &Option<PathBuf>| path.as_deref().map(read_ids).transpose();
        let steering = Steering {
            include: read(&self.iteration.include_ids)?,
            exclude: read(&self.iteration.exclude_ids)?,
        };
        steering.check().map(|()| steering)
    }

    /// The inputs that these flags name, besides those of the settings.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let lists = [&self.iteration.include_ids, &self.iteration.exclude_ids];
        (self.query.iter().chain(&self.profile).chain(&self.update))
            .chain([&self.database])
            .chain(&self.library)
            .chain(lists.into_iter().flatten())
            .map(PathBuf::as_path)
    }
}
