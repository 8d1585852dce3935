//! Gathering a library's profiles from files, folders and other programs' databases.

mod clans;
mod ffindex;
mod files;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use self::clans::Clans;
use super::alignment::{self, Family, Master, Rules};
use super::load::{self, Start};
use super::pssm::hmm;
use crate::db::{BadRecords, Database, ProfileNames};
use crate::error::{Error, Result};
use crate::files::{Text, refuse_overwriting, warn};
use crate::library::{ProfileSource, make_library};
use crate::sequence::id_of;
use crate::settings::MethodSettings;
use crate::stats::Scoring;
use crate::units::Ordinal;

/// How a library is made.
#[derive(Clone, Copy)]
pub(crate) struct Build<'a> {
    pub bad: BadRecords,
    /// A table of clans, which overrules what the profiles' own files say.
    pub clans: Option<&'a Path>,
    /// Whether each profile is named after its file.
    pub names_by_file: bool,
}

impl Default for Build<'_> {
    fn default() -> Self {
        Self {
            bad: BadRecords::Fail,
            clans: None,
            names_by_file: false,
        }
    }
}

/// A profile, with as much of the work left as another thread can do.
enum Pending {
    Unread(Text),
    /// With its names, if its file keeps them apart.
    Read(Start, Option<ProfileNames>),
    Stored(ProfileSource),
    /// A fault that spares the profiles after it.
    Bad(Error),
}

type Profiles<'a> = Box<dyn Iterator<Item = Result<Pending>> + 'a>;

/// Writes the profiles in `paths`, in order, as a library that replaces `output` once it is whole.
/// `progress` is called for each, and dropped after the last.
pub(crate) fn make(
    paths: &[PathBuf],
    output: &Path,
    build: Build,
    progress: impl Fn(),
) -> Result<Database> {
    let mut files = Vec::new();
    for path in paths {
        files.extend(files::named_by(path)?);
    }
    let inputs = (files.iter().flatten().chain(paths).cloned()).chain(build.clans.map(Into::into));
    let data = (files.iter().flatten()).filter_map(|it| ffindex::index_of(it));
    refuse_overwriting(output, inputs.chain(data.map(|it| ffindex::data_of(&it))))?;
    let clans = build.clans.map(|path| Clans::read(Text::open(path)?));
    let (clans, is_any_listed) = (
        clans.transpose()?.unwrap_or_default(),
        AtomicBool::default(),
    );

    let scoring = Scoring::default();
    let finish = |(pending, name): (Pending, Option<String>)| {
        let mut source = match pending.finish(&scoring) {
            Err(fault) if build.bad == BadRecords::Skip => {
                warn(format_args!("{fault}; skipped"));
                return Ok(None);
            }
            other => other?,
        };
        if let Some(name) = name {
            source.sequence.title = name.clone();
            source.names.name = name;
        }
        if let Some(clan) = clans.of(&source.names) {
            source.names.clan = clan.clone();
            is_any_listed.store(true, Ordering::Relaxed);
        }
        Ok(Some(source))
    };
    let profiles = files.iter().flat_map(|file| {
        let profiles = match file {
            Ok(file) => profiles_in(file, &scoring).unwrap_or_else(|fault| only(Err(fault))),
            Err(fault) => only(Ok(Pending::Bad(fault.clone()))),
        };
        let namesake = file.as_ref().ok().filter(|_| build.names_by_file);
        profiles.enumerate().map(move |(place, pending)| {
            let name = namesake.map(|file| name_after(file, place)).transpose()?;
            Ok((pending?, name))
        })
    });
    let library = make_library(profiles.inspect(move |_| progress()), finish, output)?;
    if let Some(table) = build.clans.filter(|_| !is_any_listed.into_inner()) {
        let table = table.display();
        warn(format_args!(
            "{table}: it lists none of the library's families"
        ));
    }
    Ok(library)
}

