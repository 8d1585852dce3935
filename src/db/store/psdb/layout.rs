//! The bytes of a `.psdb` file: a header, then its sections back to back.

use std::cmp::Ordering;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::xxh3_64;

use crate::db::store::columns::{Calibration, ScoredColumn, SourceColumn};
use crate::error::{Error, Result};
use crate::sequence::MAX_TARGET_LENGTH;

/// As in PNG, the first byte is not text and the line ends expose a transfer in text mode.
pub(super) const MAGIC: [u8; 8] = *b"\x89PSDB\r\n\x1a";

/// The version of a database of sequences.
pub(super) const VERSION: u64 = 1;

/// The version of a library. It differs so that an older reader refuses the file, instead of
/// skipping the profiles and searching the bare sequences.
pub(super) const LIBRARY_VERSION: u64 = 2;

/// Every slot is taken by a [`Section`]. Older readers skip the sections that they do not know.
pub(super) const SLOTS: usize = 16;

/// A little-endian `u64` that needs no alignment.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(in crate::db) struct Word([u8; 8]);

impl Word {
    #[inline]
    pub(in crate::db) fn get(self) -> u64 {
        u64::from_le_bytes(self.0)
    }
}

impl From<u64> for Word {
    fn from(value: u64) -> Self {
        Self(value.to_le_bytes())
    }
}

/// Where a sequence lies among the residues.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Extent {
    pub start: Word,
    pub len: Word,
}

/// A sequence's only taxid, as a little-endian `u32`, or else [`LISTED`].
pub(super) type TaxidEntry = [u8; 4];

/// The entry of a sequence whose taxids are in the section `ListedTaxids`.
pub(super) const LISTED: TaxidEntry = [0xff; 4];

/// One of the taxids of a sequence that has several, or whose taxid fits no [`TaxidEntry`].
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ListedTaxid {
    pub ordinal: Word,
    pub taxid: Word,
}

/// The sections, in file order. A section's number is its slot in the header.
///
/// A section of *records* has one for each sequence, back to back, and then the end of each as a
/// [`Word`].
#[derive(Clone, Copy, Debug)]
pub(super) enum Section {
    /// The representatives in order, then the members by group. Readers must go by `Extents`,
    /// because older files alternate between representatives and members.
    Residues,
    /// An [`Extent`] per sequence.
    Extents,
    /// An ordinal per group, ascending.
    Representatives,
    /// Per group, where its part of `Members` starts; then the end.
    MemberOffsets,
    /// The ordinals of all other sequences, by group.
    Members,
    /// Per sequence, where its part of `Titles` starts; then the end.
    TitleOffsets,
    /// The titles, concatenated, in UTF-8.
    Titles,
    /// Optional, in a library: a record with each profile's names.
    Names,
    /// Optional: the fingerprint of the FASTA file beside the database.
    Fingerprint,
    /// A [`SourceColumn`] per residue. The library's other sections are derived from these columns.
    Sources,
    /// A [`ScoredColumn`] per residue.
    Scored,
    /// A column type per residue.
    Types,
    /// The stamp of the method that derived the columns, then a [`Calibration`] per sequence.
    Calibrations,
    /// Optional: a [`TaxidEntry`] per sequence. It is empty if no sequence has a taxid.
    Taxids,
    /// Optional: each [`ListedTaxid`], by ordinal.
    ListedTaxids,
    /// Optional, in a library: a record with the ordinals of each profile's relatives.
    Links,
}

impl Section {
    /// The sections that every file has.
    pub(super) const REQUIRED: [Self; 7] = [
        Self::Residues,
        Self::Extents,
        Self::Representatives,
        Self::MemberOffsets,
        Self::Members,
        Self::TitleOffsets,
        Self::Titles,
    ];

    /// The further sections of a library. A library has no groups, so its residues are in input order.
    pub(super) const LIBRARY: [Self; 6] = [
        Self::Names,
        Self::Sources,
        Self::Scored,
        Self::Types,
        Self::Calibrations,
        Self::Links,
    ];

    pub(super) const TAXA: [Self; 2] = [Self::Taxids, Self::ListedTaxids];
}

/// Whether the slot at `place` is left unused by a section of `len` bytes.
pub(super) fn is_spare(place: usize, len: u64) -> bool {
    place >= Section::REQUIRED.len() && len == 0
}

/// A section's entry in the header. A spare slot is all zeros.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Slot {
    pub offset: Word,
    pub len: Word,
    pub checksum: Word,
}

impl Slot {
    /// The slot of an optional section that is known to be empty. Only its checksum, which is that
    /// of no bytes, tells it from a spare slot.
    pub(super) fn empty() -> Self {
        Self {
            checksum: xxh3_64(&[]).into(),
            ..Self::zeroed()
        }
    }

