//! Writing a database, a library or a seed index to a file, as `psifer makedb` does.

use std::io;
use std::path::{Path, PathBuf};

use super::disk::bytes::Bytes;
use super::index::{self, BLOCK_RESIDUES, Index, MIN_RESIDUES_TO_SEED};
use super::inputs::Inputs;
use super::progress::Stage;
use super::store::psdb::{Psdb, Writer, fingerprint::Fingerprint};
use super::store::source::BadRecords;
use super::{Database, LibraryEntry, Linkable, Links, Record};
use crate::error::{Error, Result};
use crate::files::{AtomicFile, warn};
use crate::simd::Backend;

/// Writes the sequences of `inputs`, in order, as a `.psdb` that replaces `output` atomically.
pub(crate) fn make(inputs: &[PathBuf], output: &Path, bad: BadRecords) -> Result<Database> {
    write_inputs(inputs, output, bad)?;
    open_new(output)
}

/// As [`make`] and then [`add_index`], but without verifying the file that it has just written.
#[cfg(feature = "cli")]
pub(crate) fn make_indexed(inputs: &[PathBuf], output: &Path, bad: BadRecords) -> Result<Database> {
    write_inputs(inputs, output, bad)?;
    let psdb = Psdb::new(Bytes::open(output)?)?;
    remove_stale_index(output, &psdb)?;
    if needs_index(&psdb) {
        write_index(output, &psdb)?;
    }
    Database::open(output)
}

/// Writes `sequences` as a `.psdb` that replaces `output` atomically. The first error among the
/// sequences is returned unchanged, and leaves `output` untouched.
pub(crate) fn save(
    sequences: impl Iterator<Item = Result<impl Into<Record>>>,
    output: &Path,
) -> Result<Database> {
    write(output, |writer| {
        writer.push_all(sequences, unwritable(output))
    })?;
    open_new(output)
}

/// Writes a library that replaces `output` atomically. The first error among the entries is
/// returned unchanged, and leaves `output` untouched. `link` gives each profile's relatives.
pub(crate) fn save_library(
    entries: impl Iterator<Item = Result<LibraryEntry>>,
    stamp: u64,
    link: impl FnOnce(&[Linkable], &Stage) -> io::Result<Vec<Links>>,
    output: &Path,
) -> Result<Database> {
    let mut entries = entries.peekable();
    write(output, |writer| {
        if entries.peek().is_none() {
            return Err(Error::input("the inputs hold no profile"));
        }
        let mut profiles = Vec::new();
        for entry in entries {
            let entry = entry?;
            (writer.push_profile(&entry, stamp)).map_err(unwritable(output))?;
            profiles.push(Linkable {
                residues: entry.sequence.residues,
                columns: entry.derived.columns,
            });
        }
        let columns = profiles.iter().map(|it| it.columns.len() as u64).sum();
        let links = link(&profiles, &Stage::begin("linking", Some(columns)));
        (links.and_then(|links| writer.put_links(&links))).map_err(unwritable(output))
    })?;
    open_new(output)
}

/// Writes a seed index beside the `.psdb` at `path`, unless the database is so small that no search
/// would use one. Returns the database, opened with its index if it has one.
pub(crate) fn add_index(path: &Path) -> Result<Database> {
    let psdb = Psdb::new(Bytes::open(path)?).map_err(|error| error.in_file(path))?;
    if psdb.is_library() {
        return Err(Error::usage("a library of profiles takes no seed index").in_file(path));
    }
    if needs_index(&psdb) {
        psdb.verify().map_err(|error| error.in_file(path))?;
        write_index(path, &psdb)?;
    }
    Database::open(path)
}

fn needs_index(psdb: &Psdb) -> bool {
    !psdb.is_library() && psdb.representative_residues() >= MIN_RESIDUES_TO_SEED
}

fn write_index(path: &Path, psdb: &Psdb) -> Result<()> {
    let name = index::path_beside(path);
    let mut file = AtomicFile::create(&name)?;
    let written = index::write(Backend::selected()?, psdb, BLOCK_RESIDUES, &mut file);
    written.map_err(unwritable(&name))?;
    file.commit()
}

