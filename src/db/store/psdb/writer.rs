//! Streaming sequences into a `.psdb`, in bounded memory.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use bytemuck::Zeroable;

use super::fingerprint::Fingerprint;
use super::layout::{Extent, Header, LIBRARY_VERSION, MAGIC, Section, VERSION, Word};
use super::tables::{SectionWriter, Tables};
use crate::db::disk::sorter::{ORDINAL_BITS, Sorter};
use crate::db::grouping::{Groups, Limits, SequenceSpool, Sequences};
use crate::db::ids::taxonomy::taxid_in;
use crate::db::interruption;
use crate::db::parallel::{batches, pipeline};
use crate::db::progress::Stage;
use crate::db::store::columns::{LibraryEntry, Links};
use crate::db::store::identity::Digest;
use crate::db::store::record::Record;
use crate::error::{Error, Result};
use crate::sequence::Sequence;

/// Enough bits for any offset into the residues.
const START_BITS: u32 = 56;

/// Builds a `.psdb`. No section is written until the last sequence has arrived, because any two
/// sequences may share a group.
pub(in crate::db) struct Writer<W: Write> {
    out: W,
    limits: Limits,
    scratch: PathBuf,
    sequences: SequenceSpool,
    digest: Digest,
    longest: u64,
    tables: Tables,
    pub(in crate::db) fingerprint: Option<Fingerprint>,
}

impl<W: Write + Seek + Send> Writer<W> {
    /// Starts a database in `out`. Large intermediate data spill to the directory `scratch`.
    pub(in crate::db) fn new(out: W, scratch: &Path) -> io::Result<Self> {
        Self::with_limits(out, scratch, Limits::default())
    }

    pub(super) fn with_limits(mut out: W, scratch: &Path, limits: Limits) -> io::Result<Self> {
        out.write_all(&[0; Header::LEN])?;
        let mut tables = Tables::new(scratch);
        tables.put_word(Section::TitleOffsets, 0)?;
        Ok(Self {
            out,
            limits,
            scratch: scratch.to_owned(),
            sequences: SequenceSpool::new(limits, scratch),
            digest: Digest::default(),
            longest: 0,
            tables,
            fingerprint: None,
        })
    }

    /// Adds a sequence. Without `taxids`, it gets the taxid in its title.
    pub(super) fn push(&mut self, sequence: &Sequence, taxids: &[u64]) -> io::Result<()> {
        match taxids {
            [] => self
                .tables
                .put_taxids(&[taxid_in(&sequence.title).unwrap_or(0)])?,
            _ => self.tables.put_taxids(taxids)?,
        }
        self.sequences.push(&sequence.residues)?;
        self.longest = self.longest.max(sequence.residues.len() as u64);
        self.digest.add(sequence.title.as_bytes());
        self.digest.add(bytemuck::cast_slice(&sequence.residues));
        self.tables
            .put(Section::Titles, sequence.title.as_bytes())?;
        let end = self.tables.count::<u8>(Section::Titles);
        self.tables.put_word(Section::TitleOffsets, end)
    }

    /// Stops at the first bad record, since an incomplete database would make every search wrong.
    pub(in crate::db) fn push_all(
        &mut self,
        records: impl Iterator<Item = Result<impl Into<Record>>>,
        unwritable: impl Fn(io::Error) -> Error + Sync,
    ) -> Result<()> {
        let records = records.map(|record| {
            let record: Record = record?.into();
            interruption::check().map_err(&unwritable)?;
            Ok(record)
        });
        let bytes =
            |Record { sequence, .. }: &Record| sequence.title.len() + sequence.residues.len();
        pipeline(batches(records, bytes), |batch| {
            (batch.iter())
                .try_for_each(|record| self.push(&record.sequence, &record.taxids))
                .map_err(&unwritable)
        })
    }