    /// The section's byte range, which [`Header::read`] has checked against the file.
    #[inline]
    pub(super) fn range(&self) -> Range<usize> {
        let start = self.offset.get() as usize;
        start..start + self.len.get() as usize
    }
}

/// The start of the file.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub magic: [u8; 8],
    pub version: Word,
    pub sequences: Word,
    pub groups: Word,
    /// The length of the longest sequence.
    pub longest: Word,
    /// How many residues the representatives hold.
    pub representative_residues: Word,
    /// The hash of the titles and residues in input order, whatever the grouping.
    pub digest: Word,
    pub slots: [Slot; SLOTS],
    /// The checksum of all the header's earlier fields.
    pub checksum: Word,
}

impl Header {
    pub(super) const LEN: usize = size_of::<Self>();

    /// Reads the header, and checks that the listed sections exactly fill `file`.
    pub(super) fn read(file: &[u8]) -> Result<Self> {
        if !file.starts_with(&MAGIC) {
            return Err(Error::database("not a psifer database"));
        }
        let header: Self = *file
            .get(..Self::LEN)
            .map(bytemuck::from_bytes)
            .ok_or_else(|| damaged("it is truncated within its header"))?;
        let version = header.version.get();
        if version > LIBRARY_VERSION {
            return Err(Error::database(format!(
                "the database has format version {version} and this psifer reads up to version \
                 {LIBRARY_VERSION}; use a newer psifer, or rebuild it with `psifer makedb`"
            )));
        }
        if version < VERSION || header.checksum.get() != header.own_checksum() {
            return Err(damaged("its header fails its checksum"));
        }
        header.check_file_len(file.len() as u64)?;
        if !header.tables_fit() || header.longest.get() > MAX_TARGET_LENGTH as u64 {
            return Err(damaged("its tables do not fit its counts"));
        }
        Ok(header)
    }

    #[inline]
    pub(super) fn slot(&self, section: Section) -> &Slot {
        &self.slots[section as usize]
    }

    pub(super) fn is_library(&self) -> bool {
        self.version.get() == LIBRARY_VERSION
    }

    /// Whether the file's writer stored taxids, even if it found none.
    #[inline]
    pub(super) fn records_taxids(&self) -> bool {
        self.slot(Section::Taxids).checksum.get() != 0
    }

    pub(super) fn own_checksum(&self) -> u64 {
        xxh3_64(&bytemuck::bytes_of(self)[..Self::LEN - size_of::<Word>()])
    }

    fn check_file_len(&self, actual: u64) -> Result<()> {
        let mut end = Self::LEN as u64;
        for (place, slot) in self.slots.iter().enumerate() {
            let is_spare = is_spare(place, slot.len.get());
            if slot.offset.get() != if is_spare { 0 } else { end } {
                return Err(damaged("its sections do not follow each other"));
            }
            end = end.saturating_add(slot.len.get());
        }
        let how = match actual.cmp(&end) {
            Ordering::Less => format!("it is truncated to {actual} of {end} bytes"),
            Ordering::Greater => format!("it has {actual} bytes and should end at {end}"),
            Ordering::Equal => return Ok(()),
        };
        Err(damaged(how))
    }

    fn tables_fit(&self) -> bool {
        let len = |section| i128::from(self.slot(section).len.get());
        let [sequences, groups] = [self.sequences, self.groups].map(|word| i128::from(word.get()));
        let (word, columns) = (size_of::<Word>() as i128, len(Section::Residues));
        let profiles_fit = len(Section::Sources) == columns * size_of::<SourceColumn>() as i128
            && len(Section::Scored) == columns * size_of::<ScoredColumn>() as i128
            && len(Section::Types) == columns
            && len(Section::Calibrations) == word + sequences * size_of::<Calibration>() as i128;
        len(Section::Extents) == 2 * sequences * word
            && len(Section::Representatives) == groups * word
            && len(Section::MemberOffsets) == (groups + 1) * word
            && len(Section::Members) == (sequences - groups) * word
            && len(Section::TitleOffsets) == (sequences + 1) * word
            && [0, sequences * size_of::<TaxidEntry>() as i128].contains(&len(Section::Taxids))
            && len(Section::ListedTaxids) % size_of::<ListedTaxid>() as i128 == 0
            && (profiles_fit || !self.is_library())
    }
}

pub(super) fn damaged(how: impl std::fmt::Display) -> Error {
    Error::database(format!(
        "the database is damaged: {how}; rebuild it with `psifer makedb`"
    ))
}
