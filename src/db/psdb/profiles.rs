//! Reading the sections that make a `.psdb` a library.

use bytemuck::Pod;

use super::Psdb;
use super::layout::{LibrarySection, Word};
use crate::db::bytes::{item, slice};
use crate::db::columns::{Calibration, ColumnType, ScoredColumn, SourceColumn};
use crate::units::Ordinal;

/// Only a library may be asked for its profiles: only there has the header vouched for the sections.
impl Psdb {
    pub(in crate::db) fn is_library(&self) -> bool {
        self.header.is_library()
    }

    pub(in crate::db) fn stamp(&self) -> u64 {
        bytemuck::from_bytes::<Word>(self.calibrations().0).get()
    }

    pub(in crate::db) fn sources(&self, ordinal: Ordinal) -> Option<&[SourceColumn]> {
        self.per_residue(LibrarySection::Sources, ordinal)
    }

    pub(in crate::db) fn scored(&self, ordinal: Ordinal) -> Option<&[ScoredColumn]> {
        self.per_residue(LibrarySection::Scored, ordinal)
    }

    pub(in crate::db) fn types(&self, ordinal: Ordinal) -> Option<&[ColumnType]> {
        self.per_residue(LibrarySection::Types, ordinal)
    }

    pub(in crate::db) fn calibration(&self, ordinal: Ordinal) -> Option<Calibration> {
        item(bytemuck::cast_slice(self.calibrations().1), ordinal.0)
    }

    fn calibrations(&self) -> (&[u8], &[u8]) {
        (self.section(LibrarySection::Calibrations)).split_at(size_of::<Word>())
    }

    fn per_residue<T: Pod>(&self, section: LibrarySection, ordinal: Ordinal) -> Option<&[T]> {
        let span = self.span(ordinal)?;
        slice(
            bytemuck::cast_slice(self.section(section)),
            span.start,
            span.end,
        )
    }

    fn section(&self, section: LibrarySection) -> &[u8] {
        &self.bytes[self.header.slots[section.slot()].range()]
    }
}