    /// Adds a profile, which makes the file a library. `stamp` identifies the deriving method.
    pub(in crate::db) fn push_profile(
        &mut self,
        entry: &LibraryEntry,
        stamp: u64,
    ) -> io::Result<()> {
        interruption::check()?;
        self.push(&entry.sequence, &[])?;
        self.digest.add(bytemuck::cast_slice(&entry.sources));
        let (tables, derived) = (&mut self.tables, &entry.derived);
        if tables.count::<u8>(Section::Calibrations) == 0 {
            tables.put_word(Section::Calibrations, stamp)?;
        }
        tables.put_record(Section::Names, entry.names.joined().as_bytes())?;
        tables.put(Section::Sources, &entry.sources)?;
        tables.put(Section::Scored, &derived.columns)?;
        tables.put(Section::Types, &derived.types)?;
        tables.put(Section::Calibrations, &[derived.calibration])
    }

    /// Adds the links of all profiles.
    pub(in crate::db) fn put_links(&mut self, links: &[Links]) -> io::Result<()> {
        links.iter().try_for_each(|links| {
            let words = Vec::from_iter(links.iter().map(|it| Word::from(it.0)));
            self.tables.put_record(Section::Links, &words)
        })
    }

    /// Groups the sequences, writes the sections and the header, and hands the output back.
    pub(in crate::db) fn finish(self) -> io::Result<W> {
        let (sequences, limits, scratch) = (self.sequences.finish()?, self.limits, &self.scratch);
        let mut tables = self.tables;
        let (groups, version) = match tables.count::<u8>(Section::Calibrations) {
            0 => (Groups::of(&sequences, limits, scratch)?, VERSION),
            _ => (Groups::none(&sequences, limits, scratch)?, LIBRARY_VERSION),
        };
        let stage = Stage::begin("writing", Some(sequences.total_residues() as u64));
        tables.put_groups(&groups)?;
        tables.put(Section::Fingerprint, self.fingerprint.as_slice())?;

        let mut residues = SectionWriter::new(self.out);
        let starts = Sorter::new([ORDINAL_BITS, START_BITS], limits.run_len, scratch);
        put_residues(&sequences, &groups, &mut residues, &starts, &stage)?;
        for [ordinal, start] in starts.finish()?.records() {
            let len = sequences.get(ordinal as usize).len() as u64;
            let [start, len] = [start, len].map(Word::from);
            tables.put(Section::Extents, &[Extent { start, len }])?;
        }

        let representative_residues: u64 = (groups.representatives())
            .map(|ordinal| sequences.get(ordinal).len() as u64)
            .sum();
        let mut header = Header {
            magic: MAGIC,
            version: version.into(),
            sequences: (sequences.len() as u64).into(),
            groups: tables.count::<Word>(Section::Representatives).into(),
            longest: self.longest.into(),
            representative_residues: representative_residues.into(),
            digest: self.digest.finish().into(),
            ..Header::zeroed()
        };
        // Free the scratch copy of the residues before the tables are copied to the output.
        drop((sequences, groups));
        let (mut out, slot) = residues.finish(Header::LEN as u64)?;
        header.slots[Section::Residues as usize] = slot;
        tables.append_to(&mut out, &mut header)?;
        header.checksum = header.own_checksum().into();
        interruption::check()?;
        out.rewind()?;
        out.write_all(bytemuck::bytes_of(&header))?;
        Ok(out)
    }
}

/// Writes the representatives and then the members, and gives `starts` each one's ordinal and start.
fn put_residues(
    sequences: &Sequences,
    groups: &Groups,
    out: &mut SectionWriter<impl Write + Send>,
    starts: &Sorter<2>,
    stage: &Stage,
) -> io::Result<()> {
    let len_of = |&ordinal: &usize| sequences.get(ordinal).len();
    let members = groups.members().map(|(_, member)| member);
    let ordinals = groups.representatives().chain(members).map(io::Result::Ok);
    let mut end = 0;
    let gathered = batches(ordinals, len_of).map(|batch| {
        let batch = batch?;
        starts.extend(batch.iter().map(|ordinal| {
            let start = end;
            end += len_of(ordinal) as u64;
            [*ordinal as u64, start]
        }))?;
        Ok(Sequences::gather(
            batch.iter().map(|&ordinal| sequences.get(ordinal)),
        ))
    });
    pipeline(gathered, |batch| {
        out.put(batch.bytes())?;
        stage.advance(batch.total_residues() as u64);
        stage.check()
    })
}
