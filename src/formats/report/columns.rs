//! The columns that a table can have.

use std::fmt::Display;
use std::str::FromStr;

use super::comparison::Comparison;
use super::context::Dialect;
use super::figures;
use super::section::{Section, Subject};
use crate::db::Defline;
use crate::search::Hsp;

/// One alignment, and so one line of a table.
pub(super) struct Row<'a> {
    pub section: Section<'a>,
    pub subject: &'a Subject<'a>,
    pub hsp: &'a Hsp,
    pub comparison: Comparison,
}

/// The content of a cell.
pub(super) enum Value {
    /// From a user's file, and so to be escaped.
    Text(String),
    /// Spelled by us.
    Figure(String),
}

/// A column: its keyword, its name in `# Fields:`, and its content.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(super) keyword: &'static str,
    pub(super) heading: &'static str,
    pub(super) value: fn(&Row) -> Value,
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.keyword == other.keyword
    }
}

const fn column(keyword: &'static str, heading: &'static str, value: fn(&Row) -> Value) -> Column {
    Column {
        keyword,
        heading,
        value,
    }
}

#[rustfmt::skip]
pub(super) const STANDARD: [Column; 12] = [
    column("qaccver", "query acc.ver", query_id),
    column("saccver", "subject acc.ver", |row| text(&row.subject.defline.accession_version)),
    column("pident", "% identity", identity),
    column("length", "alignment length", |row| figure(row.comparison.len())),
    column("mismatch", "mismatches", |row| figure(row.comparison.mismatches())),
    column("gapopen", "gap opens", |row| figure(row.comparison.gap_openings)),
    column("qstart", "q. start", |row| figure(row.hsp.alignment.query.start + 1)),
    column("qend", "q. end", |row| figure(row.hsp.alignment.query.end)),
    column("sstart", "s. start", |row| figure(row.hsp.alignment.target.start + 1)),
    column("send", "s. end", |row| figure(row.hsp.alignment.target.end)),
    column("evalue", "evalue", |row| figure(figures::tabular_evalue(row.hsp.evalue, row.dialect()))),
    column("bitscore", "bit score", |row| figure(figures::bits(row.hsp.bits, row.dialect()))),
];

#[rustfmt::skip]
const OTHERS: &[Column] = &[
    column("qseqid", "query id", query_id),
    column("qacc", "query acc.", query_id),
    // Queries' titles are never parsed, and NCBI prints 0 for a missing GI.
    column("qgi", "query gi", |_| figure(0)),
    column("qlen", "query length", |row| figure(row.section.query.searched)),
    column("sseqid", "subject id", |row| text(&row.subject.defline.seq_id)),
    column("sacc", "subject acc.", |row| text(&row.subject.defline.accession)),
    column("sgi", "subject gi", |row| figure(row.subject.defline.gi.unwrap_or(0))),
    column("slen", "subject length", |row| figure(row.subject.length)),
    column("stitle", "subject title", |row| text(title(&row.subject.defline))),
    column("staxid", "subject tax id", taxid),
    column("sallseqid", "subject ids", |row| row.joined(";", |entry| entry.seq_id.clone())),
    column("sallacc", "subject accs.", |row| row.joined(";", |entry| entry.accession.clone())),
    column("sallgi", "subject gis", |row| row.joined(";", |entry| entry.gi.unwrap_or(0).to_string())),
    column("salltitles", "subject titles", |row| row.joined("<>", |entry| title(entry).into())),
    column("staxids", "subject tax ids", taxids),
    column("qseq", "query seq", |row| figure(&row.comparison.query)),
    column("sseq", "subject seq", |row| figure(&row.comparison.target)),
    column("btop", "BTOP", |row| figure(row.comparison.btop())),
    column("score", "score", |row| figure(row.hsp.score)),
    column("nident", "identical", |row| figure(row.comparison.identities)),
    column("positive", "positives", |row| figure(row.comparison.positives)),
    column("ppos", "% positives", |row| row.percentage(row.comparison.positives, 2)),
    column("gaps", "gaps", |row| figure(row.comparison.gaps)),
    column("qcovs", "% query coverage per subject", |row| row.coverage(row.subject.hsps)),
    column("qcovhsp", "% query coverage per hsp", |row| row.coverage(std::slice::from_ref(row.hsp))),
    // What NCBI prints for proteins, in columns meant for nucleotides.
    column("frames", "query/sbjct frames", |_| figure("1/1")),
    column("qframe", "query frame", |_| figure(1)),
    column("sframe", "sbjct frame", |_| figure(1)),
    column("sstrand", "subject strand", |_| figure(MISSING)),
    column("qcovus", "% query coverage per uniq subject", |_| figure(MISSING)),
    // Our own.
    column("round", "round", |row| figure(row.section.round.summary.number)),
    column("included", "included", |row| figure(u8::from(row.subject.hit.included))),
];

