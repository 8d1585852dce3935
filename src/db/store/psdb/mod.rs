//! Our own format, searched in place. `docs/reference/binary-formats.md` describes it.

pub(in crate::db) mod fingerprint;
mod layout;
mod tables;
mod taxids;
mod temporary;
#[cfg(test)]
mod tests;
mod verify;
mod writer;

use std::borrow::Cow;
use std::ops::Range;

use bytemuck::Pod;

use self::fingerprint::Fingerprint;
pub(in crate::db) use self::layout::Word;
use self::layout::{Extent, Header, MAGIC, Section};
pub(in crate::db) use self::writer::Writer;
use super::columns::StoredProfile;
use super::identity::Identity;
use crate::alphabet::Residue;
use crate::db::disk::bytes::{Bytes, item, slice};
use crate::db::ids::profile_names::ProfileNames;
use crate::error::Result;
use crate::units::Ordinal;

/// An open `.psdb`. Opening checks only the header, so every table entry is checked when used.
pub(in crate::db) struct Psdb {
    pub bytes: Bytes,
    header: Box<Header>,
}

/// Whether a file that starts with these bytes is a `.psdb`, even if truncated or mangled as text.
pub(in crate::db) fn is_psdb(start: &[u8]) -> bool {
    start.starts_with(&MAGIC[..5])
}

/// Recomputes the header's checksum, so that a damaged header reaches the later checks.
#[cfg(any(test, fuzzing))]
pub(in crate::db) fn reseal(file: &mut [u8]) {
    if let Some(header) = file.get_mut(..Header::LEN) {
        let header: &mut Header = bytemuck::from_bytes_mut(header);
        header.checksum = header.own_checksum().into();
    }
}

impl Psdb {
    pub(in crate::db) fn new(bytes: Bytes) -> Result<Self> {
        let header = Box::new(Header::read(&bytes)?);
        Ok(Self { bytes, header })
    }

    pub(super) fn len(&self) -> u64 {
        self.header.sequences.get()
    }

    pub(in crate::db) fn groups(&self) -> u64 {
        self.header.groups.get()
    }

    pub(in crate::db) fn longest(&self) -> u64 {
        self.header.longest.get()
    }

    pub(in crate::db) fn representative_residues(&self) -> u64 {
        self.header.representative_residues.get()
    }

    pub(in crate::db) fn identity(&self) -> Identity {
        Identity {
            sequences: self.len(),
            residues: self.header.slot(Section::Residues).len.get(),
            digest: self.header.digest.get(),
        }
    }

    pub(in crate::db) fn fingerprint(&self) -> Option<Fingerprint> {
        bytemuck::try_pod_read_unaligned(self.table(Section::Fingerprint)).ok()
    }

    #[inline]
    pub(in crate::db) fn residues(&self, ordinal: Ordinal) -> Option<&[Residue]> {
        self.stretch(self.span(ordinal)?)
    }

    /// Where a sequence lies among all residues.
    #[inline]
    pub(in crate::db) fn span(&self, ordinal: Ordinal) -> Option<Range<u64>> {
        let extent: Extent = item(self.table(Section::Extents), ordinal.0)?;
        let (start, len) = (extent.start.get(), extent.len.get());
        (len <= self.longest()).then_some(start..start.checked_add(len)?)
    }

    #[inline]
    pub(in crate::db) fn stretch(&self, span: Range<u64>) -> Option<&[Residue]> {
        slice(self.table(Section::Residues), span.start, span.end)
    }

