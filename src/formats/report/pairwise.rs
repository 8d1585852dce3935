//! Alignments shown a pair at a time: format 0.

use std::io::{self, Write};

use super::comparison::Comparison;
use super::context::Dialect;
use super::figures;
use super::section::{Section, Subject};
use crate::db::Defline;
use crate::formats::escape;
use crate::search::Hsp;
use crate::stats::Correction;

pub(super) fn write(section: Section, out: &mut dyn Write) -> io::Result<()> {
    let dialect = section.context.dialect;
    for subject in section.aligned_subjects() {
        introduce(section, &subject, out)?;
        for hsp in &subject.hit.hsps {
            let (bits, evalue) = (
                figures::bits(hsp.bits, dialect),
                figures::evalue(hsp.evalue),
            );
            write!(
                out,
                " Score = {bits} bits ({}),  Expect = {evalue}",
                hsp.score
            )?;
            method(hsp)
                .iter()
                .try_for_each(|method| write!(out, ", Method: {method}"))?;
            let comparison = section.compare(&subject, hsp);
            let length = comparison.len();
            let share = |count| format!("{count}/{length} ({}%)", figures::percent(count, length));
            writeln!(
                out,
                "\n Identities = {}, Positives = {}, Gaps = {}\n",
                share(comparison.identities),
                share(comparison.positives),
                share(comparison.gaps)
            )?;
            write_lines(section, hsp, &comparison, out)?;
        }
    }
    Ok(())
}

pub(crate) fn method(hsp: &Hsp) -> Option<&'static str> {
    match hsp.correction {
        Correction::None => None,
        Correction::Scaled => Some("Composition-based stats."),
        Correction::Forward => Some("Forward sum over alignments."),
        Correction::Adjusted => Some("Compositional matrix adjust."),
    }
}

fn introduce(section: Section, subject: &Subject, out: &mut dyn Write) -> io::Result<()> {
    write!(
        out,
        "{}",
        if section.context.numbers_subjects() {
            "> "
        } else {
            ">"
        }
    )?;
    write_heading(&subject.defline, out)?;
    for other in &subject.defline.others {
        write!(out, " ")?;
        write_heading(other, out)?;
    }
    writeln!(out, "Length={}\n", subject.length)
}

/// Breaks the title after the first space past every 60th character. A parsed id is not counted.
fn write_heading(defline: &Defline, out: &mut dyn Write) -> io::Result<()> {
    let id = defline
        .heading
        .strip_suffix(&defline.title)
        .unwrap_or_default();
    write!(out, "{}", escape::plain(id))?;
    let mut is_due = false;
    for (place, c) in escape::plain(&defline.heading[id.len()..])
        .chars()
        .enumerate()
    {
        is_due |= place > 0 && place % 60 == 0;
        write!(out, "{c}")?;
        if c == ' ' && std::mem::take(&mut is_due) {
            writeln!(out)?;
        }
    }
    writeln!(out)
}

/// The alignment in blocks of three lines.
pub(crate) fn write_lines(
    section: Section,
    hsp: &Hsp,
    comparison: &Comparison,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (query, target) = (&hsp.alignment.query, &hsp.alignment.target);
    let last = query.end.max(target.end);
    // psiblast takes the width of this column from positions counted from 0, not from 1.
    let (mark, gutter, digits) = match section.context.dialect {
        Dialect::Blastpgp => (':', " ", last.to_string().len()),
        _ => (' ', "  ", (last - 1).to_string().len()),
    };
    let margin = digits + gutter.len();
    let line = |name: &str, letters: &str, done: &mut usize| {
        let first = *done + 1;
        *done += letters.bytes().filter(|&letter| letter != b'-').count();
        match *done < first {
            true => format!("{name}{mark} {:margin$}{letters}{gutter}", ""),
            false => format!("{name}{mark} {first:<margin$}{letters}{gutter}{done}"),
        }
    };
    let (mut query_done, mut target_done) = (query.start, target.start);
    let line_length = section.context.limits.line_length;
    for start in (0..comparison.len()).step_by(line_length) {
        let span = start..comparison.len().min(start + line_length);
        writeln!(
            out,
            "{}",
            line("Query", &comparison.query[span.clone()], &mut query_done)
        )?;
        writeln!(
            out,
            "{:7}{:margin$}{}",
            "",
            "",
            &comparison.midline[span.clone()]
        )?;
        writeln!(
            out,
            "{}\n",
            line("Sbjct", &comparison.target[span], &mut target_done)
        )?;
    }
    writeln!(out)
}
