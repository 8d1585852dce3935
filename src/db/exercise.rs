//! Reading arbitrary bytes as each kind of database file, for fuzzers and damage tests.
//!
//! Each function reads all that a search would, and panics if an invariant of the search fails.

use std::path::Path;

use super::Database;
use super::disk::bytes::Bytes;
use super::store::Store;
use super::store::blast::{self, BlastDb, Volume};
use super::store::psdb::{Psdb, reseal};
use crate::error::Result;

/// Reads a `.psdb`, whatever its header's checksum.
pub(crate) fn psdb(file: &[u8]) -> Result<()> {
    let mut file = file.to_vec();
    reseal(&mut file);
    let psdb = Psdb::new(Bytes::Owned(file))?;
    std::hint::black_box(psdb.fingerprint());
    read_all(Store::Psdb(psdb))
}

/// Reads a seed index's table, whatever its checksum. The first half of `data` is the blocks.
#[cfg(fuzzing)]
pub(crate) fn seed_index(data: &[u8]) -> Result<()> {
    let (blocks, table) = data.split_at(data.len() / 2);
    super::index::read_table(blocks, table)
}

/// Reads a BLAST volume from its `.pin`, `.phr` and `.psq`.
pub(crate) fn blast_volume(index: &[u8], headers: &[u8], sequences: &[u8]) -> Result<()> {
    let files = [index, headers, sequences].map(|file| Bytes::Owned(file.to_vec()));
    read_all(Store::Blast(BlastDb::of_volume(Volume::new(
        Path::new("volume"),
        files,
    )?)))
}

/// Reads one record of a `.phr`.
pub(crate) fn blast_header(record: &[u8]) -> Option<String> {
    blast::read_defline(record, crate::units::Ordinal(0)).map(|defline| defline.hit_def())
}

/// Reads a `.pal`, without opening the files that it names.
#[cfg(fuzzing)]
pub(crate) fn blast_alias(file: &[u8]) -> Result<()> {
    blast::Alias::read(crate::files::Text::from_bytes("alias.pal", file.to_vec())?).map(drop)
}

/// Reads each kind of list that restricts a database, and `.ncbirc`.
#[cfg(fuzzing)]
pub(crate) fn blast_lists(file: &[u8]) -> Result<()> {
    let content = || super::select::lists::Content {
        name: "list".into(),
        bytes: file.to_vec(),
    };
    drop((content().ids(), content().numbers()));
    if let Ok(mask) = content().ordinal_mask() {
        std::hint::black_box([0, 7, 8, u64::MAX].map(|place| mask.contains(place)));
    }
    super::disk::search_path::read_ncbirc(crate::files::Text::from_bytes("rc", file.to_vec())?)
        .map(drop)
}

/// Reads BLAST's taxdb from its index and its names, or a taxdump from its nodes and its names.
#[cfg(fuzzing)]
pub(crate) fn taxonomy(first: &[u8], names: &[u8]) -> Result<()> {
    use super::ids::taxonomy::{taxdb::TaxDb, taxdump};
    if let Ok(taxdb) = TaxDb::new(Bytes::Owned(first.to_vec()), Bytes::Owned(names.to_vec())) {
        std::hint::black_box([0, 1, 562, 9606].map(|taxid| taxdb.scientific_name(taxid)));
    }
    let text = |file: &[u8]| crate::files::Text::from_bytes("table.dmp", file.to_vec());
    drop(taxdump::Tree::read(text(first)?, vec![(3, 2)])?.descendants(&[1, 3]));
    taxdump::read_names(text(names)?).map(drop)
}

/// Reads the ids and the organism in a FASTA header.
#[cfg(fuzzing)]
pub(crate) fn fasta_header(header: &str) {
    let defline = super::Defline::parsed(header);
    let names = super::ids::taxonomy::TaxonNames::default();
    std::hint::black_box(
        defline
            .taxid
            .map(|taxid| names.get(taxid, [header].into_iter())),
    );
}

fn read_all(store: Store) -> Result<()> {
    let database = Database::new(String::new(), store, Vec::new());
    for group in 0..database.groups() {
        for ordinal in database
            .members(group)
            .chain(database.representative(group))
        {
            assert!(ordinal.0 < database.len());
            std::hint::black_box((database.residues(ordinal).last(), database.defline(ordinal)));
            let profile = database.profile(ordinal);
            drop((database.names(ordinal), database.links(ordinal)));
            let length = database.residues(ordinal).len();
            assert!(!database.is_library() || profile.columns.len() == length);
        }
    }
    #[cfg(feature = "cli")]
    std::hint::black_box(database.summary());
    database.verify()
}