fn write_inputs(inputs: &[PathBuf], output: &Path, bad: BadRecords) -> Result<()> {
    let checked = Inputs::check(inputs, output)?;
    write(output, |writer| {
        writer.fingerprint = Fingerprint::while_reading(inputs, output, |hash| {
            checked.read(bad, hash, |records| {
                writer.push_all(records, unwritable(output))
            })
        })?;
        Ok(())
    })
}

/// Starts a database at `output`, lets `fill` add its sequences, and finishes the file.
fn write(output: &Path, fill: impl FnOnce(&mut Writer<AtomicFile>) -> Result<()>) -> Result<()> {
    // The output's disk has room for scratch files; the temporary directory may be small, or in
    // RAM.
    let beside = output.parent().filter(|parent| parent.is_dir());
    let scratch = beside.unwrap_or(Path::new("."));
    let mut writer =
        Writer::new(AtomicFile::create(output)?, scratch).map_err(unwritable(output))?;
    fill(&mut writer)?;
    writer.finish().map_err(unwritable(output))?.commit()
}

/// Opens a newly written database that gets no index, and tells if that costs it an earlier one.
fn open_new(path: &Path) -> Result<Database> {
    let psdb = Psdb::new(Bytes::open(path)?)?;
    if let Some(removed) = remove_stale_index(path, &psdb)? {
        let advice = match needs_index(&psdb) {
            true => format!("`psifer makedb --index {}` makes a new one", path.display()),
            false => "the new database needs none".to_owned(),
        };
        let removed = removed.display();
        warn(format_args!(
            "removed {removed}, the index of the earlier database; {advice}"
        ));
    }
    Database::open(path)
}

/// Removes the index beside a newly written database if it belongs to an earlier one, and names it.
fn remove_stale_index(path: &Path, psdb: &Psdb) -> Result<Option<PathBuf>> {
    let file = index::path_beside(path);
    let is_stale = |bytes: Bytes| index::is_index(&bytes) && Index::new(bytes, psdb).is_err();
    if !(file.is_file() && Bytes::open(&file).is_ok_and(is_stale)) {
        return Ok(None);
    }
    std::fs::remove_file(&file).map_err(unwritable(&file))?;
    Ok(Some(file))
}

fn unwritable(output: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::output(cause).in_file(output)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::db::progress::stages_of;
    use crate::files::Text;
    use crate::sequence::{FastaReader, Role};

    const TARGETS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/formats/targets.fa");

    fn targets() -> FastaReader {
        FastaReader::new(Text::open(Path::new(TARGETS)).unwrap(), Role::Database)
    }

    #[test]
    fn saving_sequences_gives_the_bytes_of_making_from_their_file() {
        let folder = tempfile::tempdir().unwrap();
        let [made, saved] = ["made.psdb", "saved.psdb"].map(|name| folder.path().join(name));
        make(&[TARGETS.into()], &made, BadRecords::Fail).unwrap();
        save(targets(), &saved).unwrap();
        assert_eq!(fs::read(saved).unwrap(), fs::read(made).unwrap());
    }

    #[test]
    fn reading_counts_the_bytes_of_all_inputs_and_writing_their_residues() {
        let folder = tempfile::tempdir().unwrap();
        let [input, output] = ["in.zst", "out.psdb"].map(|name| folder.path().join(name));
        let packed = zstd::encode_all(">a\nMKWV\n".repeat(100).as_bytes(), 1).unwrap();
        fs::write(&input, &packed).unwrap();
        let inputs = [input.clone(), input];
        let stages = stages_of(|| drop(make(&inputs, &output, BadRecords::Fail).unwrap()));
        let bytes = 2 * packed.len() as u64;
        assert_eq!(
            stages,
            [("reading", Some(bytes), bytes), ("writing", Some(800), 800)]
        );
    }

    #[test]
    fn a_bad_sequence_leaves_the_earlier_file() {
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("db.psdb");
        fs::write(&output, "earlier").unwrap();
        let sequences = targets().chain([Err(Error::input("bad"))]);
        assert_eq!(save(sequences, &output).err().unwrap().to_string(), "bad");
        assert_eq!(fs::read(output).unwrap(), b"earlier");
    }
}
