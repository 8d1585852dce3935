//! Streaming sequences into a `.psdb`, in bounded memory.

use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use bytemuck::Zeroable;
use tempfile::{SpooledTempFile, spooled_tempfile_in};
use xxhash_rust::xxh3::Xxh3;

use super::layout::{Extent, FINGERPRINT_SLOT, Header, MAGIC, Section, Slot, VERSION, Word};
use crate::db::fingerprint::Fingerprint;
use crate::db::grouping::Segment;
use crate::db::identity::Digest;
use crate::sequence::Sequence;

/// A table that outgrows this many bytes waits in a temporary file.
const TABLE_MEMORY: usize = 4 << 20;

const BUFFER: usize = 64 << 10;

/// Passes bytes on, and keeps their count and checksum.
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

    /// The sink, and the slot of a section that starts at `offset`.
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

/// Builds a `.psdb`. Residues go straight to the output, a segment at a time; the tables follow at the end.
pub(in crate::db) struct Writer<W: Write> {
    segment: Segment,
    digest: Digest,
    /// In the segments already written.
    sequences: u64,
    longest: u64,
    representative_residues: u64,
    residues: SectionWriter<W>,
    extents: Table,
    representatives: Table,
    member_offsets: Table,
    members: Table,
    title_offsets: Table,
    titles: Table,
    pub(in crate::db) fingerprint: Option<Fingerprint>,
}

impl<W: Write + Seek> Writer<W> {
    /// Starts a database in `out`, with large tables waiting in the directory `scratch`.
    pub(in crate::db) fn new(mut out: W, scratch: &Path) -> io::Result<Self> {
        out.write_all(&[0; Header::LEN])?;
        let table = || SectionWriter::new(spooled_tempfile_in(TABLE_MEMORY, scratch));
        let mut writer = Self {
            segment: Segment::default(),
            digest: Digest::default(),
            sequences: 0,
            longest: 0,
            representative_residues: 0,
            residues: SectionWriter::new(out),
            extents: table(),
            representatives: table(),
            member_offsets: table(),
            members: table(),
            title_offsets: table(),
            titles: table(),
            fingerprint: None,
        };
        writer.member_offsets.put_word(0)?;
        writer.title_offsets.put_word(0)?;
        Ok(writer)
    }

    pub(in crate::db) fn push(&mut self, sequence: &Sequence) -> io::Result<()> {
        if !self.segment.has_room_for(&sequence.residues) {
            self.write_segment()?;
        }
        self.segment.push(&sequence.residues);
        self.longest = self.longest.max(sequence.residues.len() as u64);
        self.digest.add(sequence.title.as_bytes());
        self.digest.add(bytemuck::cast_slice(&sequence.residues));
        self.titles.put(sequence.title.as_bytes())?;
        self.title_offsets.put_word(self.titles.len)
    }

    /// Groups the sequences that wait, and writes their residues and tables.
    pub(super) fn write_segment(&mut self) -> io::Result<()> {
        let segment = std::mem::take(&mut self.segment);
        let groups = segment.groups();
        let representatives = groups.iter().map(|group| &group.representative);
        let members = groups.iter().flat_map(|group| &group.members);

        let mut extents = vec![Extent::zeroed(); segment.len()];
        for &index in representatives.chain(members) {
            let residues = segment.sequence(index);
            extents[index] = Extent {
                start: self.residues.len.into(),
                len: (residues.len() as u64).into(),
            };
            self.residues.put(bytemuck::cast_slice(residues))?;
        }
        self.extents.put(bytemuck::cast_slice(&extents))?;

        let ordinal = |index: usize| self.sequences + index as u64;
        for group in &groups {
            self.representative_residues += extents[group.representative].len.get();
            self.representatives
                .put_word(ordinal(group.representative))?;
            for &member in &group.members {
                self.members.put_word(ordinal(member))?;
            }
            self.member_offsets.put_word(self.members.words())?;
        }
        self.sequences += segment.len() as u64;
        Ok(())
    }

    /// Appends the tables, fills in the header and hands the output back.
    pub(in crate::db) fn finish(mut self) -> io::Result<W> {
        self.write_segment()?;
        let mut header = Header {
            magic: MAGIC,
            version: VERSION.into(),
            sequences: self.sequences.into(),
            groups: self.representatives.words().into(),
            longest: self.longest.into(),
            representative_residues: self.representative_residues.into(),
            digest: self.digest.finish().into(),
            ..Header::zeroed()
        };
        let (mut out, slot) = self.residues.finish(Header::LEN as u64)?;
        header.slots[Section::Residues as usize] = slot;
        for (section, table) in [
            (Section::Extents, self.extents),
            (Section::Representatives, self.representatives),
            (Section::MemberOffsets, self.member_offsets),
            (Section::Members, self.members),
            (Section::TitleOffsets, self.title_offsets),
            (Section::Titles, self.titles),
        ] {
            let (mut spilled, slot) = table.finish(out.stream_position()?)?;
            header.slots[section as usize] = slot;
            spilled.rewind()?;
            io::copy(&mut spilled, &mut out)?;
        }
        if let Some(fingerprint) = self.fingerprint {
            let offset = out.stream_position()?;
            let mut section = SectionWriter::new(&mut out);
            section.put(fingerprint.as_bytes())?;
            header.slots[FINGERPRINT_SLOT] = section.finish(offset)?.1;
        }
        header.checksum = header.own_checksum().into();
        out.rewind()?;
        out.write_all(bytemuck::bytes_of(&header))?;
        Ok(out)
    }
}
