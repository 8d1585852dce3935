//! HH-suite's databases: entries back to back in an `.ffdata`, and a line for each in an `.ffindex`.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::files::{Text, printable, with_suffix};

/// How the index of a database's alignments is named, after the database.
pub(super) const ALIGNMENTS: &str = "_a3m.ffindex";

/// The same for its HMMs.
pub(super) const MODELS: &str = "_hhm.ffindex";

/// No alignment that a reader would take is larger.
const MAX_ENTRY: u64 = 1 << 30;

/// The index that `path` stands for: either file of the pair, or the database's name in HH-suite.
pub(super) fn index_of(path: &Path) -> Option<PathBuf> {
    match path.extension().and_then(|it| it.to_str()) {
        Some("ffindex" | "ffdata") => Some(path.with_extension("ffindex")),
        _ if path.exists() => None,
        _ => ([ALIGNMENTS, MODELS].map(|end| with_suffix(path, end)))
            .into_iter()
            .find(|index| index.is_file()),
    }
}

pub(super) fn data_of(index: &Path) -> PathBuf {
    index.with_extension("ffdata")
}

/// The entries of one database, each as a file of its own. A fault in the index ends them.
pub(super) fn entries(index: &Path) -> Result<impl Iterator<Item = Result<Text>> + use<>> {
    let stem = index.file_stem().unwrap_or_default().to_string_lossy();
    let others = ["_ca3m", "_cs219", "_header", "_sequence"];
    if others.iter().any(|end| stem.ends_with(end)) {
        let cause = format!(
            "this part of a database holds no plain alignments; name its {ALIGNMENTS} or {MODELS}"
        );
        return Err(Error::input(cause).in_file(index));
    }
    let data_path = data_of(index);
    let mut index = Text::open(index)?;
    index.refuse_foreign("the index of an HH-suite database")?;
    let data = File::open(&data_path).map_err(|cause| Error::input(cause).in_file(&data_path))?;
    Ok(until_fault(move || read(&mut index, &data, &data_path)))
}

pub(super) fn read(
    index: &mut Text,
    mut data: impl Read + Seek,
    data_path: &Path,
) -> Result<Option<Text>> {
    index.skip_blank_lines()?;
    let Some(line) = index.next_line()?.map(|line| line.trim().to_owned()) else {
        return Ok(None);
    };
    let (name, start, length) =
        parse(&line).ok_or_else(|| index.error("expected an entry's name, offset and length"))?;
    let mut bytes = Vec::new();
    data.seek(SeekFrom::Start(start))
        .and_then(|_| data.take(length.min(MAX_ENTRY)).read_to_end(&mut bytes))
        .map_err(|cause| Error::input(cause).in_file(data_path))?;
    // The NUL that ends each entry shows that the index belongs to the data.
    let (name, data) = (printable(name), data_path.display());
    if bytes.len() as u64 != length || bytes.pop() != Some(0) {
        return Err(index.error(format!(
                "no entry of {data} ends where {name:.80} should; is it cut short, or of another database?"
            )));
    }
    Text::from_bytes(&format!("{data}({name:.80})"), bytes).map(Some)
}

/// A name may hold spaces, so the numbers are taken from the end.
fn parse(line: &str) -> Option<(&str, u64, u64)> {
    let (rest, length) = line.rsplit_once(char::is_whitespace)?;
    let (name, start) = rest.trim_end().rsplit_once(char::is_whitespace)?;
    Some((name.trim_end(), start.parse().ok()?, length.parse().ok()?))
}

/// All that `next` gives, up to and with its first fault.
fn until_fault<T>(mut next: impl FnMut() -> Result<Option<T>>) -> impl Iterator<Item = Result<T>> {
    let mut has_failed = false;
    std::iter::from_fn(move || {
        let item = (!has_failed).then(&mut next)?;
        has_failed = item.is_err();
        item.transpose()
    })
}
