use super::*;
use crate::alphabet::encode;
use crate::db::index::words::{WORD_PATTERN, word_digit};
use crate::files::Text;
use crate::sequence::Sequence;
use crate::simd::Backend;

const DATABASE: &[u8] = include_bytes!(concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/fixtures/formats/v1.psdb"
));

fn indexed(limit: u64) -> (Psdb, Vec<u8>) {
    let (psdb, mut bytes) = (
        Psdb::new(Bytes::Owned(DATABASE.into())).unwrap(),
        Vec::new(),
    );
    write(Backend::widest(), &psdb, limit, &mut bytes).unwrap();
    (psdb, bytes)
}

#[test]
fn blocks_list_every_word_of_every_representative_once() {
    let residues = Psdb::new(Bytes::Owned(DATABASE.into()))
        .unwrap()
        .representative_residues();
    let (psdb, bytes) = indexed(residues * 2 / 5);
    let index = Index::new(Bytes::Owned(bytes), &psdb).unwrap();
    index.verify().unwrap();
    let (mut listed, mut expected) = (Vec::new(), Vec::new());
    for block in index.blocks(&psdb) {
        for word in 0..WORDS as u32 {
            for &position in block.positions(word) {
                let position = u32::from_le_bytes(position) as usize;
                let (group, span) = block
                    .narrowed(position..position + 1)
                    .locate(position)
                    .unwrap();
                listed.push((group, position - span.start, word as usize));
            }
        }
    }
    for group in 0..psdb.groups() {
        let residues = psdb.residues(psdb.representative(group).unwrap()).unwrap();
        let word = |window: &[Residue]| {
            WORD_PATTERN
                .iter()
                .fold(0, |word, &at| 20 * word + word_digit(window[at]))
        };
        expected.extend(
            residues
                .windows(8)
                .enumerate()
                .map(|(at, window)| (group, at, word(window))),
        );
    }
    listed.sort_unstable();
    assert!(index.blocks.len() == 3 && listed == expected);
}

#[test]
fn an_index_of_version_1_opens_whole() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/fixtures/formats/v1.psdb.seeds.xz"
    );
    let released = Text::open(path.as_ref())
        .unwrap()
        .into_bytes(1 << 25)
        .unwrap();
    let (psdb, fresh) = indexed(BLOCK_RESIDUES);
    let [released, fresh] =
        [released, fresh].map(|file| Index::new(Bytes::Owned(file), &psdb).unwrap());
    released.verify().unwrap();
    let [released, fresh] = [&released, &fresh].map(|index| index.blocks(&psdb).next().unwrap());
    assert!((0..WORDS as u32).all(|word| released.positions(word) == fresh.positions(word)));
}

#[test]
fn a_changed_header_or_table_is_refused() {
    let (psdb, mut bytes) = indexed(BLOCK_RESIDUES);
    for place in (0..HEADER.len()).chain(bytes.len() - 72..bytes.len()) {
        bytes[place] ^= 1;
        assert!(Trailer::read(&bytes).is_err(), "byte {place}");
        bytes[place] ^= 1;
    }
    assert!((0..100).all(|len| Trailer::read(&bytes[..len]).is_err()));
    assert!(Index::new(Bytes::Owned(bytes), &psdb).is_ok());
}

#[test]
fn wrong_offsets_that_ascend_give_no_word_the_lists_of_others() {
    const RUN: usize = 2 * LONG_LIST;
    // Alanine's word comes first, and valine's last.
    let sequences = ["A", "Q", "V"].map(|letter| {
        Ok(Sequence {
            title: letter.into(),
            residues: encode(&letter.repeat(RUN + 7)),
        })
    });
    let (psdb, mut bytes) = (Psdb::temporary(sequences.into_iter()).unwrap(), Vec::new());
    write(Backend::widest(), &psdb, BLOCK_RESIDUES, &mut bytes).unwrap();
    let lengths = |bytes: &[u8]| {
        let index = Index::new(Bytes::Owned(bytes.to_vec()), &psdb).unwrap();
        let block = index.blocks(&psdb).next().unwrap();
        let lengths = (0..WORDS as u32).map(|word| block.positions(word).len());
        Vec::from_iter(lengths.filter(|&length| length > 0))
    };
    assert_eq!(lengths(&bytes), [RUN; 3]);

    // After these zeros, one word's offsets span the lists of alanine and glutamine.
    let offsets = HEADER.len() + (3 + 1) * size_of::<Entry>();
    bytes[offsets..][..WORDS / 2 * size_of::<Entry>()].fill(0);
    assert_eq!(lengths(&bytes), [RUN]);
    bytes[offsets..][..WORDS * size_of::<Entry>()].fill(0);
    assert_eq!(lengths(&bytes), [0; 0]);
}
