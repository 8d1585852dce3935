//! BLAST's table of taxon names: an index (`taxdb.bti`) and the names (`taxdb.btd`).

use std::path::Path;

use crate::db::disk::bytes::{Bytes, slice};
use crate::db::disk::search_path::find_file;
use crate::error::{Error, Result};

const MAGIC: [u8; 4] = [0, 0, 0x87, 0x39];

/// The magic number, the count of entries, and four spare words.
const HEADER_SIZE: usize = 24;

/// A taxid and the offset of its names, both big-endian. Entries are sorted by taxid.
type Entry = [[u8; 4]; 2];

pub(in crate::db) struct TaxDb {
    index: Bytes,
    names: Bytes,
}

impl TaxDb {
    /// Opens the table that BLAST would use, if there is one.
    pub(super) fn find() -> Result<Option<Self>> {
        let Some(path) = find_file(Path::new("taxdb.bti")) else {
            return Ok(None);
        };
        let names = Bytes::open(&path.with_extension("btd"))?;
        let table = Self::new(Bytes::open(&path)?, names);
        table.map(Some).map_err(|error| error.in_file(path))
    }

    pub(in crate::db) fn new(index: Bytes, names: Bytes) -> Result<Self> {
        let size = |count| HEADER_SIZE as u64 + number(count) * size_of::<Entry>() as u64;
        let (words, _) = index.as_chunks();
        match words {
            &[MAGIC, count, ..] if size(count) == index.len() as u64 => Ok(Self { index, names }),
            _ => Err(Error::database("this is no whole index of BLAST's taxdb")),
        }
    }

    pub(in crate::db) fn scientific_name(&self, taxid: u64) -> Option<String> {
        let entries: &[Entry] = bytemuck::cast_slice(&self.index[HEADER_SIZE..]);
        let found = entries.binary_search_by_key(&taxid, |&[taxid, _]| number(taxid));
        let place = found.ok()?;
        let offset = |place: usize| entries.get(place).map(|&[_, offset]| number(offset));
        let end = offset(place + 1).unwrap_or(self.names.len() as u64);
        let names = slice(&self.names, offset(place)?, end)?;
        let first = names.split(|&byte| byte == b'\t').next()?;
        Some(String::from_utf8_lossy(first).into_owned())
    }
}

fn number(bytes: [u8; 4]) -> u64 {
    u32::from_be_bytes(bytes).into()
}
