//! `psifer psiblast`: the flags of BLAST+.

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use clap::ArgAction::Set;
use clap::{ArgGroup, CommandFactory, Parser, value_parser};

use super::flags::{Args, NO_EFFECT, parse, print_help, unsupported};
use super::job::Job;
use super::options::NcbiOptions;
use super::order::{HitOrder, HspOrder, Order};
use super::queries::Queries;
use super::saving::{File, Saving};
use super::targets::{List, Targets};
use crate::db::Sense;
use crate::error::{Error, Result};
use crate::files::{Output, warn};
use crate::formats::pssm::ascii::Cells;
use crate::formats::report::{self, Dialect, Format, Limits};

/// Pipelines compare the first line. The second says which program this really is.
const VERSION: &str = concat!(
    "psiblast: 2.12.0+\n Package: psifer ",
    env!("CARGO_PKG_VERSION"),
    ", a stand-in for NCBI's psiblast 2.12.0"
);

/// psifer's stand-in for NCBI's psiblast 2.12. Flags that are not listed are refused.
#[derive(Parser)]
#[command(
    name = "psiblast",
    no_binary_name = true,
    disable_help_flag = true,
    override_usage = "psiblast [-query FILE | -in_pssm FILE | -in_msa FILE] (-db NAME | -subject FILE) [FLAGS]",
    max_term_width = 100,
    group = ArgGroup::new("start").args(["query", "in_pssm", "in_msa"]),
    group = ArgGroup::new("targets").args(["db", "subject"]).required(true),
    group = ArgGroup::new("saved").args(["out_pssm", "out_ascii_pssm"]).multiple(true),
)]
struct Flags {
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    lists: ListFlags,
    #[command(flatten)]
    search: NcbiOptions,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    _heuristics: Heuristics,
}

#[derive(clap::Args)]
#[command(rename_all = "verbatim", next_help_heading = "Input")]
struct InputFlags {
    /// Queries in FASTA [default: standard input]
    #[arg(long, value_name = "FILE")]
    query: Option<PathBuf>,
    /// The part of each query to search, counted from 1
    #[arg(long, value_name = "START-STOP", value_parser = location, conflicts_with_all = ["in_pssm", "in_msa"])]
    query_loc: Option<Range<usize>>,
    /// Start from a checkpoint or an ASCII PSSM
    #[arg(long, value_name = "FILE")]
    in_pssm: Option<PathBuf>,
    /// Start from an alignment
    #[arg(long, value_name = "FILE")]
    in_msa: Option<PathBuf>,
    /// The alignment's row that is the query [default: 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), conflicts_with_all = ["query", "in_pssm"], requires = "in_msa")]
    msa_master_idx: Option<u32>,
    /// Leave the first row's residues out of the PSSM
    #[arg(long, conflicts_with_all = ["query", "in_pssm", "msa_master_idx"], requires = "in_msa")]
    ignore_msa_master: bool,
    /// A BLAST database, here or in $BLASTDB; or a .psdb or FASTA file
    #[arg(long, value_name = "NAME")]
    db: Option<PathBuf>,
    /// Search these sequences, in place of a database
    #[arg(long, value_name = "FILE")]
    subject: Option<PathBuf>,
    /// The part of each subject to search, counted from 1
    #[arg(long, value_name = "START-STOP", value_parser = location, conflicts_with = "db")]
    subject_loc: Option<Range<usize>>,
    /// Read the first word of each query's and subject's header as NCBI's ids
    #[arg(long)]
    parse_deflines: bool,
}

#[derive(clap::Args)]
#[command(rename_all = "verbatim", next_help_heading = "Part of the database")]
#[group(multiple = false, conflicts_with = "subject")]
struct ListFlags {
    /// Search only the sequences with these ids: one to a line, or from blastdb_aliastool
    #[arg(long, value_name = "FILE")]
    seqidlist: Option<PathBuf>,
    /// Search all but those
    #[arg(long, value_name = "FILE")]
    negative_seqidlist: Option<PathBuf>,
    /// Search only the sequences with these GIs: one to a line, or from blastdb_aliastool
    #[arg(long, value_name = "FILE")]
    gilist: Option<PathBuf>,
    /// Search the sequences that have other GIs
    #[arg(long, value_name = "FILE")]
    negative_gilist: Option<PathBuf>,
    /// Search only these taxa, without their descendants
    #[arg(long, value_name = "TAXID,...", value_delimiter = ',', value_parser = taxid, action = Set)]
    taxids: Option<Vec<u64>>,
    /// Search all but those
    #[arg(long, value_name = "TAXID,...", value_delimiter = ',', value_parser = taxid, action = Set)]
    negative_taxids: Option<Vec<u64>>,
    /// Search only these taxa, one to a line
    #[arg(long, value_name = "FILE")]
    taxidlist: Option<PathBuf>,
    /// Search all but those
    #[arg(long, value_name = "FILE")]
    negative_taxidlist: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(rename_all = "verbatim", next_help_heading = "Output")]