    /// A hash of the residues, their offsets and the representatives. It ties an index to the file.
    pub(in crate::db) fn layout_digest(&self) -> u64 {
        let sections = [
            Section::Residues,
            Section::Extents,
            Section::Representatives,
        ];
        let slots = sections.map(|section| *self.header.slot(section));
        xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(&slots))
    }

    /// The title as text. It is empty if its offsets are damaged.
    pub(in crate::db) fn title_text(&self, ordinal: Ordinal) -> Cow<'_, str> {
        String::from_utf8_lossy(self.title(ordinal).unwrap_or_default())
    }

    pub(in crate::db) fn title(&self, ordinal: Ordinal) -> Option<&[u8]> {
        self.part(Section::Titles, Section::TitleOffsets, ordinal.0)
    }

    #[inline]
    pub(in crate::db) fn representative(&self, group: u64) -> Option<Ordinal> {
        self.ordinal(item(self.table(Section::Representatives), group)?)
    }

    #[inline]
    pub(in crate::db) fn members(&self, group: u64) -> impl Iterator<Item = Ordinal> + Clone {
        self.part(Section::Members, Section::MemberOffsets, group)
            .unwrap_or_default()
            .iter()
            .filter_map(|&word| self.ordinal(word))
    }

    pub(in crate::db) fn is_library(&self) -> bool {
        self.header.is_library()
    }

    /// Only for a library: in other files, opening does not check the profile sections' sizes.
    pub(in crate::db) fn stamp(&self) -> u64 {
        bytemuck::from_bytes::<Word>(&self.table(Section::Calibrations)[..size_of::<Word>()]).get()
    }

    /// Only for a library, like [`Self::stamp`].
    pub(in crate::db) fn profile(&self, ordinal: Ordinal) -> Option<StoredProfile<'_>> {
        let Range { start, end } = self.span(ordinal)?;
        let after_stamp: &[u8] = &self.table(Section::Calibrations)[size_of::<Word>()..];
        Some(StoredProfile {
            sources: slice(self.table(Section::Sources), start, end)?,
            columns: slice(self.table(Section::Scored), start, end)?,
            types: slice(self.table(Section::Types), start, end)?,
            calibration: item(bytemuck::cast_slice(after_stamp), ordinal.0)?,
        })
    }

    /// `None` in a database of sequences, and in a library from before names were stored.
    pub(in crate::db) fn names(&self, ordinal: Ordinal) -> Option<ProfileNames> {
        let joined = String::from_utf8_lossy(self.record(Section::Names, ordinal)?);
        Some(ProfileNames::of_joined(&joined))
    }

    /// There are none in a library from before links were stored.
    pub(in crate::db) fn links(&self, ordinal: Ordinal) -> impl Iterator<Item = Ordinal> {
        let words = self.record(Section::Links, ordinal).unwrap_or_default();
        words.iter().filter_map(|&word| self.ordinal(word))
    }

    /// A sequence's part of a section of records.
    fn record<T: Pod>(&self, section: Section, ordinal: Ordinal) -> Option<&[T]> {
        let bytes: &[u8] = self.table(section);
        let tail = self.len() as usize * size_of::<Word>();
        let (records, ends) = bytes.split_at(bytes.len().checked_sub(tail)?);
        let end_of = |place| item(bytemuck::cast_slice(ends), place).map(Word::get);
        let start = ordinal.0.checked_sub(1).map_or(Some(0), end_of)?;
        bytemuck::try_cast_slice(slice(records, start, end_of(ordinal.0)?)?).ok()
    }

    #[inline]
    fn ordinal(&self, word: Word) -> Option<Ordinal> {
        (word.get() < self.len()).then_some(Ordinal(word.get()))
    }

    /// The part of `section` between two successive entries of `offsets`.
    #[inline]
    fn part<T: Pod>(&self, section: Section, offsets: Section, index: u64) -> Option<&[T]> {
        let offsets: &[Word] = self.table(offsets);
        let start = item(offsets, index)?.get();
        let end = item(offsets, index + 1)?.get();
        slice(self.table(section), start, end)
    }

    #[inline]
    fn table<T: Pod>(&self, section: Section) -> &[T] {
        bytemuck::cast_slice(&self.bytes[self.header.slot(section).range()])
    }
}
