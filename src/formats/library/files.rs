//! The files that a path stands for: a folder's, a list's, or an HH-suite database's.

use std::fs;
use std::path::{Path, PathBuf};

use super::ffindex;
use crate::error::{Error, Result};
use crate::files::{Text, printable};

/// The endings of the files that a folder is searched for. The first group that it has any of is
/// taken, since the later ones are mostly made from those: `search --out-dir` leaves all kinds.
const KINDS: [&[&str]; 6] = [
    &[".ckpt"],
    &[ffindex::ALIGNMENTS],
    &[ffindex::MODELS],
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

/// The files of profiles that `path` names, and in their places the faults of any that a list
/// names in vain.
pub(super) fn named_by(path: &Path) -> Result<Vec<Result<PathBuf>>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if path.is_dir() {
        Ok(files_in(path)?.into_iter().map(Ok).collect())
    } else if uncompressed(&name).to_lowercase().ends_with(".pn") {
        listed_in(path)
    } else {
        Ok(vec![Ok(ffindex::index_of(path).unwrap_or(path.into()))])
    }
}

/// A file's name without its endings, as one word.
pub(super) fn stem(name: &str) -> String {
    let stem = Path::new(uncompressed(name))
        .file_stem()
        .unwrap_or_default();
    stem.to_string_lossy().replace(char::is_whitespace, "_")
}

fn uncompressed(name: &str) -> &str {
    let plain = COMPRESSIONS.iter().find_map(|end| name.strip_suffix(end));
    plain.unwrap_or(name)
}

/// The files of a list such as CDD's `Cdd.pn`, which lie beside it. makeprofiledb looks for them
/// in the current folder, so that comes second.
fn listed_in(list: &Path) -> Result<Vec<Result<PathBuf>>> {
    let (mut text, mut files) = (Text::open(list)?, Vec::new());
    text.refuse_foreign("a list of files")?;
    let folder = list.parent().unwrap_or(Path::new(""));
    while let Some(name) = text.next_line()?.map(|line| line.trim().to_owned()) {
        if !name.is_empty() && !name.starts_with('#') {
            let found = [folder.join(&name), PathBuf::from(&name)];
            let found = found.into_iter().find(|file| file.is_file());
            let missing = || text.error(format!("there is no file {:.200}", printable(&name)));
            files.push(found.ok_or_else(missing));
        }
    }
    Ok(files)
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
        let plain = uncompressed(&name);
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
