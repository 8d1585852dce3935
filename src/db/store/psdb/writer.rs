//! Streaming sequences into a `.psdb`, in bounded memory.

use std::io::{self, BufWriter, Seek, Write};
use std::iter::zip;
use std::path::{Path, PathBuf};

use bytemuck::Zeroable;
use tempfile::{SpooledTempFile, spooled_tempfile_in};
use xxhash_rust::xxh3::Xxh3;

use super::fingerprint::Fingerprint;
use super::layout::{Extent, Header, LIBRARY_VERSION, MAGIC, Section, Slot, VERSION, Word};
use crate::db::disk::BUFFER;
use crate::db::disk::sorter::{ORDINAL_BITS, Sorter};
use crate::db::grouping::{Groups, Limits, SequenceSpool, Sequences};
use crate::db::interruption;
use crate::db::store::columns::LibraryEntry;
use crate::db::store::identity::Digest;
use crate::error::{Error, Result};
use crate::sequence::Sequence;

/// A table that outgrows this many bytes spills to a temporary file.
const TABLE_MEMORY: usize = 4 << 20;

/// Enough bits for any offset into the residues.
const START_BITS: u32 = 56;

/// Writes a section, and keeps its length and checksum.
struct SectionWriter<W: Write> {
    out: BufWriter<W>,
    len: u64,
    checksum: Xxh3,
}

impl<W: Write> SectionWriter<W> {
    fn new(out: W) -> Self {
        Self {
            out: BufWriter::with_capacity(BUFFER, out),
            len: 0,
            checksum: Xxh3::new(),
        }
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.len += bytes.len() as u64;
        self.checksum.update(bytes);
        self.out.write_all(bytes)
    }

    fn put_word(&mut self, value: u64) -> io::Result<()> {
        self.put(bytemuck::bytes_of(&Word::from(value)))
    }

    fn words(&self) -> u64 {
        self.len / size_of::<Word>() as u64
    }

    /// Returns the output, and the header's slot for this section if it starts at `offset`.
    fn finish(self, offset: u64) -> io::Result<(W, Slot)> {
        let slot = Slot {
            offset: offset.into(),
            len: self.len.into(),
            checksum: self.checksum.digest().into(),
        };
        Ok((self.out.into_inner()?, slot))
    }
}

type Table = SectionWriter<SpooledTempFile>;

fn table(scratch: &Path) -> Table {
    SectionWriter::new(spooled_tempfile_in(TABLE_MEMORY, scratch))
}

/// Builds a `.psdb`. No section is written until the last sequence has arrived, because any two
/// sequences may share a group.
pub(in crate::db) struct Writer<W: Write> {
    out: W,
    limits: Limits,
    scratch: PathBuf,
    sequences: SequenceSpool,
    digest: Digest,
    longest: u64,
    title_offsets: Table,
    titles: Table,
    pub(in crate::db) fingerprint: Option<Fingerprint>,
    /// A library's tables, in the order of [`Section::LIBRARY`].
    profiles: Option<[Table; 4]>,
}

impl<W: Write + Seek> Writer<W> {
    /// Starts a database in `out`. Large intermediate data spill to the directory `scratch`.
    pub(in crate::db) fn new(out: W, scratch: &Path) -> io::Result<Self> {
        Self::with_limits(out, scratch, Limits::default())
    }

    pub(super) fn with_limits(mut out: W, scratch: &Path, limits: Limits) -> io::Result<Self> {
        out.write_all(&[0; Header::LEN])?;
        let mut title_offsets = table(scratch);
        title_offsets.put_word(0)?;
        Ok(Self {
            out,
            limits,
            scratch: scratch.to_owned(),
            sequences: SequenceSpool::new(limits, scratch),
            digest: Digest::default(),
            longest: 0,
            title_offsets,
            titles: table(scratch),
            fingerprint: None,
            profiles: None,
        })
    }

    pub(super) fn push(&mut self, sequence: &Sequence) -> io::Result<()> {
        interruption::check()?;
        self.sequences.push(&sequence.residues)?;
        self.longest = self.longest.max(sequence.residues.len() as u64);
        self.digest.add(sequence.title.as_bytes());
        self.digest.add(bytemuck::cast_slice(&sequence.residues));
        self.titles.put(sequence.title.as_bytes())?;
        self.title_offsets.put_word(self.titles.len)
    }

    /// Stops at the first bad record, since an incomplete database would make every search wrong.
    pub(in crate::db) fn push_all(
        &mut self,
        mut sequences: impl Iterator<Item = Result<Sequence>>,
        unwritable: impl Fn(io::Error) -> Error,
    ) -> Result<()> {
        sequences.try_for_each(|sequence| self.push(&sequence?).map_err(&unwritable))
    }

