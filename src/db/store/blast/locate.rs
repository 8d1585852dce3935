//! From a BLAST database's name, through its alias files, to its volumes.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::alias::{Alias, split_names};
use super::subset::{Limit, Part};
use super::volume::{SUFFIXES, Volume};
use super::{BlastDb, Description, Totals};
use crate::db::disk::search_path::candidates;
use crate::error::{Error, Result};
use crate::files::{Text, with_suffix};

const ALIAS: &str = ".pal";
const INDEX: &str = ".pin";

/// How deeply aliases may name aliases.
const MAX_NESTING: usize = 32;

/// The most visits to files in one walk. A volume is visited again under each different chain of
/// restricting aliases, so the visits can multiply.
const MAX_VISITS: usize = 100_000;

/// Finds the database `name` by a file with one of `suffixes`, in `folder` or on the search path.
fn locate(name: &Path, folder: &Path, suffixes: [&str; 2]) -> Option<PathBuf> {
    candidates(name, folder).find(|path| {
        suffixes
            .iter()
            .any(|suffix| with_suffix(path, suffix).is_file())
    })
}

fn locate_protein(name: &Path) -> Option<PathBuf> {
    locate(name, Path::new(""), [ALIAS, INDEX])
}

impl BlastDb {
    /// Whether `path` is one of a BLAST database's files, such as a shell's completion gives.
    pub(in crate::db::store) fn owns(path: &Path) -> bool {
        let has_suffix = |suffix: &&str| path.extension() == Some(suffix[1..].as_ref());
        let is_beside = |suffix| path.with_extension(suffix).is_file();
        SUFFIXES.iter().chain(&[ALIAS]).any(has_suffix) && (is_beside("pin") || is_beside("pal"))
    }

    /// Opens the database `name`, or the several that `name` lists. `None` if any is not found.
    pub(in crate::db) fn find(name: &Path) -> Result<Option<Self>> {
        let whole =
            locate_protein(name).or_else(|| Self::owns(name).then(|| name.with_extension("")));
        let listed = || -> Option<Vec<PathBuf>> {
            let names = split_names(name.to_str()?).filter(|names| !names.is_empty())?;
            names
                .iter()
                .map(|name| locate_protein(name.as_ref()))
                .collect()
        };
        let Some(paths) = whole.map(|path| vec![path]).or_else(listed) else {
            return Ok(None);
        };
        let mut walk = Walk::default();
        let whole = walk.visit_all(&paths)?;
        Ok(Some(Self::new(walk.parts, walk.files, whole)))
    }

    /// Why `name` could not be opened as any kind of database.
    pub(in crate::db::store) fn explain_absence(name: &Path) -> Error {
        let cause = if locate(name, Path::new(""), [".nal", ".nin"]).is_some() {
            "this is a nucleotide BLAST database; psifer searches proteins"
        } else if name.is_dir() {
            "this is a directory, not a database"
        } else {
            let cause = "no such file, and no BLAST protein database of that name here, in \
                         $BLASTDB, or under BLASTDB in the [BLAST] section of .ncbirc";
            return Error::database(cause).not_found().in_file(name);
        };
        Error::database(cause).in_file(name)
    }
}

/// A traversal of alias files that includes each sequence once, however often it is named.
#[derive(Default)]
struct Walk {
    parts: Vec<Part>,
    /// Each volume's index in `parts`, by the canonical path of its `.pin`.
    places: HashMap<PathBuf, usize>,
    /// The alias files, and their lists.
    files: Vec<PathBuf>,
    /// The canonical paths of the aliases from the outermost to the current one.
    trail: Vec<PathBuf>,
    /// The restrictions of the aliases in `trail`.
    limits: Vec<Arc<Limit>>,
    /// The canonical path of each `.pal` and `.pin` visited, with the aliases that restricted it.
    seen: HashSet<(PathBuf, Vec<PathBuf>)>,
}

impl Walk {
    fn visit_all(&mut self, paths: &[PathBuf]) -> Result<Description> {
        let mut titles: Vec<String> = Vec::new();
        let mut totals = Totals::default();
        for path in paths {
            let part = self.visit(path)?;
            totals.sequences = totals.sequences.saturating_add(part.totals.sequences);
            totals.residues = totals.residues.saturating_add(part.totals.residues);
            if !part.title.is_empty() {
                titles.push(part.title);
            }
        }
        Ok(Description {
            title: titles.join("; "),
            totals,
        })
    }

    fn visit(&mut self, path: &Path) -> Result<Description> {
        let real = |suffix| {
            with_suffix(path, suffix)
                .canonicalize()
                .ok()
                .filter(|file| file.is_file())
        };
        match (real(ALIAS), real(INDEX)) {
            (Some(alias), _) if !self.trail.contains(&alias) => self.visit_alias(path, alias),
            // An alias may list the volume of its own name, to give that volume a title.
            (alias, Some(index)) if alias.is_none() || alias.as_ref() == self.trail.last() => {
                self.visit_volume(path, index)
            }
            _ => Err(
                Error::database("the alias names itself, directly or through another")
                    .in_file(with_suffix(path, ALIAS)),
            ),
        }
    }

    fn visit_volume(&mut self, path: &Path, real: PathBuf) -> Result<Description> {
        if !self.is_new(&real)? {
            return Ok(Description::default());
        }
        let place = *self.places.entry(real).or_insert(self.parts.len());
        if place == self.parts.len() {
            self.parts.push(Part::new(Volume::open(path)?));
        }
        Ok(self.parts[place].admit(&self.limits))
    }

    fn visit_alias(&mut self, path: &Path, real: PathBuf) -> Result<Description> {
        if !self.is_new(&real)? {
            return Ok(Description::default());
        }
        let file = with_suffix(path, ALIAS);
        let refuse = |cause: String| Error::database(cause).in_file(&file);
        if self.trail.len() == MAX_NESTING {
            return Err(refuse(format!(
                "aliases are nested more than {MAX_NESTING} deep"
            )));
        }
        let alias = Text::open(&file).and_then(Alias::read)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let paths: Vec<PathBuf> = (alias.names.iter())
            .map(|name| {
                locate(name.as_ref(), folder, [ALIAS, INDEX]).ok_or_else(|| {
                    refuse(format!(
                        "it lists {name}, but there is no {name}.pin or {name}.pal"
                    ))
                })
            })
            .collect::<Result<_>>()?;

        let outer = self.limits.len();
        if let Some(limit) = Limit::read(&alias, &file)? {
            self.files.extend(limit.files.iter().cloned());
            self.limits.push(Arc::new(limit));
        }
        self.trail.push(real);
        let listed = self.visit_all(&paths)?;
        self.trail.pop();
        self.limits.truncate(outer);
        self.files.push(file);
        Ok(Description {
            title: alias.title.unwrap_or(listed.title),
            totals: Totals {
                sequences: alias.sequences.unwrap_or(listed.totals.sequences),
                residues: alias.residues.unwrap_or(listed.totals.residues),
            },
        })
    }

    fn is_new(&mut self, real: &Path) -> Result<bool> {
        if self.seen.len() == MAX_VISITS {
            let cause = format!("aliases lead to more than {MAX_VISITS} parts");
            return Err(Error::database(cause).in_file(real));
        }
        let limits = self.limits.iter().map(|limit| limit.alias.clone());
        Ok(self.seen.insert((real.to_owned(), limits.collect())))
    }
}
