//! What is the same throughout one report.

use crate::db::{Database, Defline};
use crate::settings::{Reporting, SearchSettings};
use crate::units::{EValue, Ordinal};

/// Whose conventions a report follows, where they differ within one layout.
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
    /// The same, with the ids in their headers parsed.
    ParsedSubjects,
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
    /// Columns in a line of an alignment.
    pub line_length: usize,
}

impl Limits {
    pub(crate) const NONE: Self = Self {
        descriptions: usize::MAX,
        alignments: usize::MAX,
        line_length: 60,
    };
}

/// What is the same for every query of a report.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub database: &'a Database,
    pub settings: &'a SearchSettings,
    pub evalue: EValue,
    /// The E-value up to which domains are shown.
    pub domains: EValue,
    pub dialect: Dialect,
    pub limits: Limits,
    /// Whether a text report names a target by its GI, where it has one.
    pub shows_gis: bool,
}

impl<'a> Context<'a> {
    /// The context of a native report, which shows every hit that it is given.
    pub(crate) fn new(
        database: &'a Database,
        settings: &'a SearchSettings,
        reporting: Reporting,
    ) -> Self {
        Self {
            database,
            settings,
            evalue: reporting.evalue,
            domains: reporting.domains,
            dialect: Dialect::Native,
            limits: Limits::NONE,
            shows_gis: false,
        }
    }

    pub(super) fn has_subjects(&self) -> bool {
        matches!(self.dialect, Dialect::Psiblast(targets) if targets != Targets::Database)
    }

    /// How many sequences and residues the database has.
    pub(crate) fn totals(&self) -> [u64; 2] {
        let database = self.database;
        [database.total_sequences(), database.total_residues()]
    }

    /// Whether targets go by `Subject_1`, `Subject_2` and so on.
    pub(super) fn numbers_subjects(&self) -> bool {
        self.dialect == Dialect::Psiblast(Targets::Subjects)
    }

    /// What a target goes by in a report that numbers them.
    pub(super) fn subject_label(&self, ordinal: Ordinal) -> Option<String> {
        (self.numbers_subjects()).then(|| format!("Subject_{}", ordinal.0 + 1))
    }

    /// A target's names, as this report spells them.
    pub(super) fn defline(&self, ordinal: Ordinal) -> Defline {
        let mut defline = if self.dialect == Dialect::Psiblast(Targets::ParsedSubjects) {
            let mut defline = Defline::parsed(&self.database.title(ordinal));
            defline.title = defline.description().to_owned();
            defline
        } else {
            self.database.defline(ordinal)
        };
        self.respell(&mut defline);
        (defline.others.iter_mut()).for_each(|other| self.respell(other));
        defline
    }

    /// blastpgp prints parsed ids whole, as in `pdb|2XYZ|A`. So does psiblast, to show a GI.
    pub(super) fn respell(&self, entry: &mut Defline) {
        let is_legacy = self.dialect == Dialect::Blastpgp;
        if !entry.has_parsed_ids() || !(is_legacy || self.shows_gis && entry.gi.is_some()) {
            return;
        }
        let gi = entry.gi.filter(|_| !self.shows_gis);
        let without_gi = gi.and_then(|gi| entry.seq_id.strip_prefix(&format!("gi|{gi}|")));
        entry.heading = entry.heading_under(without_gi.unwrap_or(&entry.seq_id).trim_end());
    }

    /// The query filter, as the XML and JSON layouts name it.
    pub(super) fn filter(&self) -> &'static str {
        if self.settings.mask_query { "L;" } else { "F" }
    }
}