    /// Adds a profile, which makes the file a library. `stamp` identifies the deriving method.
    pub(in crate::db) fn push_profile(
        &mut self,
        entry: &LibraryEntry,
        stamp: u64,
    ) -> io::Result<()> {
        self.push(&entry.sequence)?;
        self.digest.add(bytemuck::cast_slice(&entry.sources));
        let [sources, scored, types, calibrations] =
            (self.profiles).get_or_insert_with(|| [(); 4].map(|()| table(&self.scratch)));
        if calibrations.len == 0 {
            calibrations.put_word(stamp)?;
        }
        sources.put(bytemuck::cast_slice(&entry.sources))?;
        scored.put(bytemuck::cast_slice(&entry.derived.columns))?;
        types.put(bytemuck::cast_slice(&entry.derived.types))?;
        calibrations.put(bytemuck::bytes_of(&entry.derived.calibration))
    }

    /// Groups the sequences, writes the sections and the header, and hands the output back.
    pub(in crate::db) fn finish(self) -> io::Result<W> {
        let (sequences, limits, scratch) = (self.sequences.finish()?, self.limits, &self.scratch);
        let (groups, version) = match self.profiles {
            None => (Groups::of(&sequences, limits, scratch)?, VERSION),
            Some(_) => (Groups::none(&sequences, limits, scratch)?, LIBRARY_VERSION),
        };
        interruption::check()?;
        let [representatives, member_offsets, members] = group_tables(&groups, scratch)?;

        let mut residues = SectionWriter::new(self.out);
        let extents = write_residues(&mut residues, &sequences, &groups, limits, scratch)?;
        let representative_residues: u64 = (groups.representatives())
            .map(|ordinal| sequences.get(ordinal).len() as u64)
            .sum();
        let mut header = Header {
            magic: MAGIC,
            version: version.into(),
            sequences: (sequences.len() as u64).into(),
            groups: representatives.words().into(),
            longest: self.longest.into(),
            representative_residues: representative_residues.into(),
            digest: self.digest.finish().into(),
            ..Header::zeroed()
        };
        // Free the scratch copy of the residues before the tables are copied to the output.
        drop((sequences, groups));
        let (mut out, slot) = residues.finish(Header::LEN as u64)?;
        header.slots[Section::Residues as usize] = slot;
        for (section, table) in [
            (Section::Extents, extents),
            (Section::Representatives, representatives),
            (Section::MemberOffsets, member_offsets),
            (Section::Members, members),
            (Section::TitleOffsets, self.title_offsets),
            (Section::Titles, self.titles),
        ] {
            header.slots[section as usize] = append(table, &mut out)?;
        }
        if let Some(fingerprint) = self.fingerprint {
            let mut table = table(scratch);
            table.put(bytemuck::bytes_of(&fingerprint))?;
            header.slots[Section::Fingerprint as usize] = append(table, &mut out)?;
        }
        for (section, table) in zip(Section::LIBRARY, self.profiles.into_iter().flatten()) {
            header.slots[section as usize] = append(table, &mut out)?;
        }
        header.checksum = header.own_checksum().into();
        interruption::check()?;
        out.rewind()?;
        out.write_all(bytemuck::bytes_of(&header))?;
        Ok(out)
    }
}

/// Copies a table to the end of the file.
fn append(table: Table, out: &mut (impl Write + Seek)) -> io::Result<Slot> {
    let (mut spilled, slot) = table.finish(out.stream_position()?)?;
    spilled.rewind()?;
    io::copy(&mut spilled, out)?;
    Ok(slot)
}

/// Builds the sections `Representatives`, `MemberOffsets` and `Members`.
fn group_tables(groups: &Groups, scratch: &Path) -> io::Result<[Table; 3]> {
    let [mut representatives, mut offsets, mut members] = [(); 3].map(|()| table(scratch));
    let mut waiting = groups.members().peekable();
    offsets.put_word(0)?;
    for representative in groups.representatives() {
        representatives.put_word(representative as u64)?;
        while let Some((_, member)) = waiting.next_if(|&(owner, _)| owner == representative) {
            members.put_word(member as u64)?;
        }
        offsets.put_word(members.words())?;
    }
    Ok([representatives, offsets, members])
}

/// Writes the representatives and then the members to `residues`. Returns the section `Extents`.
fn write_residues(
    residues: &mut SectionWriter<impl Write>,
    sequences: &Sequences,
    groups: &Groups,
    limits: Limits,
    scratch: &Path,
) -> io::Result<Table> {
    let mut starts = Sorter::new([ORDINAL_BITS, START_BITS], limits.run_len, scratch);
    let members = groups.members().map(|(_, member)| member);
    for ordinal in groups.representatives().chain(members) {
        starts.push([ordinal as u64, residues.len])?;
        residues.put(bytemuck::cast_slice(sequences.get(ordinal)))?;
    }
    let mut extents = table(scratch);
    for [ordinal, start] in starts.finish()?.records() {
        extents.put(bytemuck::bytes_of(&Extent {
            start: start.into(),
            len: (sequences.get(ordinal as usize).len() as u64).into(),
        }))?;
    }
    Ok(extents)
}