struct OutputFlags {
    /// The report [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// 0 pairwise, 1 to 4 query-anchored, 5 XML, 6 table, 7 table with comments, 10 CSV, 15 JSON.
    /// Tables take columns, as in "6 qseqid sseqid btop"
    #[arg(long, value_name = "FORMAT", default_value = "0")]
    outfmt: Format,
    /// Targets to report [default: 500]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), conflicts_with_all = ["num_descriptions", "num_alignments"])]
    max_target_seqs: Option<u32>,
    /// Targets in the summary of formats 0 to 4 [default: 500]
    #[arg(long, value_name = "N")]
    num_descriptions: Option<u32>,
    /// Targets whose alignments are shown [default: 250 in formats 0 to 4]
    #[arg(long, value_name = "N")]
    num_alignments: Option<u32>,
    /// Alignments to report for each target [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    max_hsps: Option<u32>,
    /// Columns in a line of an alignment
    #[arg(long, value_name = "N", default_value = "60", value_parser = value_parser!(u32).range(1..))]
    line_length: u32,
    /// Name targets by their GIs in formats 0 to 4
    #[arg(long)]
    show_gis: bool,
    /// Sort the targets of formats 0 to 4: 0 by E-value, 1 score, 2 total score, 3 identity, 4 coverage
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..=4))]
    sorthits: Option<u8>,
    /// Sort a target's alignments in format 0: 0 by E-value, 1 score, 2 query start, 3 identity, 4 target start
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..=4))]
    sorthsps: Option<u8>,
    /// Save the PSSM that the last round searched with, as an ASN.1 checkpoint
    #[arg(long, value_name = "FILE")]
    out_pssm: Option<PathBuf>,
    /// Save that PSSM as a table
    #[arg(long, value_name = "FILE")]
    out_ascii_pssm: Option<PathBuf>,
    /// Save the PSSM built from the last round's hits
    #[arg(long, requires = "saved")]
    save_pssm_after_last_round: bool,
    /// Save every PSSM, as FILE.1, FILE.2, ...
    #[arg(long, requires = "saved")]
    save_each_pssm: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = NO_EFFECT)]
struct Heuristics {
    #[arg(long = "word_size", value_name = "N")]
    _word_size: Option<u32>,
    #[arg(long = "threshold", value_name = "SCORE")]
    _threshold: Option<f64>,
    #[arg(long = "window_size", value_name = "N")]
    _window_size: Option<u32>,
    #[arg(long = "xdrop_ungap", value_name = "BITS")]
    _xdrop_ungap: Option<f64>,
    #[arg(long = "xdrop_gap", value_name = "BITS")]
    _xdrop_gap: Option<f64>,
    #[arg(long = "gap_trigger", value_name = "BITS")]
    _gap_trigger: Option<f64>,
    #[arg(long = "use_sw_tback")]
    _use_sw_tback: bool,
}

/// The job that a command line asks for. There is none if it asks for help, which is then printed.
pub(crate) fn job(Args { words }: Args) -> Result<Option<Job>> {
    let has = |flags: &[&str]| {
        words
            .iter()
            .any(|word| flags.iter().any(|flag| word == flag))
    };
    if has(&["-h", "-help", "--help"]) {
        print_help::<Flags>().map(|()| None)
    } else if has(&["-version", "-version-full", "--version"]) {
        Output::print(|out| writeln!(out, "{VERSION}")).map(|()| None)
    } else {
        parse::<Flags>(double_dashed(words)?)?.into_job().map(Some)
    }
}

/// Respells `-flag value` as `--flag=value`, so that clap can parse it.
fn double_dashed(words: Vec<OsString>) -> Result<Vec<OsString>> {
    let command = Flags::command();
    let mut words = words.into_iter();
    let mut respelled = Vec::new();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let (flag, value) = text
            .split_once('=')
            .map_or((&*text, None), |(flag, value)| (flag, Some(value)));
        let Some(name) = flag.strip_prefix('-') else {
            return Err(Error::usage(format!("`{text}` follows no flag")));
        };
        let known = command
            .get_arguments()
            .find(|argument| argument.get_long() == Some(name));
        let argument = known.ok_or_else(|| unsupported(flag, "psiblast"))?;
        let mut option = OsString::from("-");
        option.push(&word);
        if value.is_none() && argument.get_action().takes_values() {
            option.push("=");
            option.push(
                words
                    .next()
                    .ok_or_else(|| Error::usage(format!("{flag} needs a value")))?,
            );
        }
        respelled.push(option);
    }
    Ok(respelled)
}

