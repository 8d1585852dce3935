//! `psifer blastpgp`: the one-letter flags of the BLAST that came before BLAST+.

use std::path::PathBuf;

use clap::ArgAction::Set;
use clap::builder::BoolishValueParser;
use clap::{CommandFactory, Parser, value_parser};

use super::flags::{Args, NO_EFFECT, parse, print_help, unsupported};
use super::job::Job;
use super::options::NcbiOptions;
use super::order::Order;
use super::queries::Queries;
use super::saving::{File, Saving};
use super::targets::Targets;
use super::values;
use crate::error::Result;
use crate::files::warn;
use crate::formats::pssm::ascii::Cells;
use crate::formats::report::{Dialect, Format, Limits};
use crate::matrix::Matrix;
use crate::stats::CompositionMode;
use crate::units::{Bits, EValue};

/// psifer's stand-in for NCBI's blastpgp 2.2.26. Flags that are not listed are refused.
#[derive(Parser)]
#[command(
    name = "blastpgp",
    no_binary_name = true,
    disable_help_flag = true,
    args_override_self = true,
    max_term_width = 100
)]
struct Flags {
    /// Queries in FASTA [default: standard input]
    #[arg(short = 'i', value_name = "FILE")]
    query: Option<PathBuf>,
    /// A BLAST database, here or in $BLASTDB; or a .psdb or FASTA file
    #[arg(short = 'd', value_name = "NAME", default_value = "nr")]
    database: PathBuf,
    /// Start from this checkpoint of the query
    #[arg(short = 'R', value_name = "FILE", conflicts_with = "alignment")]
    restart: Option<PathBuf>,
    /// What -R holds: 0 a binary checkpoint, 1 ASN.1 text. Its content tells anyway
    #[arg(short = 'q', value_name = "0|1", default_value = "0", value_parser = is_asn, action = Set)]
    _reads_asn: bool,
    /// Read the first word of each query's header as NCBI's ids
    #[arg(short = 'J', value_name = "T|F", default_value = "F", value_parser = BoolishValueParser::new(), hide_possible_values = true, action = Set)]
    parses_ids: bool,
    /// The file of a pattern search, which is not supported. Scripts pass 0 for none
    #[arg(short = 'k', value_name = "0", value_parser = no_pattern)]
    _pattern: Option<()>,
    /// Start from this alignment, which holds the query
    #[arg(short = 'B', value_name = "FILE")]
    alignment: Option<PathBuf>,
    /// Rounds; 0 runs to convergence
    #[arg(short = 'j', value_name = "N", default_value = "1")]
    rounds: u32,
    /// The largest E-value to report
    #[arg(short = 'e', value_name = "E", default_value = "10", value_parser = values::evalue)]
    evalue: EValue,
    /// Hits below this E-value enter the PSSM
    #[arg(short = 'h', value_name = "E", default_value = "0.002", value_parser = values::inclusion)]
    inclusion: EValue,
    /// A fixed number of pseudocounts; 0 chooses one for each column
    #[arg(short = 'c', value_name = "N", default_value = "0")]
    pseudocount: u32,
    /// The substitution matrix
    #[arg(short = 'M', value_name = "NAME", default_value = "BLOSUM62", value_parser = values::matrix)]
    matrix: Matrix,
    /// The cost of opening a gap [default: by matrix]
    #[arg(short = 'G', value_name = "N")]
    gap_open: Option<i32>,
    /// The cost of each position of a gap [default: by matrix]
    #[arg(short = 'E', value_name = "N")]
    gap_extend: Option<i32>,
    /// Composition: 0 ignores it, 1 rescales scores, 2 adjusts the matrix where that suits, 3 always
    #[arg(short = 't', value_name = "MODE", default_value = "2", value_parser = values::composition)]
    composition: CompositionMode,
    /// Mask the query's low-complexity regions
    #[arg(short = 'F', value_name = "T|F", default_value = "F", value_parser = filter, action = Set)]
    mask_query: bool,
    /// The database length that E-values assume; 0 for the real one
    #[arg(short = 'z', value_name = "N", default_value = "0", value_parser = values::size)]
    database_size: u64,
    /// The search space that E-values assume; 0 for the real one
    #[arg(short = 'Y', value_name = "N", default_value = "0", value_parser = values::size)]
    search_space: u64,
    /// How far below its best score an alignment may fall and still go on [default: 25]
    #[arg(short = 'Z', value_name = "BITS", value_parser = values::x_drop)]
    x_drop: Option<Bits>,
    /// Worker threads
    #[arg(short = 'a', value_name = "N", default_value = "1", value_parser = value_parser!(u16).range(1..=4096))]
    threads: u16,
    /// The report [default: standard output]
    #[arg(short = 'o', value_name = "FILE")]
    out: Option<PathBuf>,
    /// 0 pairwise, 1 to 4 query-anchored, 7 XML, 8 table, 9 table with comments
    #[arg(short = 'm', value_name = "VIEW", default_value = "0", value_parser = view)]
    format: Format,
    /// Targets in the summary
    #[arg(short = 'v', value_name = "N", default_value = "500")]
    descriptions: u32,
    /// Targets whose alignments are shown
    #[arg(short = 'b', value_name = "N", default_value = "250")]
    alignments: u32,
    /// Show the targets' GIs
    #[arg(short = 'I', value_name = "T|F", default_value = "F", value_parser = BoolishValueParser::new(), hide_possible_values = true, action = Set)]
    shows_gis: bool,
    /// What -C writes: 0 a binary checkpoint, 1 ASN.1 text
    #[arg(short = 'u', value_name = "0|1", default_value = "0", value_parser = is_asn, action = Set)]
    writes_asn: bool,
    /// Save the PSSM that the last round searched with, as a checkpoint
    #[arg(short = 'C', value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Save that PSSM as a table
    #[arg(short = 'Q', value_name = "FILE")]
    pssm: Option<PathBuf>,
    /// Hits to keep for each region of the query. All are kept, with a warning
    #[arg(short = 'K', value_name = "N", default_value = "0")]
    culling: u32,
    #[command(flatten)]
    _heuristics: Heuristics,
}

