//! Writing what the library's types can be handed on as.

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};
use crate::files::AtomicFile;
use crate::formats::export::{self, Export, FileFormat};

pub(super) fn write(export: &Export, format: FileFormat, out: &mut dyn Write) -> Result<()> {
    if format.needs_alignment() && export.msa.is_none()
        || format.needs_search() && export.results.is_none()
    {
        let name = format.extension();
        return Err(Error::usage(format!(
            "a .{name} file needs more than a profile; write it from a round"
        )));
    }
    export::write(format, export, out).map_err(Error::output)
}

/// Replaces `path` by what `write` gives, once that is whole.
pub(super) fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    write(&mut file).map_err(|error| error.in_file(path))?;
    file.commit()
}

/// As [`replace`], in the format that the extension names.
pub(super) fn save(
    path: &Path,
    write: impl FnOnce(FileFormat, &mut dyn Write) -> Result<()>,
) -> Result<()> {
    let unknown = || Error::usage("the extension names no format").in_file(path);
    let format = FileFormat::of_path(path).ok_or_else(unknown)?;
    replace(path, |out| write(format, out))
}
