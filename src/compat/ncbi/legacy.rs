//! The text report of blastpgp 2.2.26, whose readers count its lines.

use std::io::{self, Write};

use crate::formats::escape;
use crate::formats::numbers::grouped;
use crate::formats::report::section::{Section, Subject};
use crate::formats::report::text::{self, Layout, SUMMARY_HEADING, View};
use crate::formats::report::{Dialect, anchored, figures, pairwise, titles};
use crate::units::EValue;

const REFERENCE: &str = "\
Reference: Altschul, Stephen F., Thomas L. Madden, Alejandro A. Schaffer, \n\
Jinghui Zhang, Zheng Zhang, Webb Miller, and David J. Lipman (1997), \n\
\"Gapped BLAST and PSI-BLAST: a new generation of protein database search\n\
programs\",  Nucleic Acids Res. 25:3389-3402.";

const DIALECT: Dialect = Dialect::Blastpgp;
const TITLE_WIDTH: usize = 67;

/// Each query has a whole report of its own, and so nothing surrounds the queries.
pub(super) const LAYOUT: Layout = Layout {
    begin: |_, _| Ok(()),
    query: write,
    end: |_, _| Ok(()),
};

fn write(sections: &[Section], view: View, out: &mut dyn Write) -> io::Result<()> {
    let Some(&last) = sections.last() else {
        return Ok(());
    };
    let query = last.query.sequence;
    writeln!(out, "{}\n\n\n{REFERENCE}\n", DIALECT.version())?;
    writeln!(
        out,
        "Query= {}",
        titles::wrap(&last.query_heading(), 63, "")
    )?;
    writeln!(out, "{:9}({} letters)\n", "", query.residues.len())?;
    text::name_database(last.context, out)?;
    for &section in sections {
        writeln!(out, "Searching{:.<50}done\n", "")?;
        if section.round.hits.is_empty() {
            writeln!(out, "\n\n ***** No hits found ******\n")?;
            continue;
        }
        if sections.len() > 1 {
            writeln!(out, "\nResults from round {}", section.round.summary.number)?;
        }
        summarise(section, out)?;
        match view {
            View::Pairwise => write_pairs(section, out)?,
            View::Anchored(anchoring) => anchored::write(section, anchoring, out)?,
        }
    }
    close(last, out)
}

fn summarise(section: Section, out: &mut dyn Write) -> io::Result<()> {
    let subjects = section.described_subjects();
    if !subjects.is_empty() {
        writeln!(
            out,
            "\n\n{:65}Score    E\n{SUMMARY_HEADING:65}(bits) Value",
            ""
        )?;
        let line = |subject: &Subject| {
            let (title, best) = (
                titles::shorten(&subject.defline.heading, TITLE_WIDTH),
                subject.best(),
            );
            let bits = if best.bits.0 > 99.9 {
                best.bits.0.trunc()
            } else {
                best.bits.0.round()
            };
            format!("{title:TITLE_WIDTH$} {bits:5}   {:5}", evalue(best.evalue))
        };
        text::list_subjects(section, &subjects, line, out)?;
    }
    writeln!(out)?;
    if section.round.summary.converged {
        writeln!(out, "CONVERGED!")?;
    }
    Ok(())
}

fn write_pairs(section: Section, out: &mut dyn Write) -> io::Result<()> {
    for subject in section.aligned_subjects() {
        let entries = subject.defline.entries();
        for (entry, mark) in entries.zip(['>'].into_iter().chain(std::iter::repeat(' '))) {
            let (id, title) = entry
                .heading
                .split_once(' ')
                .unwrap_or((&entry.heading, ""));
            writeln!(
                out,
                "{mark}{} {}",
                escape::plain(id),
                titles::wrap(title, 56, &" ".repeat(11))
            )?;
        }
        writeln!(out, "{:10}Length = {}", "", subject.length)?;
        for hsp in &subject.hit.hsps {
            let (bits, score) = (figures::bits(hsp.bits, DIALECT), hsp.score);
            let (evalue, method) = (evalue(hsp.evalue), pairwise::method(hsp, ",   "));
            write!(
                out,
                "\n Score = {bits} bits ({score}), Expect = {evalue}{method}"
            )?;
            let comparison = section.compare(&subject, hsp);
            let length = comparison.len();
            let share = |count| format!("{count}/{length} ({}%)", 100 * count / length);
            write!(out, "\n Identities = {}", share(comparison.identities))?;
            write!(out, ", Positives = {}", share(comparison.positives))?;
            if comparison.gaps > 0 {
                write!(out, ", Gaps = {}", share(comparison.gaps))?;
            }
            writeln!(out, "\n")?;
            pairwise::write_lines(section, hsp, &comparison, out)?;
        }
    }
    Ok(())
}

/// The closing figures, less blastpgp's counts of word hits and extensions.
fn close(section: Section, out: &mut dyn Write) -> io::Result<()> {
    let (context, round) = (section.context, section.round);
    text::describe_database(context, out)?;
    writeln!(out, "  \nLambda     K      H")?;
    text::write_statistics(round.statistics.ungapped, &[], out)?;
    writeln!(out, "\nGapped\nLambda     K      H")?;
    text::write_statistics(round.statistics.gapped, &[], out)?;
    writeln!(out, "\n")?;
    text::name_scoring(context, out)?;
    let space = section.search_space();
    let [sequences, letters] = context.totals();
    writeln!(out, "Number of Sequences: {sequences}")?;
    writeln!(out, "length of query: {}", section.query.searched)?;
    writeln!(out, "length of database: {}", grouped(letters))?;
    writeln!(out, "effective HSP length: {}", space.length_adjustment)?;
    writeln!(out, "effective search space used: {:.0}", space.effective)
}

/// blastpgp keeps to five characters by dropping the digit: `e-145`.
fn evalue(evalue: EValue) -> String {
    let mut text = figures::evalue(evalue);
    if text.len() > 5 && text.contains('e') {
        text.remove(0);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_evalue_loses_its_digit() {
        assert_eq!(evalue(EValue(1.369e-120)), "e-120");
    }
}
