//! What psiblast's text reports, formats 0 to 4, put around their alignments.

use std::io::{self, Write};

use super::anchored::{self, Anchoring};
use super::context::{Context, Dialect};
use super::section::{Section, Subject};
use super::titles::{shorten, wrap};
use super::{figures, pairwise};
use crate::formats::escape;
use crate::formats::numbers::{grouped, significant};
use crate::matrix::Karlin;

const REFERENCES: &str = r#"Reference: Stephen F. Altschul, Thomas L. Madden, Alejandro A.
Schaffer, Jinghui Zhang, Zheng Zhang, Webb Miller, and David J.
Lipman (1997), "Gapped BLAST and PSI-BLAST: a new generation of
protein database search programs", Nucleic Acids Res. 25:3389-3402.


Reference for compositional score matrix adjustment: Stephen F.
Altschul, John C. Wootton, E. Michael Gertz, Richa Agarwala,
Aleksandr Morgulis, Alejandro A. Schaffer, and Yi-Kuo Yu (2005)
"Protein database searches using compositionally adjusted
substitution matrices", FEBS J. 272:5101-5109.


Reference for composition-based statistics starting in round 2:
Alejandro A. Schaffer, L. Aravind, Thomas L. Madden, Sergei
Shavirin, John L. Spouge, Yuri I. Wolf, Eugene V. Koonin, and
Stephen F. Altschul (2001), "Improving the accuracy of PSI-BLAST
protein database searches with composition-based statistics and
other refinements", Nucleic Acids Res. 29:2994-3005.
"#;

const TITLE_WIDTH: usize = 68;
pub(super) const SUMMARY_HEADING: &str = "Sequences producing significant alignments:";

/// How a text report shows its alignments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum View {
    Pairwise,
    Anchored(Anchoring),
}

pub(super) fn begin(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}\n\n", context.dialect.version())?;
    if context.dialect != Dialect::Native {
        writeln!(out, "{REFERENCES}\n\n")?;
    }
    name_database(context, out)
}

pub(super) fn write(section: Section, view: View, out: &mut dyn Write) -> io::Result<()> {
    let Section {
        context,
        query,
        round,
    } = section;
    writeln!(out, "Results from round {}\n\n", round.summary.number)?;
    writeln!(
        out,
        "Query= {}\n",
        wrap(&section.query_heading(), TITLE_WIDTH, "")
    )?;
    writeln!(out, "Length={}", query.sequence.residues.len())?;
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
    let (ungapped, gapped) = (
        context.settings.scoring.ungapped_edge,
        context.settings.scoring.edge,
    );
    writeln!(out, "\nLambda      K        H        a         alpha")?;
    write_statistics(
        round.statistics.ungapped,
        &[ungapped.a, ungapped.alpha],
        out,
    )?;
    writeln!(
        out,
        "\nGapped\nLambda      K        H        a         alpha    sigma"
    )?;
    write_statistics(
        round.statistics.gapped,
        &[gapped.a, gapped.alpha, gapped.sigma],
        out,
    )?;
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

pub(super) fn end(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\n")?;
    describe_database(context, out)?;
    writeln!(out, "\n\n")?;
    name_scoring(context, out)?;
    if context.dialect != Dialect::Native {
        // psiblast's defaults for each matrix. They close its report, though no words are matched here.
        let (threshold, window) = match context.settings.scoring.matrix.name.as_str() {
            "BLOSUM45" => (14, 60),
            "BLOSUM80" => (12, 25),
            "PAM30" => (16, 15),
            "PAM70" => (14, 20),
            _ => (11, 40),
        };
        writeln!(out, "Neighboring words threshold: {threshold}")?;
        writeln!(out, "Window for multiple hits: {window}")?;
    }
    Ok(())
}

fn summarise(section: Section, out: &mut dyn Write) -> io::Result<()> {
    let dialect = section.context.dialect;
    let subjects: Vec<_> = section
        .subjects(section.context.limits.descriptions)
        .collect();
    if subjects.is_empty() {
        return Ok(());
    }
    let bits = |subject: &Subject| figures::bits(subject.best().bits, dialect);
    let evalue = |subject: &Subject| figures::evalue(subject.best().evalue, dialect);
    let bits_width = subjects
        .iter()
        .map(|subject| bits(subject).len())
        .fold("(Bits)".len(), usize::max);
    let evalue_width = subjects
        .iter()
        .map(|subject| evalue(subject).len())
        .fold("Value".len(), usize::max);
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
pub(super) fn list_subjects(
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

pub(super) fn write_statistics(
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

pub(super) fn name_database(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    let sequences = grouped(context.database.total_sequences());
    let letters = grouped(context.database.total_residues());
    writeln!(out, "Database: {}", database_title(context))?;
    writeln!(
        out,
        "{:11}{sequences} sequences; {letters} total letters\n",
        ""
    )
}

pub(super) fn describe_database(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    let database = context.database;
    writeln!(out, "  Database: {}", database_title(context))?;
    writeln!(
        out,
        "    Posted date:  {}",
        escape::plain(database.date().unwrap_or("Unknown"))
    )?;
    writeln!(
        out,
        "  Number of letters in database: {}",
        grouped(database.total_residues())
    )?;
    writeln!(
        out,
        "  Number of sequences in database:  {}",
        grouped(database.total_sequences())
    )
}

pub(super) fn name_scoring(context: &Context, out: &mut dyn Write) -> io::Result<()> {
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
