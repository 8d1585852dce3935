//! BLAST's single-file JSON: format 15.

// `object!` names each member's type parameter after its key.
#![allow(non_camel_case_types)]

use std::io::{self, Write};

use serde::Serialize;
use serde_json::value::RawValue;

use super::context::Context;
use super::section::{Section, Subject};
use super::{figures, xml};
use crate::db::Defline;
use crate::formats::numbers::general;
use crate::search::Hsp;
use crate::stats::CompositionMode;
use crate::units::Ordinal;

/// An object with its keys in the given order, which `json!` would sort. A member whose condition
/// fails is left out.
macro_rules! object {
    ($($key:ident $(if $condition:expr)? => $value:expr,)*) => {{
        #[derive(Serialize)]
        struct Object<$($key),*> {
            $(#[serde(skip_serializing_if = "Option::is_none")] $key: Option<$key>,)*
        }
        Object { $($key: (true $(&& $condition)?).then(|| $value),)* }
    }};
}

/// A real number that keeps NCBI's spelling.
fn real(spelling: String) -> Option<Box<RawValue>> {
    RawValue::from_string(spelling).ok()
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
    let (database, has_subjects) = (context.database, context.has_subjects());
    let subjects = (0..database.len()).map(|ordinal| subject_name(context, Ordinal(ordinal)));
    let iteration = |section: &Section| {
        object! {
            iter_num => section.round.summary.number,
            search => search(*section),
        }
    };
    let report = object! {
        program => "psiblast",
        version => context.dialect.version(),
        reference => xml::REFERENCE,
        search_target => object! {
            subjects if has_subjects => Vec::from_iter(subjects),
            db if !has_subjects => database.name(),
        },
        params => parameters(context),
        results => object! {
            bl2seq if has_subjects => Vec::from_iter(sections.iter().copied().map(search)),
            iterations if !has_subjects => Vec::from_iter(sections.iter().map(iteration)),
        },
    };
    if !is_first {
        writeln!(out, ",")?;
    }
    lay_out(&object! { report => report, }, out)
}

pub(super) fn end(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "]\n}}")
}

/// NCBI indents all but the first line a step further, and gives an empty list two lines.
fn lay_out(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    for (place, line) in serde_json::to_string_pretty(value)?.lines().enumerate() {
        let step = if place == 0 { "" } else { "  " };
        if line.trim_end_matches(',').ends_with("[]") {
            let margin = &line[..line.len() - line.trim_start().len()];
            let broken = line.replace("[]", &format!("[\n{step}{margin}]"));
            writeln!(out, "{step}{broken}")?;
        } else {
            writeln!(out, "{step}{line}")?;
        }
    }
    Ok(())
}

fn subject_name(context: &Context, ordinal: Ordinal) -> String {
    let parsed_name = || match context.defline(ordinal) {
        Defline { gi: Some(gi), .. } => format!("gi|{gi}"),
        defline => defline.accession_version,
    };
    context.subject_label(ordinal).unwrap_or_else(parsed_name)
}

fn parameters(context: &Context) -> impl Serialize {
    let scoring = &context.settings.scoring;
    let mode = (context.settings.composition_mode()).unwrap_or(CompositionMode::Off);
    object! {
        matrix => &scoring.matrix.name,
        expect => real(general(context.evalue.0.min(f64::MAX), 6)),
        gap_open if scoring.gaps.is_some() => scoring.gaps.map(|gaps| gaps.open),
        gap_extend if scoring.gaps.is_some() => scoring.gaps.map(|gaps| gaps.extend),
        filter => context.filter(),
        cbs if mode != CompositionMode::Off => mode as u8,
    }
}

fn search(section: Section) -> impl Serialize + use<> {
    let (database, has_subjects) = (section.context.database, section.context.has_subjects());
    let (space, karlin) = (section.search_space(), section.round.statistics.gapped);
    let subjects = section.aligned_subjects().zip(1..);
    object! {
        query_id => section.query.label().to_owned(),
        query_title => section.query.title().to_owned(),
        query_len => section.query.sequence.residues.len(),
        hits => Vec::from_iter(subjects.map(|(subject, place)| hit(section, &subject, place))),
        stat => object! {
            db_num if !has_subjects => database.total_sequences(),
            db_len if !has_subjects => database.total_residues(),
            hsp_len => space.length_adjustment,
            eff_space => real(space.effective.round().to_string()),
            kappa => real(general(karlin.k, 15)),
            lambda => real(general(karlin.lambda, 15)),
            entropy => real(general(karlin.h, 15)),
        },
        message if section.round.hits.is_empty() => "No hits found",
    }
}

fn hit(section: Section, subject: &Subject, place: usize) -> impl Serialize + use<> {
    let is_numbered = section.context.numbers_subjects();
    let describe = |entry: &Defline| {
        let is_local = section.context.has_subjects() && !entry.seq_id.contains('|');
        object! {
            id => if is_numbered { &entry.seq_id } else { &entry.hit_id }.clone(),
            accession if !is_numbered && !is_local => entry.hit_accession.clone(),
            title => entry.title.clone(),
            taxid if !is_numbered && entry.taxid > Some(0) => entry.taxid,
        }
    };
    let hsps = subject.hit.hsps.iter().zip(1..);
    object! {
        num => place,
        description => Vec::from_iter(subject.defline.entries().map(describe)),
        len => subject.length,
        hsps => Vec::from_iter(hsps.map(|(found, place)| hsp(section, subject, found, place))),
    }
}

fn hsp(section: Section, subject: &Subject, hsp: &Hsp, place: usize) -> impl Serialize + use<> {
    let comparison = section.compare(subject, hsp);
    let (query, target) = (&hsp.alignment.query, &hsp.alignment.target);
    object! {
        num => place,
        bit_score => real(general(hsp.bits.0, 6)),
        score => hsp.score,
        evalue => real(figures::structured_evalue(hsp.evalue)),
        identity => comparison.identities,
        positive => comparison.positives,
        query_from => query.start + 1,
        query_to => query.end,
        hit_from => target.start + 1,
        hit_to => target.end,
        align_len => comparison.len(),
        gaps => comparison.gaps,
        qseq => comparison.query,
        hseq => comparison.target,
        midline => comparison.midline,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_escaped_and_only_an_empty_list_is_broken() {
        let value = object! {
            title => "\"a\"\t\\",
            hits => [0; 0],
            absent if false => 1,
            id => "[]",
        };
        let mut bytes = Vec::new();
        lay_out(&value, &mut bytes).unwrap();
        let expected = r#"{
    "title": "\"a\"\t\\",
    "hits": [
    ],
    "id": "[]"
  }
"#;
        assert_eq!(String::from_utf8(bytes).unwrap(), expected);
    }
}
