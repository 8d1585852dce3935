//! The columns that a table can have.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;
use std::str::FromStr;

use super::comparison::Comparison;
use super::context::Dialect;
use super::figures;
use super::section::{Section, Subject};
use crate::db::{Defline, ProfileNames};
use crate::search::{Hsp, covered_positions};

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
    /// Spelled by psifer, and so safe as it is.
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
    column("qaccver", "query acc.ver", |row| row.query_id(|it| row.usual_id(it))),
    column("saccver", "subject acc.ver", |row| text(row.usual_id(&row.subject.defline))),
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
    column("qseqid", "query id", |row| row.query_id(|it| &it.seq_id)),
    column("qacc", "query acc.", |row| row.query_id(|it| &it.accession)),
    // NCBI prints 0 for a missing GI.
    column("qgi", "query gi", |row| figure(row.section.query.parsed.and_then(|it| it.gi).unwrap_or(0))),
    column("qlen", "query length", |row| figure(row.section.query.searched)),
    column("sseqid", "subject id", |row| text(&row.subject.defline.seq_id)),
    column("sacc", "subject acc.", |row| text(&row.subject.defline.accession)),
    column("sgi", "subject gi", |row| figure(row.subject.defline.gi.unwrap_or(0))),
    column("slen", "subject length", |row| figure(row.subject.length)),
    column("stitle", "subject title", |row| text(title(&row.subject.defline))),
    column("staxid", "subject tax id", |row| row.subject.defline.taxid.map_or(figure(MISSING), figure)),
    column("sallseqid", "subject ids", |row| row.joined(";", |entry| entry.seq_id.clone())),
    column("sallacc", "subject accs.", |row| row.joined(";", |entry| entry.accession.clone())),
    column("sallgi", "subject gis", |row| row.joined(";", |entry| entry.gi.unwrap_or(0).to_string())),
    column("salltitles", "subject titles", |row| row.joined("<>", |entry| title(entry).into())),
    column("staxids", "subject tax ids", |row| row.each_taxon(|taxid| taxid.to_string())),
    column("ssciname", "subject sci name", |row| text(&row.taxon_name(row.subject.defline.taxid.unwrap_or(0)))),
    column("sscinames", "subject sci names", |row| row.each_taxon(|taxid| row.taxon_name(taxid))),
    column("qseq", "query seq", |row| figure(&row.comparison.query)),
    column("sseq", "subject seq", |row| figure(&row.comparison.target)),
    column("btop", "BTOP", |row| figure(row.comparison.btop())),
    column("score", "score", |row| figure(row.hsp.score)),
    column("nident", "identical", |row| figure(row.comparison.identities)),
    column("positive", "positives", |row| figure(row.comparison.positives)),
    column("ppos", "% positives", |row| row.percentage(row.comparison.positives, 2)),
    column("gaps", "gaps", |row| figure(row.comparison.gaps)),
    column("qcovs", "% query coverage per subject", |row| row.coverage(&row.subject.hit.hsps)),
    column("qcovhsp", "% query coverage per hsp", |row| row.coverage(std::slice::from_ref(row.hsp))),
    // What NCBI prints for proteins, in columns meant for nucleotides.
    column("frames", "query/sbjct frames", |_| figure("1/1")),
    column("qframe", "query frame", |_| figure(1)),
    column("sframe", "sbjct frame", |_| figure(1)),
    column("sstrand", "subject strand", |_| figure(MISSING)),
    column("qcovus", "% query coverage per uniq subject", |_| figure(MISSING)),
    // psifer's own.
    column("round", "round", |row| figure(row.section.round.summary.number)),
    column("included", "included", |row| figure(u8::from(row.subject.hit.included))),
    column("assigned", "assigned", |row| figure(u8::from(row.hsp.is_assigned()))),
    column("firstround", "first round included", |row| row.subject.hit.discovery.map_or(figure(MISSING), |it| figure(it.round))),
    column("firstevalue", "evalue when first included", first_evalue),
    column("new", "new since the earlier run", |row| row.subject.hit.is_new.map_or(figure(MISSING), |it| figure(u8::from(it)))),
    column("slineage", "subject lineage", lineage),
    column("sname", "subject name", |row| row.name(|it| it.name)),
    column("saccession", "subject family accession", |row| row.name(|it| it.accession)),
    column("sclan", "subject clan", |row| row.name(|it| it.clan)),
    column("sdescription", "subject description", |row| row.name(|it| it.description)),
    column("scovhsp", "% subject coverage per hsp", |row| figure(figures::percent(row.hsp.alignment.covered_in_target(), row.subject.length))),
    column("qsegments", "query segments", segments),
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

fn segments(row: &Row) -> Value {
    let spell = |span: Range<usize>| format!("{}-{}", span.start + 1, span.end);
    // As text, it is quoted where the columns are parted by commas too.
    let segments = row.hsp.alignment.query_segments().into_iter();
    Value::Text(Vec::from_iter(segments.map(spell)).join(","))
}

fn lineage(row: &Row) -> Value {
    let taxid = row.subject.defline.taxid.unwrap_or(0);
    let names = row.section.context.database.lineage(taxid);
    names.map_or(figure(MISSING), |names| Value::Text(names.join(";")))
}

fn first_evalue(row: &Row) -> Value {
    match row.subject.hit.discovery.and_then(|it| it.evalue) {
        Some(evalue) => figure(figures::tabular_evalue(evalue, row.dialect())),
        None => figure(MISSING),
    }
}

impl<'a> Row<'a> {
    fn dialect(&self) -> Dialect {
        self.section.context.dialect
    }

    /// The id in the default columns. blastpgp prints it whole, as in `pdb|2XYZ|A`.
    fn usual_id(&self, entry: &'a Defline) -> &'a str {
        match self.dialect() {
            Dialect::Blastpgp => entry.seq_id.trim_end(),
            _ => &entry.accession_version,
        }
    }

    fn query_id(&self, form: impl Fn(&'a Defline) -> &'a str) -> Value {
        let query = &self.section.query;
        text(query.parsed.map(form).unwrap_or(query.id()))
    }

    fn joined(&self, separator: &str, name: fn(&Defline) -> String) -> Value {
        Value::Text(Vec::from_iter(self.subject.defline.entries().map(name)).join(separator))
    }

    /// Something of each taxon of the subject's entries, in the order of their taxids.
    fn each_taxon(&self, spell: impl Fn(u64) -> String) -> Value {
        let taxids = BTreeSet::from_iter(self.subject.defline.entries().flat_map(Defline::taxids));
        Value::Text(Vec::from_iter(taxids.into_iter().map(spell)).join(";"))
    }

    fn name(&self, choose: fn(ProfileNames) -> String) -> Value {
        match choose(
            self.section
                .context
                .database
                .names(self.subject.hit.ordinal),
        ) {
            name if name.is_empty() => figure(MISSING),
            name => Value::Text(name),
        }
    }

    fn taxon_name(&self, taxid: u64) -> String {
        let database = self.section.context.database;
        (database.taxon_name(taxid, &self.subject.defline)).unwrap_or(MISSING.into())
    }

    fn percentage(&self, count: usize, decimals: usize) -> Value {
        figure(format_args!(
            "{:.decimals$}",
            count as f64 / self.comparison.len() as f64 * 100.0
        ))
    }

    /// The share of the query that some alignment covers.
    fn coverage(&self, hsps: &[Hsp]) -> Value {
        let covered = covered_positions(hsps);
        figure(figures::percent(covered, self.section.query.searched))
    }
}
