//! What the text reports, formats 0 to 4, put around their alignments.

use std::io::{self, Write};

use super::anchored::{self, Anchoring};
use super::context::Context;
use super::section::{Section, Subject};
use super::titles::{shorten, wrap};
use super::{figures, pairwise};
use crate::formats::escape;
use crate::formats::numbers::{grouped, significant};
use crate::matrix::Karlin;

const TITLE_WIDTH: usize = 68;
pub(crate) const SUMMARY_HEADING: &str = "Sequences producing significant alignments:";

/// How a text report shows its alignments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum View {
    Pairwise,
    Anchored(Anchoring),
}

/// What a text report has before its queries, for the rounds of each query, and at its end.
pub(crate) struct Layout {
    pub begin: fn(&Context, &mut dyn Write) -> io::Result<()>,
    pub query: fn(&[Section], View, &mut dyn Write) -> io::Result<()>,
    pub end: fn(&Context, &mut dyn Write) -> io::Result<()>,
}

pub(crate) const NATIVE: Layout = Layout {
    begin,
    query: |sections, view, out| {
        (sections.iter()).try_for_each(|&section| write(section, view, out))
    },
    end,
};

fn begin(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}\n\n", context.dialect.version())?;
    name_database(context, out)
}

fn write(section: Section, view: View, out: &mut dyn Write) -> io::Result<()> {
    let (context, round) = (section.context, section.round);
    writeln!(out, "Results from round {}\n\n", round.summary.number)?;
    writeln!(
        out,
        "Query= {}\n",
        wrap(&section.query_heading(), TITLE_WIDTH, "")
    )?;
    writeln!(out, "Length={}", section.query.sequence.residues.len())?;
    if round.hits.is_empty() {
        writeln!(out, "\n\n***** No hits found *****\n\n")?;
    } else {
        summarise(section, out)?;
        writeln!(out, "\n")?;
        match view {
            View::Pairwise => pairwise::write(section, out)?,
            View::Anchored(anchoring) => anchored::write(section, anchoring, out)?,
        }
    }
    let (scoring, statistics) = (&context.settings.scoring, round.statistics);
    let (ungapped, edge) = (scoring.ungapped_edge, scoring.edge);
    let heading = "Lambda      K        H        a         alpha";
    writeln!(out, "\n{heading}")?;
    write_statistics(statistics.ungapped, &[ungapped.a, ungapped.alpha], out)?;
    writeln!(out, "\nGapped\n{heading}    sigma")?;
    write_statistics(statistics.gapped, &[edge.a, edge.alpha, edge.sigma], out)?;
    writeln!(
        out,
        "\nEffective search space used: {:.0}",
        section.search_space().effective
    )?;
    note_convergence(section, out)
}

pub(super) fn note_convergence(section: Section, out: &mut dyn Write) -> io::Result<()> {
    if section.round.summary.converged && !section.round.hits.is_empty() {
        writeln!(out, "\nSearch has CONVERGED!")?;
    }
    Ok(())
}

fn end(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\n")?;
    describe_database(context, out)?;
    writeln!(out, "\n\n")?;
    name_scoring(context, out)
}

fn summarise(section: Section, out: &mut dyn Write) -> io::Result<()> {
    let dialect = section.context.dialect;
    let subjects = section.described_subjects();
    if subjects.is_empty() {
        return Ok(());
    }
    let bits = |subject: &Subject| figures::bits(subject.best().bits, dialect);
    let evalue = |subject: &Subject| figures::evalue(subject.best().evalue);
    let width = |heading: &str, figure: &dyn Fn(&Subject) -> String| {
        let widths = subjects.iter().map(|subject| figure(subject).len());
        widths.fold(heading.len(), usize::max)
    };
    let (bits_width, evalue_width) = (width("(Bits)", &bits), width("Value", &evalue));
    writeln!(out, "{:70}{:bits_width$}    E", "", "Score")?;
    writeln!(out, "{SUMMARY_HEADING:69}{:bits_width$}  Value", "(Bits)")?;
    let line = |subject: &Subject| {
        let title = shorten(&subject.defline.heading, TITLE_WIDTH);
        format!(
            "{title:TITLE_WIDTH$}  {:bits_width$}  {:evalue_width$}",
            bits(subject),
            evalue(subject)
        )
    };
    list_subjects(section, &subjects, line, out)
}

/// The lines of a summary. After a round that built a profile, its members come first.
pub(crate) fn list_subjects(
    section: Section,
    subjects: &[Subject],
    line: impl Fn(&Subject) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    let groups: &[_] = if section.round.hits.iter().any(|hit| hit.was_included) {
        &[
            (true, "Sequences used in model and found again:\n"),
            (
                false,
                "\nSequences not found previously or not previously below threshold:\n",
            ),
        ]
    } else {
        &[(false, "")]
    };
    for &(was_included, heading) in groups {
        writeln!(out, "{heading}")?;
        for subject in subjects
            .iter()
            .filter(|subject| subject.hit.was_included == was_included)
        {
            writeln!(out, "{}", line(subject))?;
        }
    }
    Ok(())
}

pub(crate) fn write_statistics(
    karlin: Karlin,
    more: &[f64],
    out: &mut dyn Write,
) -> io::Result<()> {
    for &value in [karlin.lambda, karlin.k, karlin.h].iter().chain(more) {
        write!(out, "{:>8} ", significant(value, 3))?;
    }
    writeln!(out)
}

fn database_title(context: &Context) -> String {
    match context.has_subjects() {
        true => "User specified sequence set.".into(),
        false => wrap(context.database.description(), TITLE_WIDTH, ""),
    }
}

pub(crate) fn name_database(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    let [sequences, letters] = context.totals().map(grouped);
    writeln!(out, "Database: {}", database_title(context))?;
    writeln!(
        out,
        "{:11}{sequences} sequences; {letters} total letters\n",
        ""
    )
}

pub(crate) fn describe_database(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    let [sequences, letters] = context.totals().map(grouped);
    let date = context.database.date().unwrap_or("Unknown");
    writeln!(out, "  Database: {}", database_title(context))?;
    writeln!(out, "    Posted date:  {}", escape::plain(date))?;
    writeln!(out, "  Number of letters in database: {letters}")?;
    writeln!(out, "  Number of sequences in database:  {sequences}")
}

pub(crate) fn name_scoring(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    let scoring = &context.settings.scoring;
    writeln!(out, "Matrix: {}", escape::plain(&scoring.matrix.name))?;
    scoring.gaps.iter().try_for_each(|gaps| {
        writeln!(
            out,
            "Gap Penalties: Existence: {}, Extension: {}",
            gaps.open, gaps.extend
        )
    })
}
