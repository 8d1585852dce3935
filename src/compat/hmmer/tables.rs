//! The tables of `--tblout` and `--domtblout`, in HMMER's columns and widths.

use std::io::{self, Write};

use super::Results;
use crate::formats::alignment::split_title;
use crate::formats::numbers::general;
use crate::search::{Hit, Hsp};
use crate::units::{Bits, EValue};

const TARGETS_HEAD: &str = "\
#                                                               --- full sequence ---- --- best 1 domain ---- --- domain number estimation ----
# target name        accession  query name           accession    E-value  score  bias   E-value  score  bias   exp reg clu  ov env dom rep inc description of target
#------------------- ---------- -------------------- ---------- --------- ------ ----- --------- ------ -----   --- --- --- --- --- --- --- --- ---------------------";

const DOMAINS_HEAD: &str = "\
#                                                                            --- full sequence --- -------------- this domain -------------   hmm coord   ali coord   env coord
# target name        accession   tlen query name           accession   qlen   E-value  score  bias   #  of  c-Evalue  i-Evalue  score  bias  from    to  from    to  from    to  acc description of target
#------------------- ---------- ----- -------------------- ---------- ----- --------- ------ ----- --- --- --------- --------- ------ ----- ----- ----- ----- ----- ----- ----- ---- ---------------------";

/// Stands for an accession or description that there is none of.
const MISSING: &str = "-";

/// What a table has a line for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Table {
    Targets,
    Domains,
}

impl Table {
    pub(super) fn begin(self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Targets => writeln!(out, "{TARGETS_HEAD}"),
            Self::Domains => writeln!(out, "{DOMAINS_HEAD}"),
        }
    }

    pub(super) fn write(self, results: &Results, out: &mut dyn Write) -> io::Result<()> {
        let (query, _) = names(&results.query.title);
        let query = format!("{query:20} {MISSING:10}");
        for hit in results.hits {
            let (id, description) = names(&results.database.title(hit.ordinal));
            let lines = match self {
                Self::Targets => vec![target_figures(results, hit, &query)],
                Self::Domains => domain_figures(results, hit, &query),
            };
            for figures in lines {
                writeln!(out, "{id:20} {MISSING:10} {figures} {description}")?;
            }
        }
        Ok(())
    }

    /// Scripts take the last line as the sign of a whole file.
    pub(super) fn end(out: &mut dyn Write) -> io::Result<()> {
        let version = env!("CARGO_PKG_VERSION");
        writeln!(out, "#\n# Program:         jackhmmer")?;
        writeln!(out, "# Version:         psifer {version}\n# [ok]")
    }
}

/// Each domain is a region and an envelope.
fn target_figures(Results { verdicts, .. }: &Results, hit: &Hit, query: &str) -> String {
    let (best, found) = (
        significance((hit.hsps[0].evalue, hit.hsps[0].bits)),
        hit.hsps.len(),
    );
    let (reported, included) = (verdicts.reported(hit).len(), verdicts.included(hit).len());
    format!(
        "{query} {} {best} {:5.1} {found:3}   0   0 {found:3} {found:3} {reported:3} {included:3}",
        significance(verdicts.of_sequence(hit)),
        found as f64
    )
}

/// The envelope is the alignment, and its mean posterior probability is not known.
fn domain_figures(results: &Results, hit: &Hit, query: &str) -> Vec<String> {
    let target_length = results.database.residues(hit.ordinal).len();
    let query_length = results.query.residues.len();
    let whole = significance(results.verdicts.of_sequence(hit));
    let domains = results.verdicts.reported(hit);
    let line = |(domain, number): (&&Hsp, usize)| {
        let [columns, residues] = [&domain.alignment.query, &domain.alignment.target]
            .map(|span| format!("{:5} {:5}", span.start + 1, span.end));
        format!(
            "{target_length:5} {query} {query_length:5} {whole} {number:3} {:3} {} {} \
             {columns} {residues} {residues} 0.00",
            domains.len(),
            evalue(results.verdicts.conditional(domain)),
            significance((domain.evalue, domain.bits))
        )
    };
    domains.iter().zip(1..).map(line).collect()
}

/// The E-value, the score and the bias. Our scores allow for bias without a term of its own.
fn significance((expected, bits): (EValue, Bits)) -> String {
    format!("{} {:6.1}   0.0", evalue(expected), bits.0)
}

fn evalue(evalue: EValue) -> String {
    format!("{:>9}", general(evalue.0, 2))
}

fn names(title: &str) -> (String, String) {
    let or_missing = |text: String| {
        if text.is_empty() {
            MISSING.into()
        } else {
            text
        }
    };
    let (id, description) = split_title(title);
    (or_missing(id), or_missing(description))
}