#[derive(clap::Args)]
#[command(next_help_heading = NO_EFFECT)]
struct Heuristics {
    #[arg(short = 'W', value_name = "WORD_SIZE")]
    _word_size: Option<u32>,
    #[arg(short = 'f', value_name = "THRESHOLD")]
    _threshold: Option<f64>,
    #[arg(short = 'A', value_name = "WINDOW")]
    _window: Option<u32>,
    #[arg(short = 'P', value_name = "ONE_HIT")]
    _one_hit: Option<u32>,
    #[arg(short = 'y', value_name = "UNGAPPED_DROP")]
    _ungapped_drop: Option<f64>,
    #[arg(short = 'X', value_name = "GAPPED_DROP")]
    _gapped_drop: Option<f64>,
    #[arg(short = 'N', value_name = "GAP_TRIGGER")]
    _gap_trigger: Option<f64>,
    #[arg(short = 's', value_name = "SMITH_WATERMAN")]
    _smith_waterman: Option<char>,
}

/// The job that a command line asks for. There is none if it asks for help, which is then printed.
pub(crate) fn job(Args { words }: Args) -> Result<Option<Job>> {
    if words
        .first()
        .is_none_or(|word| ["-", "-help", "--help"].iter().any(|help| word == help))
    {
        return print_help::<Flags>().map(|()| None);
    }
    let command = Flags::command();
    for word in &words {
        let letter = word
            .to_str()
            .and_then(|word| word.strip_prefix('-')?.chars().next());
        let is_known = command
            .get_arguments()
            .any(|argument| argument.get_short() == letter);
        if let Some(letter) = letter.filter(|letter| letter.is_alphabetic() && !is_known) {
            return Err(unsupported(&format!("-{letter}"), "blastpgp"));
        }
    }
    Ok(Some(parse::<Flags>(words)?.into_job()))
}

impl Flags {
    fn into_job(self) -> Job {
        if self.culling > 0 {
            warn("-K has no effect: hits are not culled by region");
        }
        let query = self
            .query
            .filter(|path| path != "stdin")
            .unwrap_or("-".into());
        let queries = match (self.restart, self.alignment) {
            (Some(path), _) => Queries::Pssm {
                path,
                query: Some(query),
            },
            (_, Some(path)) => Queries::Psi { path, query },
            _ => Queries::Fasta {
                path: query,
                location: None,
            },
        };
        let checkpoint = match self.writes_asn {
            true => File::Asn { evidence: false },
            false => File::Binary,
        };
        let files = [
            (checkpoint, self.checkpoint),
            (File::Ascii(Cells::Narrow), self.pssm),
        ];
        Job {
            queries,
            parses_ids: self.parses_ids,
            targets: Targets::Database {
                name: self.database,
                list: None,
            },
            options: NcbiOptions {
                matrix: self.matrix,
                gap_open: self.gap_open,
                gap_extend: self.gap_extend,
                composition: self.composition,
                seg: self.mask_query,
                lcase_masking: false,
                soft_masking: false,
                evalue: self.evalue,
                inclusion: self.inclusion,
                rounds: self.rounds,
                pseudocount: self.pseudocount,
                database_size: self.database_size,
                search_space: self.search_space,
                x_drop: self.x_drop,
                coverage: 0.0,
                culling_limit: 0,
                best_per_target: false,
                threads: self.threads,
            },
            out: self.out.filter(|path| path != "stdout"),
            format: self.format,
            dialect: Dialect::Blastpgp,
            limits: Limits {
                descriptions: self.descriptions as usize,
                alignments: self.alignments as usize,
                ..Limits::NONE
            },
            max_hsps: usize::MAX,
            order: Order::default(),
            shows_gis: self.shows_gis,
            saving: Saving::to(files, "raise -j to 2"),
        }
    }
}

fn view(number: &str) -> Result<Format, String> {
    match number {
        "0" | "1" | "2" | "3" | "4" => number.parse(),
        "7" => "xml".parse(),
        "8" => "table".parse(),
        "9" => "commented".parse(),
        _ => Err("this view is not supported; choose 0 to 4, 7, 8 or 9".into()),
    }
}

fn is_asn(choice: &str) -> Result<bool, &'static str> {
    match choice {
        "0" | "1" => Ok(choice == "1"),
        _ => Err("choose 0 or 1; binary ASN.1 is not supported"),
    }
}

fn no_pattern(file: &str) -> Result<(), &'static str> {
    (file == "0")
        .then_some(())
        .ok_or("pattern searches are not supported")
}

/// A leading `m` masks only while finding words, which here means not at all.
fn filter(filter: &str) -> Result<bool, &'static str> {
    match filter {
        "F" | "f" | "m S" | "mS" | "m L" | "mL" => Ok(false),
        "T" | "t" | "S" | "L" => Ok(true),
        _ if filter.strip_prefix('S').is_some_and(values::is_usual_seg) => Ok(true),
        _ => Err("this filter is not supported; choose T or F"),
    }
}
