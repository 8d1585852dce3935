//! Where NCBI's programs look for databases, lists and taxdb: `$BLASTDB` and `.ncbirc`.

use std::env::{split_paths, var_os};
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::files::{Text, warn};

/// The paths to try for `name`: in `folder`, in `$BLASTDB`, and then in the folders of `.ncbirc`,
/// which is read only if the iterator gets that far.
pub(in crate::db) fn candidates(name: &Path, folder: &Path) -> impl Iterator<Item = PathBuf> {
    let from_variable = Vec::from_iter(split_paths(&var_os("BLASTDB").unwrap_or_default()));
    std::iter::once(folder.to_owned())
        .chain(from_variable)
        .chain(std::iter::once_with(configured_folders).flatten())
        .map(move |folder| folder.join(name))
}

/// Finds the file `name` in the working directory or on the search path.
pub(crate) fn find_file(name: &Path) -> Option<PathBuf> {
    candidates(name, Path::new("")).find(|path| path.exists())
}

/// Only the first `.ncbirc` counts, even if it names no folder.
fn configured_folders() -> Vec<PathBuf> {
    if var_os("NCBI_DONT_USE_NCBIRC").is_some() {
        return Vec::new();
    }
    let folders = [
        Some("".into()),
        var_os("HOME"),
        var_os("NCBI"),
        Some("/etc".into()),
    ];
    let mut files =
        (folders.into_iter().flatten()).map(|folder| Path::new(&folder).join(".ncbirc"));
    let Some(file) = files.find(|file| file.is_file()) else {
        return Vec::new();
    };
    Text::open(&file)
        .and_then(read_ncbirc)
        .unwrap_or_else(|error| {
            warn(error);
            Vec::new()
        })
}

/// The folders under `BLASTDB` in the section `[BLAST]`. Other keys are for other programs.
pub(in crate::db) fn read_ncbirc(mut text: Text) -> Result<Vec<PathBuf>> {
    text.refuse_foreign_unless_blank("NCBI's settings")?;
    let (mut is_in_section, mut folders) = (false, Vec::new());
    while let Some(line) = text.next_line()? {
        let line = line.trim();
        let key = line.split(['=', ':', ' ', '\t']).next().unwrap_or_default();
        if let Some(section) = line.strip_prefix('[') {
            let name = section.split(']').next().unwrap_or_default();
            is_in_section = name.trim().eq_ignore_ascii_case("BLAST");
        } else if is_in_section && key.eq_ignore_ascii_case("BLASTDB") {
            let Some(value) = line[key.len()..].trim_start().strip_prefix('=') else {
                return Err(text.error("expected BLASTDB=FOLDER"));
            };
            let value = [" #", " ;", "\t#", "\t;"]
                .iter()
                .fold(value, |value, comment| {
                    value.split(comment).next().unwrap_or_default()
                });
            folders = split_paths(value.trim().trim_matches('"')).collect();
        }
    }
    Ok(folders)
}