const MISSING: &str = "N/A";

impl FromStr for Column {
    type Err = String;

    fn from_str(keyword: &str) -> Result<Self, String> {
        let all = || STANDARD.iter().chain(OTHERS);
        all()
            .find(|column| column.keyword == keyword)
            .copied()
            .ok_or_else(|| {
                let keywords: Vec<_> = all().map(|column| column.keyword).collect();
                format!(
                    "column `{keyword}` is not supported; choose from std {}",
                    keywords.join(" ")
                )
            })
    }
}

fn text(text: &str) -> Value {
    Value::Text(text.to_owned())
}

fn figure(figure: impl Display) -> Value {
    Value::Figure(figure.to_string())
}

fn query_id(row: &Row) -> Value {
    text(row.section.query.id())
}

fn title(entry: &Defline) -> &str {
    if entry.title.is_empty() {
        MISSING
    } else {
        &entry.title
    }
}

fn identity(row: &Row) -> Value {
    let decimals = if row.dialect() == Dialect::Blastpgp {
        2
    } else {
        3
    };
    row.percentage(row.comparison.identities, decimals)
}

fn taxid(row: &Row) -> Value {
    let taxid = row.subject.defline.taxid.filter(|&taxid| taxid > 0);
    taxid.map_or(figure(MISSING), figure)
}

fn taxids(row: &Row) -> Value {
    let taxids: std::collections::BTreeSet<_> = row
        .entries()
        .map(|entry| entry.taxid.unwrap_or(0))
        .collect();
    Value::Text(
        taxids
            .iter()
            .map(u64::to_string)
            .collect::<Vec<_>>()
            .join(";"),
    )
}

impl Row<'_> {
    fn dialect(&self) -> Dialect {
        self.section.context.dialect
    }

    /// Every entry that has the subject's sequence.
    fn entries(&self) -> impl Iterator<Item = &Defline> {
        std::iter::once(&self.subject.defline).chain(&self.subject.defline.others)
    }

    fn joined(&self, separator: &str, name: fn(&Defline) -> String) -> Value {
        Value::Text(self.entries().map(name).collect::<Vec<_>>().join(separator))
    }

    fn percentage(&self, count: usize, decimals: usize) -> Value {
        figure(format_args!(
            "{:.decimals$}",
            count as f64 / self.comparison.len() as f64 * 100.0
        ))
    }

    /// The share of the query that some alignment covers.
    fn coverage(&self, hsps: &[Hsp]) -> Value {
        let mut spans: Vec<_> = hsps.iter().map(|hsp| hsp.alignment.query.clone()).collect();
        spans.sort_by_key(|span| span.start);
        let (covered, _) = spans.into_iter().fold((0, 0), |(covered, reached), span| {
            let end = span.end.max(reached);
            (covered + end - span.start.max(reached), end)
        });
        figure(figures::percent(covered, self.section.query.searched))
    }
}
