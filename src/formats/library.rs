//! Gathering a library's profiles from files, folders and other programs' databases.

use std::fs;
use std::path::{Path, PathBuf};

use super::alignment::{self, Master};
use super::ffindex;
use super::load::{self, Start};
use crate::db::{BadRecords, Database};
use crate::error::{Error, Result};
use crate::files::{Text, refuse_overwriting, warn};
use crate::library::{ProfileSource, make_library};
use crate::sequence::id_of;
use crate::settings::MethodSettings;
use crate::stats::Scoring;
use crate::units::Ordinal;

/// The endings of the files that a folder is searched for. The first group that it has any of is
/// taken, since the later ones are mostly made from those: `search --out-dir` leaves all kinds.
const KINDS: [&[&str]; 5] = [
    &[".ckpt"],
    &[ffindex::ALIGNMENTS],
    &[".smp", ".asn", ".chk"],
    &[
        ".a3m",
        ".a2m",
        ".afa",
        ".fa",
        ".fas",
        ".fasta",
        ".aln",
        ".sto",
        ".stk",
        ".stockholm",
        ".phy",
        ".nex",
    ],
    &[".hhm", ".hmm", ".pssm"],
];

const COMPRESSIONS: [&str; 5] = [".gz", ".bgz", ".bz2", ".xz", ".zst"];

/// A profile, with as much of the work left as another thread can do.
enum Pending {
    Unread(Text),
    Read(Start),
    Stored(ProfileSource),
    /// A fault that spares the profiles after it.
    Bad(Error),
}

type Profiles<'a> = Box<dyn Iterator<Item = Result<Pending>> + 'a>;

/// Writes the profiles in `paths`, in order, as a library that replaces `output` once it is whole.
/// `progress` is called for each.
pub(crate) fn make(
    paths: &[PathBuf],
    output: &Path,
    bad: BadRecords,
    progress: &dyn Fn(),
) -> Result<Database> {
    let mut files = Vec::new();
    for path in paths {
        match path.is_dir() {
            true => files.extend(files_in(path)?),
            false => files.push(ffindex::index_of(path).unwrap_or(path.clone())),
        }
    }
    let data = files
        .iter()
        .filter_map(|it| ffindex::index_of(it))
        .map(|it| ffindex::data_of(&it));
    refuse_overwriting(output, data.chain(files.iter().cloned()))?;

    let (scoring, recipe) = (Scoring::default(), MethodSettings::Forward.default_recipe());
    let source = |start: Start| {
        let matrix = start.recorded_scoring().unwrap_or(&scoring).matrix.clone();
        ProfileSource::new(&start.into_profile(&matrix, &recipe), &matrix)
    };
    let finish = |pending: Pending| {
        let finished = match pending {
            Pending::Unread(text) => read_one(text, &scoring).map(source),
            Pending::Read(start) => Ok(source(start)),
            Pending::Stored(source) => Ok(source),
            Pending::Bad(fault) => Err(fault),
        };
        match finished {
            Err(fault) if bad == BadRecords::Skip => {
                warn(format_args!("{fault}; skipped"));
                Ok(None)
            }
            other => other.map(Some),
        }
    };
    let profiles = files.iter().flat_map(|file| {
        profiles_in(file, &scoring).unwrap_or_else(|fault| Box::new(std::iter::once(Err(fault))))
    });
    make_library(profiles.inspect(|_| progress()), finish, output)
}

/// A folder's profiles, by name.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let fault = |cause| Error::input(cause).in_file(folder);
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).map_err(fault)? {
        let path = entry.map_err(fault)?.path();
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let plain = COMPRESSIONS
            .iter()
            .find_map(|end| name.strip_suffix(end))
            .unwrap_or(&name);
        let kind = KINDS
            .iter()
            .position(|ends| ends.iter().any(|end| plain.ends_with(end)));
        if let Some(kind) = kind.filter(|_| !name.starts_with('.') && !path.is_dir()) {
            files.push((kind, path));
        }
    }
    files.sort();
    let Some(&(first, _)) = files.first() else {
        let cause = format!(
            "no file in this folder ends in {}",
            KINDS.concat().join(" ")
        );
        return Err(Error::input(cause).in_file(folder));
    };
    let others = files.split_off(files.partition_point(|it| it.0 == first));
    if !others.is_empty() {
        let (taken, left) = (KINDS[first].join(" "), others.len());
        log::info!(
            "{}: taking the files that end in {taken}, and not the {left} of other kinds",
            folder.display()
        );
    }
    Ok(files.into_iter().map(|(_, path)| path).collect())
}

fn profiles_in<'a>(file: &Path, scoring: &'a Scoring) -> Result<Profiles<'a>> {
    if ffindex::index_of(file).is_some() {
        let entries = ffindex::entries(file)?;
        return Ok(Box::new(entries.map(|entry| entry.map(Pending::Unread))));
    }
    let text = Text::open(file)?;
    let read = |start: Result<Start>| Ok(start.map_or_else(Pending::Bad, Pending::Read));
    Ok(if Database::is_psdb(text.peek()) {
        Box::new(stored(Database::open(file)?)?.map(|it| Ok(Pending::Stored(it))))
    } else if alignment::is_stockholm(text.peek()) {
        Box::new(alignment::read_families(text).map(move |it| read(it?.map(Start::Alignment))))
    } else if load::holds_models(&text) {
        Box::new(Start::read_all(text, &scoring.matrix).map(|it| it.map(Pending::Read)))
    } else {
        Box::new(std::iter::once(Ok(Pending::Unread(text))))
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

/// In HH-suite, a comment above an alignment is its name. ColabFold puts lengths there.
fn read_one(text: Text, scoring: &Scoring) -> Result<Start> {
    let head = String::from_utf8_lossy(text.peek());
    let comment = head
        .trim_start()
        .lines()
        .next()
        .and_then(|line| line.strip_prefix('#'));
    let name = comment.map(|it| it.trim().to_owned());
    let name = name.filter(|it| id_of(it).contains(char::is_alphabetic));
    let mut start = Start::read(text, Master::First, &scoring.matrix)?;
    if let (Start::Alignment(msa), Some(name)) = (&mut start, name)
        && msa.query.id().contains("_consensus")
    {
        msa.query.title = name;
    }
    Ok(start)
}
