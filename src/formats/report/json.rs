//! BLAST's single-file JSON: format 15.

use std::fmt::Display;
use std::io::{self, Write};

use super::context::Context;
use super::section::{Section, Subject};
use super::{figures, xml};
use crate::db::Defline;
use crate::formats::escape;
use crate::formats::numbers::general;
use crate::search::Hsp;
use crate::settings::MethodSettings;
use crate::stats::CompositionMode;
use crate::units::Ordinal;

/// A JSON value that keeps NCBI's order of keys and its spelling of numbers.
enum Json {
    Atom(String),
    List(Vec<Json>),
    /// A key without a value is left out.
    Object(Vec<(&'static str, Option<Json>)>),
}

fn number(number: impl Display) -> Option<Json> {
    Some(Json::Atom(number.to_string()))
}

fn string(text: &str) -> Option<Json> {
    Some(Json::Atom(escape::json(text)))
}

fn list(items: impl Iterator<Item = Option<Json>>) -> Option<Json> {
    Some(Json::List(items.flatten().collect()))
}

fn object<const N: usize>(members: [(&'static str, Option<Json>); N]) -> Option<Json> {
    Some(Json::Object(members.into()))
}

impl Json {
    fn write(&self, indent: usize, out: &mut dyn Write) -> io::Result<()> {
        let (open, close, members): (_, _, Vec<_>) = match self {
            Self::Atom(text) => return write!(out, "{text}"),
            Self::List(items) => ('[', ']', items.iter().map(|item| (None, item)).collect()),
            Self::Object(members) => {
                let present = members
                    .iter()
                    .filter_map(|(key, value)| Some((Some(key), value.as_ref()?)));
                ('{', '}', present.collect())
            }
        };
        write!(out, "{open}")?;
        for (place, (key, value)) in members.into_iter().enumerate() {
            write!(
                out,
                "{}\n{:2$}",
                if place > 0 { "," } else { "" },
                "",
                indent + 2
            )?;
            key.iter().try_for_each(|key| write!(out, "\"{key}\": "))?;
            value.write(indent + 2, out)?;
        }
        write!(out, "\n{:indent$}{close}", "")
    }
}

pub(super) fn begin(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{{\n\"BlastOutput2\": [")
}

/// The report of one query.
pub(super) fn write(
    context: &Context,
    sections: &[Section],
    is_first: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (target, results) = if context.has_subjects() {
        let parsed_name = |ordinal| match context.defline(ordinal) {
            Defline { gi: Some(gi), .. } => format!("gi|{gi}"),
            defline => defline.accession_version,
        };
        let name =
            |ordinal| (context.subject_label(ordinal)).unwrap_or_else(|| parsed_name(ordinal));
        let subjects = (0..context.database.len()).map(|ordinal| string(&name(Ordinal(ordinal))));
        let searches = sections.iter().map(|&section| search(section));
        (("subjects", list(subjects)), ("bl2seq", list(searches)))
    } else {
        let iterations = sections.iter().map(|&section| {
            object([
                ("iter_num", number(section.round.summary.number)),
                ("search", search(section)),
            ])
        });
        (
            ("db", string(context.database.name())),
            ("iterations", list(iterations)),
        )
    };
    let report = object([
        ("program", string("psiblast")),
        ("version", string(context.dialect.version())),
        ("reference", string(xml::REFERENCE)),
        ("search_target", object([target])),
        ("params", parameters(context)),
        ("results", object([results])),
    ]);
    if !is_first {
        writeln!(out, ",")?;
    }
    Json::Object(vec![("report", report)]).write(2, out)?;
    writeln!(out)
}

pub(super) fn end(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "]\n}}")
}

fn parameters(context: &Context) -> Option<Json> {
    let scoring = &context.settings.scoring;
    let composition = match context.settings.method {
        MethodSettings::Forward | MethodSettings::Psiblast(CompositionMode::Off) => None,
        MethodSettings::Psiblast(mode) => number(mode as u8),
    };
    object([
        ("matrix", string(&scoring.matrix.name)),
        ("expect", number(general(context.evalue.0.min(f64::MAX), 6))),
        ("gap_open", scoring.gaps.and_then(|gaps| number(gaps.open))),
        (
            "gap_extend",
            scoring.gaps.and_then(|gaps| number(gaps.extend)),
        ),
        ("filter", string(context.filter())),
        ("cbs", composition),
    ])
}

fn search(section: Section) -> Option<Json> {
    let Section {
        context,
        query,
        round,
    } = section;
    let hits = section
        .aligned_subjects()
        .zip(1..)
        .map(|(subject, place)| hit(section, &subject, place));
    let database = Some(context.database).filter(|_| !context.has_subjects());
    let (space, karlin) = (section.search_space(), round.statistics.gapped);
    let statistics = object([
        (
            "db_num",
            database.and_then(|database| number(database.total_sequences())),
        ),
        (
            "db_len",
            database.and_then(|database| number(database.total_residues())),
        ),
        ("hsp_len", number(space.length_adjustment)),
        ("eff_space", number(space.effective.round())),
        ("kappa", number(general(karlin.k, 15))),
        ("lambda", number(general(karlin.lambda, 15))),
        ("entropy", number(general(karlin.h, 15))),
    ]);
    object([
        ("query_id", string(query.label())),
        ("query_title", string(query.title())),
        ("query_len", number(query.sequence.residues.len())),
        ("hits", list(hits)),
        ("stat", statistics),
        (
            "message",
            string("No hits found").filter(|_| round.hits.is_empty()),
        ),
    ])
}

fn hit(section: Section, subject: &Subject, place: usize) -> Option<Json> {
    let is_local_subject =
        |entry: &Defline| section.context.has_subjects() && !entry.seq_id.contains('|');
    let describe = |entry: &Defline| match section.context.numbers_subjects() {
        true => object([
            ("id", string(&entry.seq_id)),
            ("title", string(&entry.title)),
        ]),
        false => object([
            ("id", string(&entry.hit_id)),
            (
                "accession",
                string(&entry.hit_accession).filter(|_| !is_local_subject(entry)),
            ),
            ("title", string(&entry.title)),
            (
                "taxid",
                entry.taxid.filter(|&taxid| taxid > 0).and_then(number),
            ),
        ]),
    };
    let entries = subject.defline.entries();
    let hsps = subject
        .hit
        .hsps
        .iter()
        .zip(1..)
        .map(|(found, place)| hsp(section, subject, found, place));
    object([
        ("num", number(place)),
        ("description", list(entries.map(describe))),
        ("len", number(subject.length)),
        ("hsps", list(hsps)),
    ])
}

fn hsp(section: Section, subject: &Subject, hsp: &Hsp, place: usize) -> Option<Json> {
    let comparison = section.compare(subject, hsp);
    let (query, target) = (&hsp.alignment.query, &hsp.alignment.target);
    object([
        ("num", number(place)),
        ("bit_score", number(general(hsp.bits.0, 6))),
        ("score", number(hsp.score)),
        ("evalue", number(figures::structured_evalue(hsp.evalue))),
        ("identity", number(comparison.identities)),
        ("positive", number(comparison.positives)),
        ("query_from", number(query.start + 1)),
        ("query_to", number(query.end)),
        ("hit_from", number(target.start + 1)),
        ("hit_to", number(target.end)),
        ("align_len", number(comparison.len())),
        ("gaps", number(comparison.gaps)),
        ("qseq", string(&comparison.query)),
        ("hseq", string(&comparison.target)),
        ("midline", string(&comparison.midline)),
    ])
}
