//! What is the same throughout one report.

use crate::db::Database;
use crate::search::{Reporting, Settings};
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

    pub(super) fn has_subjects(&self) -> bool {
        self.dialect == Dialect::Psiblast(Targets::Subjects)
    }

    /// The query filter, as the XML and JSON layouts name it.
    pub(super) fn filter(&self) -> &'static str {
        if self.settings.mask_query { "L;" } else { "F" }
    }
}
