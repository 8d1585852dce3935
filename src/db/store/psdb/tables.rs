//! The sections of a `.psdb` while it is written.

use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use bytemuck::Pod;
use tempfile::{SpooledTempFile, spooled_tempfile_in};
use xxhash_rust::xxh3::Xxh3;

use super::layout::{
    Header, LISTED, ListedTaxid, SLOTS, Section, Slot, TaxidEntry, Word, is_spare,
};
use super::taxids::entry_for;
use crate::db::disk::BUFFER;
use crate::db::grouping::Groups;

/// A table that outgrows this many bytes spills to a temporary file.
const TABLE_MEMORY: usize = 4 << 20;

/// Writes a section, and keeps its length and checksum.
pub(super) struct SectionWriter<W: Write> {
    out: BufWriter<W>,
    len: u64,
    checksum: Xxh3,
}

impl<W: Write> SectionWriter<W> {
    pub(super) fn new(out: W) -> Self {
        Self {
            out: BufWriter::with_capacity(BUFFER, out),
            len: 0,
            checksum: Xxh3::new(),
        }
    }

    pub(super) fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.len += bytes.len() as u64;
        self.checksum.update(bytes);
        self.out.write_all(bytes)
    }

    /// Returns the output, and the header's slot for this section if it starts at `offset`.
    pub(super) fn finish(self, offset: u64) -> io::Result<(W, Slot)> {
        let slot = Slot {
            offset: offset.into(),
            len: self.len.into(),
            checksum: self.checksum.digest().into(),
        };
        Ok((self.out.into_inner()?, slot))
    }
}

type Table = SectionWriter<SpooledTempFile>;

/// The sections that follow the residues, by slot. They wait here until the residues are written.
pub(super) struct Tables {
    sections: [Table; SLOTS],
    /// Where each record of a section ends.
    record_ends: [Vec<Word>; SLOTS],
}

impl Tables {
    /// Large tables spill to the directory `scratch`.
    pub(super) fn new(scratch: &Path) -> Self {
        let table = |_| SectionWriter::new(spooled_tempfile_in(TABLE_MEMORY, scratch));
        Self {
            sections: std::array::from_fn(table),
            record_ends: Default::default(),
        }
    }

    pub(super) fn put(&mut self, section: Section, items: &[impl Pod]) -> io::Result<()> {
        self.sections[section as usize].put(bytemuck::cast_slice(items))
    }

    pub(super) fn put_word(&mut self, section: Section, value: u64) -> io::Result<()> {
        self.put(section, &[Word::from(value)])
    }

    /// Adds the next sequence's record to a section of records.
    pub(super) fn put_record(&mut self, section: Section, items: &[impl Pod]) -> io::Result<()> {
        self.put(section, items)?;
        let end = self.count::<u8>(section);
        self.record_ends[section as usize].push(end.into());
        Ok(())
    }

    /// How many items of type `T` a section holds so far.
    pub(super) fn count<T>(&self, section: Section) -> u64 {
        self.sections[section as usize].len / size_of::<T>() as u64
    }

    /// Stores the next sequence's taxids. Their section stays empty until some sequence has one.
    pub(super) fn put_taxids(&mut self, taxids: &[u64]) -> io::Result<()> {
        let ordinal = self.count::<Word>(Section::TitleOffsets) - 1;
        let stored = self.count::<TaxidEntry>(Section::Taxids);
        if stored == 0 && taxids == [0] {
            return Ok(());
        }
        for _ in stored..ordinal {
            self.put(Section::Taxids, &[entry_for(&[0])])?;
        }
        let entry = entry_for(taxids);
        if entry == LISTED {
            for &taxid in taxids {
                let [ordinal, taxid] = [ordinal, taxid].map(Word::from);
                self.put(Section::ListedTaxids, &[ListedTaxid { ordinal, taxid }])?;
            }
        }
        self.put(Section::Taxids, &[entry])
    }

    /// Fills the sections `Representatives`, `MemberOffsets` and `Members`.
    pub(super) fn put_groups(&mut self, groups: &Groups) -> io::Result<()> {
        let mut waiting = groups.members().peekable();
        self.put_word(Section::MemberOffsets, 0)?;
        for representative in groups.representatives() {
            self.put_word(Section::Representatives, representative as u64)?;
            while let Some((_, member)) = waiting.next_if(|&(owner, _)| owner == representative) {
                self.put_word(Section::Members, member as u64)?;
            }
            let end = self.count::<Word>(Section::Members);
            self.put_word(Section::MemberOffsets, end)?;
        }
        Ok(())
    }

    /// Copies the tables to the end of the file, and enters them in its header.
    pub(super) fn append_to(
        self,
        out: &mut (impl Write + Seek),
        header: &mut Header,
    ) -> io::Result<()> {
        header.slots[Section::Taxids as usize] = Slot::empty();
        for (place, mut table) in self.sections.into_iter().enumerate().skip(1) {
            table.put(bytemuck::cast_slice(&self.record_ends[place]))?;
            if !is_spare(place, table.len) {
                let (mut spilled, slot) = table.finish(out.stream_position()?)?;
                spilled.rewind()?;
                io::copy(&mut spilled, out)?;
                header.slots[place] = slot;
            }
        }
        Ok(())
    }
}