impl Pending {
    fn finish(self, scoring: &Scoring) -> Result<ProfileSource> {
        let (start, names) = match self {
            Self::Unread(text) => (read_one(text, scoring)?, None),
            Self::Read(start, names) => (start, names),
            Self::Stored(source) => return Ok(source),
            Self::Bad(fault) => return Err(fault),
        };
        let matrix = start.recorded_scoring().unwrap_or(scoring).matrix.clone();
        let profile = start.into_profile(&matrix, &MethodSettings::Forward.default_recipe());
        let mut source = ProfileSource::new(&profile, &matrix);
        source.names = names.unwrap_or(source.names);
        Ok(source)
    }
}

/// The name of the profile at this place in a file that is to name it.
fn name_after(file: &Path, place: usize) -> Result<String> {
    let cause = "--name-by-file needs a file for each profile, and this one holds several";
    match place {
        0 => Ok(files::stem(&file.to_string_lossy())),
        _ => Err(Error::usage(cause).in_file(file)),
    }
}

fn only<'a>(profile: Result<Pending>) -> Profiles<'a> {
    Box::new(std::iter::once(profile))
}

fn profiles_in<'a>(file: &Path, scoring: &'a Scoring) -> Result<Profiles<'a>> {
    if ffindex::index_of(file).is_some() {
        let entries = ffindex::entries(file)?;
        return Ok(Box::new(entries.map(|entry| entry.map(Pending::Unread))));
    }
    let text = Text::open(file)?;
    Ok(if Database::is_psdb(text.peek()) {
        Box::new(stored(Database::open(file)?)?.map(|it| Ok(Pending::Stored(it))))
    } else if alignment::is_stockholm(text.peek()) {
        let read = |it: Family| Pending::Read(Start::Alignment(it.msa), it.names);
        let families = alignment::read_families(text);
        Box::new(families.map(move |it| Ok(it?.map_or_else(Pending::Bad, read))))
    } else if load::holds_models(&text) {
        let read = |it: hmm::Model| Pending::Read(Start::unlabelled(it.profile), it.names);
        let models = hmm::read_each(text, scoring.matrix.clone());
        Box::new(models.map(move |it| Ok(it?.map_or_else(Pending::Bad, read))))
    } else {
        only(Ok(Pending::Unread(text)))
    })
}

/// A library's profiles. It is verified first, or its damage would be copied under fresh checksums.
pub(crate) fn stored(library: Database) -> Result<impl Iterator<Item = ProfileSource>> {
    if !library.is_library() {
        return Err(
            Error::input("this database holds sequences, not profiles").in_file(library.name())
        );
    }
    library.verify()?;
    Ok((0..library.len()).map(move |at| ProfileSource::stored(&library, Ordinal(at))))
}

/// Reads a file of one profile, and names it as its own programs would.
fn read_one(text: Text, scoring: &Scoring) -> Result<Start> {
    let heading = heading(&text);
    let mut start = Start::read_by(text, Master::First, Rules::Library, &scoring.matrix)?;
    match (&mut start, heading) {
        (Start::Alignment(msa), Some(heading)) => msa.query.title = heading,
        (
            Start::Profile {
                label: Some(id), ..
            },
            _,
        ) if id.starts_with("gnl|CDD|") => {
            *id = id.replacen("gnl|CDD|", "CDD:", 1);
        }
        _ => {}
    }
    Ok(start)
}

/// Reads the profiles of an HH-suite database from its two files.
#[cfg(fuzzing)]
pub(crate) fn exercise(mut index: Text, data: &[u8], scoring: &Scoring) -> Result<()> {
    while let Some(entry) = ffindex::read(&mut index, std::io::Cursor::new(data), Path::new(""))? {
        read_one(entry, scoring)?;
    }
    Ok(())
}

/// In HH-suite, a comment above the first record is the alignment's name. ColabFold puts lengths
/// there, and some programs the name of the format.
fn heading(text: &Text) -> Option<String> {
    let head = String::from_utf8_lossy(text.peek());
    let mut lines = head
        .split(['\r', '\n'])
        .map(str::trim)
        .filter(|it| !it.is_empty());
    let comment = lines.next()?.strip_prefix('#')?.trim();
    let is_name = id_of(comment).contains(char::is_alphabetic) && comment != "A3M#";
    let is_fasta = lines.find(|it| !it.starts_with('#'))?.starts_with('>');
    (is_name && is_fasta).then(|| comment.to_owned())
}
