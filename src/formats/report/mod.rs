//! Hit reports, in the layouts of NCBI's programs.

mod anchored;
mod columns;
mod comparison;
mod figures;
mod format;
mod json;
mod legacy;
mod pairwise;
mod table;
mod text;
mod xml;

use std::io::{self, Write};

use comparison::Comparison;
pub(crate) use format::Format;

use crate::db::{Database, Defline};
use crate::search::{Hit, Hsp, Reporting, Round, Settings};
use crate::sequence::Sequence;
use crate::stats::{SearchSpace, search_space};
use crate::units::EValue;

/// Whose habits a report follows, where they differ within one layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Native,
    Psiblast(Targets),
    Blastpgp,
}

/// Where psiblast's targets came from, which changes what it calls them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Targets {
    Database,
    /// The sequences of a `-subject` file.
    Subjects,
}

impl Dialect {
    /// Parsers tell layouts apart by the program's name and version.
    pub(crate) fn version(self) -> &'static str {
        match self {
            Self::Native => concat!("PSIBLAST 2.12.0+ (psifer ", env!("CARGO_PKG_VERSION"), ")"),
            Self::Psiblast(_) => "PSIBLAST 2.12.0+",
            Self::Blastpgp => "BLASTP 2.2.26 [Sep-21-2011]",
        }
    }
}

/// How much of each round a report shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Targets in the summary of a text report.
    pub descriptions: usize,
    /// Targets whose alignments are shown, in any layout.
    pub alignments: usize,
    /// Alignments for each target.
    pub hsps: usize,
    /// Columns in a line of an alignment.
    pub line_length: usize,
}

impl Limits {
    pub(crate) const NONE: Self = Self {
        descriptions: usize::MAX,
        alignments: usize::MAX,
        hsps: usize::MAX,
        line_length: 60,
    };
}

/// What is the same for every query of a report.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub database: &'a Database,
    pub settings: &'a Settings,
    pub evalue: EValue,
    pub dialect: Dialect,
    pub limits: Limits,
}

impl<'a> Context<'a> {
    /// The context of a native report, which shows every hit that it is given.
    pub(crate) fn new(
        database: &'a Database,
        settings: &'a Settings,
        reporting: Reporting,
    ) -> Self {
        let (dialect, limits) = (Dialect::Native, Limits::NONE);
        Self {
            database,
            settings,
            evalue: reporting.evalue,
            dialect,
            limits,
        }
    }

    fn has_subjects(&self) -> bool {
        self.dialect == Dialect::Psiblast(Targets::Subjects)
    }

    /// The query filter, as the XML and JSON layouts name it.
    fn filter(&self) -> &'static str {
        if self.settings.mask_query { "L;" } else { "F" }
    }
}

/// A query as a report presents it.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub sequence: &'a Sequence,
    /// NCBI's own id for it, such as `Query_1`.
    pub label: &'a str,
    /// How many of its residues were searched.
    pub searched: usize,
}

impl Query<'_> {
    /// The title that XML and JSON print.
    fn title(&self) -> &str {
        match self.sequence.title.as_str() {
            "" => "unnamed protein product",
            title => title,
        }
    }

    /// The id that tables print.
    fn id(&self) -> &str {
        Some(self.sequence.id())
            .filter(|id| !id.is_empty())
            .unwrap_or(self.label)
    }
}

/// One round of one query: the unit that every layout repeats.
#[derive(Clone, Copy)]
struct Section<'a> {
    context: &'a Context<'a>,
    query: Query<'a>,
    round: &'a Round,
}

/// A hit as a report shows it.
struct Subject<'a> {
    hit: &'a Hit,
    hsps: &'a [Hsp],
    defline: Defline,
    length: usize,
}

impl<'a> Section<'a> {
    fn subjects(self, limit: usize) -> impl Iterator<Item = Subject<'a>> {
        let Context {
            database, limits, ..
        } = self.context;
        self.round.hits.iter().take(limit).map(|hit| Subject {
            hit,
            hsps: &hit.hsps[..hit.hsps.len().min(limits.hsps)],
            defline: database.defline(hit.ordinal),
            length: database.residues(hit.ordinal).len(),
        })
    }

    /// The subjects whose alignments are shown.
    fn aligned_subjects(self) -> impl Iterator<Item = Subject<'a>> {
        self.subjects(self.context.limits.alignments)
    }

    fn compare(self, subject: &Subject, hsp: &Hsp) -> Comparison {
        let target = self.context.database.residues(subject.hit.ordinal);
        let matrix = &self.context.settings.scoring.matrix;
        Comparison::new(
            &hsp.alignment,
            &self.query.sequence.residues,
            target,
            matrix,
        )
    }

    fn search_space(self) -> SearchSpace {
        let Context {
            database, settings, ..
        } = self.context;
        let size = settings.search_size(database);
        search_space(&settings.scoring, self.query.searched, size)
    }
}

/// Writes one report, a query at a time.
pub(crate) struct Writer<'a> {
    format: Format,
    context: Context<'a>,
    /// How many queries, and how many rounds of them all, are written.
    queries: usize,
    rounds: usize,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(format: Format, context: Context<'a>) -> Self {
        Self {
            format,
            context,
            queries: 0,
            rounds: 0,
        }
    }

    pub(crate) fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Text(_) if self.context.dialect != Dialect::Blastpgp => {
                text::begin(&self.context, out)
            }
            Format::Json => json::begin(out),
            _ => Ok(()),
        }
    }

    /// Writes these rounds of the next query, which may have had settings of its own.
    pub(crate) fn query(
        &mut self,
        out: &mut dyn Write,
        settings: &Settings,
        sequence: &Sequence,
        rounds: &[Round],
    ) -> io::Result<()> {
        let label = &format!("Query_{}", self.queries + 1);
        let query = Query {
            sequence,
            label,
            searched: sequence.residues.len(),
        };
        self.labelled_query(out, settings, query, rounds)
    }

    /// As [`Self::query`], for a query that has a label or was searched in part.
    pub(crate) fn labelled_query(
        &mut self,
        out: &mut dyn Write,
        settings: &Settings,
        query: Query,
        rounds: &[Round],
    ) -> io::Result<()> {
        let context = &Context {
            settings,
            ..self.context
        };
        let sections: Vec<_> = rounds
            .iter()
            .map(|round| Section {
                context,
                query,
                round,
            })
            .collect();
        match &self.format {
            Format::Table(table) => sections
                .iter()
                .try_for_each(|&section| table.write(section, out))?,
            Format::Text(view) if context.dialect == Dialect::Blastpgp => {
                legacy::write(&sections, *view, out)?
            }
            Format::Text(view) => sections
                .iter()
                .try_for_each(|&section| text::write(section, *view, out))?,
            Format::Json => json::write(context, &sections, self.queries == 0, out)?,
            Format::Xml => {
                if self.queries == 0 {
                    xml::begin(context, Some(query), out)?;
                }
                for (&section, number) in sections.iter().zip(self.rounds + 1..) {
                    xml::write(section, number, out)?;
                }
            }
        }
        self.queries += 1;
        self.rounds += rounds.len();
        Ok(())
    }

    pub(crate) fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        match &self.format {
            Format::Table(table) => table.end(self.context.dialect, self.rounds, out),
            Format::Text(_) if self.context.dialect == Dialect::Blastpgp => Ok(()),
            Format::Text(_) => text::end(&self.context, out),
            Format::Json => json::end(out),
            Format::Xml => {
                if self.queries == 0 {
                    xml::begin(&self.context, None, out)?;
                }
                xml::end(out)
            }
        }
    }
}