impl Flags {
    fn into_job(self) -> Result<Job> {
        let Self {
            input,
            lists,
            search,
            output,
            ..
        } = self;
        let queries = match (input.in_pssm, input.in_msa) {
            (Some(path), _) => Queries::Pssm { path, query: None },
            (_, Some(path)) => Queries::Alignment {
                path,
                master: input.msa_master_idx.unwrap_or(1) as usize,
                ignore_master: input.ignore_msa_master,
            },
            _ => Queries::Fasta {
                path: input.query.unwrap_or("-".into()),
                location: input.query_loc,
            },
        };
        let origin = match (&input.subject, input.parse_deflines) {
            (None, _) => report::Targets::Database,
            (Some(_), false) => report::Targets::Subjects,
            (Some(_), true) => report::Targets::ParsedSubjects,
        };
        let targets = match input.subject {
            Some(path) => Targets::Subjects {
                path,
                location: input.subject_loc,
            },
            None => Targets::Database {
                name: input.db.unwrap_or_default(),
                list: lists.into_list(),
            },
        };
        let (limits, order) = (output.limits()?, output.order());
        let checkpoint = File::Asn {
            evidence: output.out_ascii_pssm.is_some(),
        };
        let files = [
            (checkpoint, output.out_pssm),
            (File::Ascii(Cells::Spaced), output.out_ascii_pssm),
        ];
        Ok(Job {
            queries,
            parses_ids: input.parse_deflines,
            targets,
            options: search,
            out: output.out,
            format: output.outfmt,
            dialect: Dialect::Psiblast(origin),
            limits,
            max_hsps: output.max_hsps.map_or(usize::MAX, |hsps| hsps as usize),
            order,
            shows_gis: output.show_gis,
            saving: Saving {
                each: output.save_each_pssm,
                after_last_round: output.save_pssm_after_last_round,
                ..Saving::to(files, "add -save_pssm_after_last_round")
            },
        })
    }
}

impl ListFlags {
    fn into_list(self) -> Option<(List, Sense)> {
        fn either<T>(
            only: Option<T>,
            except: Option<T>,
            list: fn(T) -> List,
        ) -> Option<(List, Sense)> {
            let only = only.map(|it| (list(it), Sense::Only));
            only.or(except.map(|it| (list(it), Sense::Except)))
        }
        either(self.seqidlist, self.negative_seqidlist, List::IdFile)
            .or(either(self.gilist, self.negative_gilist, List::GiFile))
            .or(either(self.taxids, self.negative_taxids, List::Taxids))
            .or(either(
                self.taxidlist,
                self.negative_taxidlist,
                List::TaxidFile,
            ))
    }
}

impl OutputFlags {
    fn order(&self) -> Order {
        let (mut hits, mut hsps) = (self.sorthits, self.sorthsps);
        if !matches!(self.outfmt, Format::Text(_)) && hits.take().is_some() {
            warn("-sorthits is ignored above -outfmt 4");
        }
        if self.outfmt != Format::PAIRWISE && hsps.take().is_some() {
            warn("-sorthsps is ignored above -outfmt 0");
        }
        Order {
            hits: match hits {
                Some(1) => Some(HitOrder::Bits),
                Some(2) => Some(HitOrder::TotalBits),
                Some(3) => Some(HitOrder::Identity),
                Some(4) => Some(HitOrder::Coverage),
                _ => None,
            },
            hsps: match hsps {
                Some(1) => Some(HspOrder::Score),
                Some(2) => Some(HspOrder::QueryStart),
                Some(3) => Some(HspOrder::Identity),
                Some(4) => Some(HspOrder::TargetStart),
                _ => None,
            },
        }
    }

    fn limits(&self) -> Result<Limits> {
        let alignments = self.max_target_seqs.or(self.num_alignments);
        let (descriptions, alignments) = if matches!(self.outfmt, Format::Text(_)) {
            let descriptions = self.max_target_seqs.or(self.num_descriptions);
            (descriptions.unwrap_or(500), alignments.unwrap_or(250))
        } else {
            if self.num_descriptions.is_some() {
                warn("-num_descriptions is ignored above -outfmt 4; use -max_target_seqs");
            }
            (0, alignments.unwrap_or(500))
        };
        if descriptions.max(alignments) == 0 {
            return Err(Error::usage(
                "no hits would be reported; raise -num_alignments",
            ));
        }
        Ok(Limits {
            descriptions: descriptions as usize,
            alignments: alignments as usize,
            line_length: self.line_length as usize,
        })
    }
}

fn location(text: &str) -> Result<Range<usize>, &'static str> {
    let parse = |(start, stop): (&str, &str)| {
        let stop = if stop.is_empty() {
            usize::MAX
        } else {
            stop.parse().ok()?
        };
        Some(start.parse::<usize>().ok()?.checked_sub(1)?..stop)
    };
    let range = text
        .split_once('-')
        .and_then(parse)
        .filter(|range| !range.is_empty());
    range.ok_or("expected START-STOP, with 1 <= START <= STOP")
}

fn taxid(text: &str) -> Result<u64, &'static str> {
    text.trim()
        .parse()
        .or(Err("expected whole numbers between commas"))
}
