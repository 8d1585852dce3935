use std::io::{self, Cursor};
use std::path::Path;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::alphabet::{encode, spell};
use crate::db::grouping::Limits;
use crate::db::{Database, exercise};
use crate::sequence::Sequence;

const UBIQUITIN: &str =
    "MQIFVKTLTGKTITLEVEPSDTIENVKAKIQDKEGIPPDQQRLIFAGKQLEDGRTLSDYNIQKESTLHLVLRLRGG";

fn sequence(title: &str, letters: &str) -> Sequence {
    Sequence::new(title.to_owned(), encode(letters))
}

fn samples() -> Vec<Sequence> {
    vec![
        sequence("sp|P0CG48|UBC_HUMAN Polyubiquitin-C OX=9606", UBIQUITIN),
        sequence("rare\tletters, café", "BZJUOX*A"),
        sequence("twin", "M"),
        sequence("twin", "W"),
    ]
}

fn write(sequences: &[Sequence]) -> Vec<u8> {
    write_within(sequences, Limits::default(), &std::env::temp_dir()).unwrap()
}

fn write_within(sequences: &[Sequence], limits: Limits, scratch: &Path) -> io::Result<Vec<u8>> {
    let mut writer = Writer::with_limits(Cursor::new(Vec::new()), scratch, limits)?;
    for sequence in sequences {
        writer.push(sequence, &[])?;
    }
    Ok(writer.finish()?.into_inner())
}

const TINY: Limits = Limits {
    segment_residues: 1000,
    segment_sequences: 3,
    run_len: 2,
};

fn open(file: &[u8]) -> Result<Psdb> {
    Psdb::new(Bytes::Owned(file.to_vec()))
}

fn refusal(file: &[u8]) -> String {
    open(file)
        .and_then(|psdb| psdb.verify())
        .unwrap_err()
        .to_string()
}

#[test]
fn titles_and_rare_letters_come_back() {
    let database = Database::from_sequences(samples()).unwrap();
    assert_eq!(
        (database.len(), database.total_residues()),
        (4, 76 + 8 + 1 + 1)
    );
    for (sequence, ordinal) in samples().iter().zip((0..).map(Ordinal)) {
        assert_eq!(database.title(ordinal), sequence.title);
        assert_eq!(database.residues(ordinal), sequence.residues);
    }
    assert_eq!(database.id(Ordinal(1)), "rare");
    assert!(database.residues(Ordinal(4)).is_empty());
    database.verify().unwrap();
}

#[test]
fn the_bytes_are_those_of_the_manual() {
    let file = write(&[sequence("id", "AC")]);
    let words = |words: &[u64]| {
        words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    assert_eq!(
        file[..48],
        [&b"\x89PSDB\r\n\x1a"[..], &words(&[1, 1, 1, 2, 2])].concat()
    );
    assert_eq!(file[56..72], words(&[448, 2]));
    let tables = words(&[0, 2, 0, 0, 0, 0, 2]);
    assert_eq!(file[448..], [&[1, 3][..], &tables, b"id"].concat());
}

#[test]
fn the_representatives_of_all_segments_come_before_any_member() {
    let reversed: String = UBIQUITIN.chars().rev().collect();
    let letters = [
        &UBIQUITIN[9..],
        &reversed[1..],
        "MK",
        &reversed,
        &UBIQUITIN[5..],
        UBIQUITIN,
        "W",
    ];
    let sequences = letters.map(|letters| sequence("title", letters));
    let psdb = open(&write_within(&sequences, TINY, &std::env::temp_dir()).unwrap()).unwrap();
    psdb.verify().unwrap();

    let groups: Vec<(u64, Vec<u64>)> = (0..psdb.groups())
        .map(|group| {
            let members = psdb.members(group).map(|member| member.0).collect();
            (psdb.representative(group).unwrap().0, members)
        })
        .collect();
    assert_eq!(
        groups,
        [(2, vec![]), (3, vec![1]), (5, vec![0, 4]), (6, vec![])]
    );
    let laid_out = [2, 3, 5, 6, 1, 0, 4].map(|place| letters[place]).concat();
    assert_eq!(spell(psdb.table(Section::Residues)), laid_out);
    for (letters, ordinal) in letters.into_iter().zip((0..).map(Ordinal)) {
        assert_eq!(spell(psdb.residues(ordinal).unwrap()), letters);
    }
    assert_eq!(psdb.representative_residues(), 2 + 76 + 76 + 1);
}

#[test]
fn only_several_segments_need_scratch_files_and_their_lack_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing");
    let file = write_within(&samples(), Limits::default(), &missing).unwrap();
    assert_eq!(file, write(&samples()));
    let error = write_within(&samples(), TINY, &missing).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::NotFound);
}

#[test]
fn tables_that_spill_to_disk_come_back() {
    let title = |place: u64| format!("{place} {}", "t".repeat(1 << 20));
    let database =
        Database::from_sequences((0..6).map(|place| sequence(&title(place), "MK"))).unwrap();
    assert!((0..6).all(|place| database.title(Ordinal(place)) == title(place)));
    database.verify().unwrap();
}

