//! Tables with one line for each alignment: formats 6, 7 and 10, and `domains`.

use std::io::{self, Write};

use super::columns::{Column, Row, Value};
use super::context::Dialect;
use super::section::{Section, Subject};
use super::text;
use crate::formats::escape;
use crate::search::{Hsp, assignments};

const LEGACY_FIELDS: &str = "Query id, Subject id, % identity, alignment length, mismatches, \
    gap openings, q. start, q. end, s. start, s. end, e-value, bit score";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    pub(super) columns: Vec<Column>,
    pub(super) delimiter: char,
    /// Whether `#` lines introduce each round.
    pub(super) comments: bool,
    /// Whether it shows only the best alignment for each stretch of the query, in their order.
    pub(super) is_of_domains: bool,
}

impl Table {
    /// A table of every alignment, whose columns are yet to be chosen.
    pub(super) const fn new(delimiter: char, comments: bool) -> Self {
        Self {
            columns: Vec::new(),
            delimiter,
            comments,
            is_of_domains: false,
        }
    }

    pub(super) fn write(&self, section: Section, out: &mut dyn Write) -> io::Result<()> {
        if self.comments {
            self.introduce(section, out)?;
        }
        let delimiter = self.delimiter.to_string();
        let write = |subject: &Subject, hsp: &Hsp, out: &mut dyn Write| {
            let row = Row {
                section,
                subject,
                hsp,
                comparison: section.compare(subject, hsp),
            };
            let cell = |column: &Column| match (column.value)(&row) {
                Value::Text(text) => escape::cell(&text, self.delimiter),
                Value::Figure(figure) => figure,
            };
            let cells: Vec<_> = self.columns.iter().map(cell).collect();
            writeln!(out, "{}", cells.join(&delimiter))
        };
        if self.is_of_domains {
            for (hit, hsp) in assignments(&section.round.hits, section.context.domains) {
                write(&section.subject(hit), hsp, out)?;
            }
        } else {
            section.write_subjects(out, |subject, _, out| {
                (subject.hit.hsps.iter()).try_for_each(|hsp| write(subject, hsp, out))
            })?;
        }
        match section.context.dialect {
            Dialect::Psiblast(_) => text::note_convergence(section, out),
            Dialect::Native | Dialect::Blastpgp => Ok(()),
        }
    }

    fn introduce(&self, section: Section, out: &mut dyn Write) -> io::Result<()> {
        let Section { context, round, .. } = section;
        let database = match context.has_subjects() {
            true => "User specified sequence set (Input: )",
            false => context.database.name(),
        };
        writeln!(out, "# {}", context.dialect.version())?;
        writeln!(out, "# Iteration: {}", round.summary.number)?;
        writeln!(out, "# Query: {}", escape::plain(&section.query_heading()))?;
        writeln!(out, "# Database: {}", escape::plain(database))?;
        if context.dialect == Dialect::Blastpgp {
            return writeln!(out, "# Fields: {LEGACY_FIELDS}");
        }
        if !round.hits.is_empty() {
            let headings: Vec<_> = self.columns.iter().map(|column| column.heading).collect();
            writeln!(out, "# Fields: {}", headings.join(", "))?;
        }
        let found = round.hits.iter().map(|hit| hit.hsps.len());
        writeln!(out, "# {} hits found", found.sum::<usize>())
    }

    /// psiblast counts each round as a query.
    pub(super) fn end(
        &self,
        dialect: Dialect,
        rounds: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if self.comments && dialect != Dialect::Blastpgp {
            writeln!(out, "# BLAST processed {rounds} queries")?;
        }
        Ok(())
    }
}
