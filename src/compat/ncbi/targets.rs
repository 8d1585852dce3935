//! What one run searches.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::db::lists::Content;
use crate::db::taxonomy::Taxa;
use crate::db::{Database, Restriction, Sense, find_file};
use crate::error::{Error, Result};
use crate::files::warn;

pub(super) enum Targets {
    /// A database, or the part of it that a list chooses.
    Database {
        name: PathBuf,
        list: Option<(List, Sense)>,
    },
    /// The sequences of a file, or the same stretch of each.
    Subjects {
        path: PathBuf,
        location: Option<Range<usize>>,
    },
}

pub(super) enum List {
    IdFile(PathBuf),
    GiFile(PathBuf),
    TaxidFile(PathBuf),
    Taxids(Vec<u64>),
}

/// Targets that are open.
pub(super) struct Opened {
    pub searched: Database,
    /// The whole sequences, of which reports speak.
    pub reported: Database,
    /// Where in its whole sequence each searched one starts.
    pub start: usize,
}

impl Targets {
    pub(super) fn open(&self) -> Result<Opened> {
        let database = match self {
            Self::Database { name, list } => {
                let whole = Database::open_as_ncbi(name)?.refuse_library()?;
                match list {
                    Some((list, sense)) => list.choose(&whole, *sense)?,
                    None => whole,
                }
            }
            Self::Subjects { path, .. } => Database::open(path)
                .and_then(Database::refuse_library)
                .map_err(Error::input)?,
        };
        let ((searched, reported), start) = match self {
            Self::Subjects {
                location: Some(location),
                ..
            } => (database.cut_to(location)?, location.start),
            _ => ((database.clone(), database), 0),
        };
        Ok(Opened {
            searched,
            reported,
            start,
        })
    }

    /// The file that holds the list, if there is one.
    pub(super) fn list_file(&self) -> Option<PathBuf> {
        match self {
            Self::Database {
                list: Some((List::IdFile(name) | List::GiFile(name) | List::TaxidFile(name), _)),
                ..
            } => Some(resolve(name)),
            _ => None,
        }
    }
}

impl List {
    fn choose(&self, database: &Database, sense: Sense) -> Result<Database> {
        let read = |name| Content::open(&resolve(name));
        let restriction = match self {
            Self::IdFile(name) => Restriction::ids(read(name)?.ids()?, sense),
            Self::GiFile(name) => Restriction::Gis(read(name)?.numbers()?, sense),
            Self::TaxidFile(name) => by_taxa(read(name)?.numbers()?, sense, database)?,
            Self::Taxids(taxids) => by_taxa(taxids.iter().copied().collect(), sense, database)?,
        };
        if sense == Sense::Except && restriction.lists_nothing() {
            warn("the negative list is empty, and so excludes nothing");
        }
        Ok(database.restricted_to(restriction))
    }
}

/// NCBI looks for a list wherever it looks for a database.
fn resolve(name: &Path) -> PathBuf {
    find_file(name).unwrap_or_else(|| name.to_owned())
}

/// As in psiblast, taxa of which the database has nothing are an error, even to exclude.
fn by_taxa(taxids: HashSet<u64>, sense: Sense, database: &Database) -> Result<Restriction> {
    if !database.has_any_of(Taxa::only(taxids.clone())) {
        let cause = "no sequence has one of the listed taxids; their descendants do not count";
        return Err(Error::database(cause).in_file(database.name()));
    }
    Ok(Restriction::Taxa(match sense {
        Sense::Only => Taxa::only(taxids),
        Sense::Except => Taxa::except(taxids),
    }))
}