#[test]
fn identity_follows_content_alone() {
    let identity = |sequences: &[Sequence]| open(&write(sequences)).unwrap().identity();
    let in_segments = write_within(&samples(), TINY, &std::env::temp_dir()).unwrap();
    assert_eq!(identity(&samples()), open(&in_segments).unwrap().identity());
    let (a, b) = (sequence("a", "MK"), sequence("b", "WW"));
    let original = identity(&[a.clone(), b.clone()]);
    assert_ne!(original, identity(&[b, a.clone()]));
    assert_ne!(original, identity(&[a.clone(), sequence("c", "WW")]));
    assert_ne!(original, identity(&[a, sequence("b", "WY")]));
}

fn write_in_taxa(taxa: &[&[u64]]) -> Vec<u8> {
    let mut writer = Writer::new(Cursor::new(Vec::new()), &std::env::temp_dir()).unwrap();
    for taxids in taxa {
        writer.push(&sequence("id OX=7", "MK"), taxids).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn taxa_of(file: &[u8]) -> Vec<Vec<u64>> {
    let psdb = open(file).unwrap();
    psdb.verify().unwrap();
    let taxids = |ordinal| psdb.taxids(Ordinal(ordinal)).collect();
    (0..psdb.len()).map(taxids).collect()
}

#[test]
fn any_taxids_come_back() {
    let taxa: [&[u64]; 7] = [
        &[0],
        &[9606],
        &[9, 0, 2],
        &[(1 << 32) - 1],
        &[1 << 40],
        &[0, 5],
        &[0],
    ];
    assert_eq!(taxa_of(&write_in_taxa(&taxa)), taxa);
    assert_eq!(taxa_of(&write_in_taxa(&[&[]])), [[7]]);
}

#[test]
fn taxids_are_laid_out_as_in_the_manual_and_change_no_digest() {
    let [with, without] =
        [&[&[0][..], &[258], &[3, 2]], &[&[0][..]; 3]].map(|taxa| write_in_taxa(taxa));
    let entries = [0, 0, 0, 0, 2, 1, 0, 0, 255, 255, 255, 255];
    let listed = [2_u64, 3, 2, 2].map(u64::to_le_bytes).concat();
    assert_eq!(
        with[Header::LEN..],
        [&without[Header::LEN..], &entries, &listed].concat()
    );
    let [with, without] = [with, without].map(|file| open(&file).unwrap());
    assert_eq!(with.identity(), without.identity());
    assert_eq!(with.layout_digest(), without.layout_digest());
}

#[test]
fn titles_give_the_taxids_only_of_a_file_that_records_none() {
    let mut file = write_in_taxa(&[&[0]]);
    assert_eq!(taxa_of(&file), [[0]]);
    file[56 + 13 * 24..][..24].fill(0);
    reseal(&mut file);
    assert_eq!(taxa_of(&file), [[7]]);
}

#[test]
fn verifying_finds_damaged_taxids() {
    let mut file = write_in_taxa(&[&[1, 2], &[3]]);
    let last_ordinal = file.len() - 16;
    file[last_ordinal] = 1;
    assert!(refusal(&file).contains("ListedTaxids fails its checksum"));
    let checksum = xxhash_rust::xxh3::xxh3_64(&file[file.len() - 32..]);
    file[56 + 14 * 24 + 16..][..8].copy_from_slice(&checksum.to_le_bytes());
    reseal(&mut file);
    assert!(refusal(&file).contains("lists of taxids do not fit"));
}

#[test]
fn any_truncation_or_extension_is_refused_on_opening() {
    let mut file = write(&samples());
    for len in MAGIC.len()..file.len() {
        let error = open(&file[..len]).err().unwrap().to_string();
        assert!(error.contains("truncated"), "{len}: {error}");
    }
    file.push(0);
    assert!(refusal(&file).contains("should end at"));
}

#[test]
fn verifying_finds_every_flipped_bit() {
    let file = write(&samples());
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(
            open(&damaged).and_then(|psdb| psdb.verify()).is_err(),
            "bit {bit}"
        );
    }
}

#[test]
fn wild_offsets_and_counts_are_read_safely() {
    let file = write(&samples());
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let refused = (0..20_000).filter(|_| {
        let mut damaged = file.clone();
        for _ in 0..random.random_range(1..4) {
            let word = [u64::MAX, 1 << 63, 1 << 32, 5, 0][random.random_range(0..5)];
            let place = random.random_range(0..file.len() - 8);
            damaged[place..place + 8].copy_from_slice(&word.to_le_bytes());
        }
        exercise::psdb(&damaged).is_err()
    });
    assert!(refused.count() > 15_000);
}

#[test]
fn a_newer_version_is_refused_and_a_new_section_is_not() {
    let mut file = write(&samples());
    let end = file.len() as u64;
    file.extend(b"extra");
    let header: &mut Header = bytemuck::from_bytes_mut(&mut file[..Header::LEN]);
    header.slots[layout::SLOTS - 1] = layout::Slot {
        offset: end.into(),
        len: 5.into(),
        checksum: xxhash_rust::xxh3::xxh3_64(b"extra").into(),
    };
    reseal(&mut file);
    open(&file).unwrap().verify().unwrap();

    file[8] = 3;
    assert!(refusal(&file).contains("format version 3"));
}

#[test]
fn a_library_of_0_3_keeps_its_links() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/formats");
    let psdb = open(&std::fs::read(format!("{folder}/v2-families.psdb")).unwrap()).unwrap();
    let links = [0, 1, 2].map(|it| Vec::from_iter(psdb.links(Ordinal(it))));
    // A thioredoxin, and then two cold shock proteins.
    assert_eq!(links, [vec![], vec![Ordinal(2)], vec![Ordinal(1)]]);
}
