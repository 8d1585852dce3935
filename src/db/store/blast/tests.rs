use std::fs;
use std::path::Path;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::db::select::{Restriction, Sense};
use crate::db::{Database, exercise};
use crate::error::ErrorKind;

const NAMES: [&str; 4] = ["parsed4", "parsed5", "plain4", "volumes5"];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("fixtures/blastdb")
        .join(name)
}

fn open(name: &str) -> Database {
    Database::open(&fixture(name)).unwrap()
}

fn ordinals(database: &Database) -> impl Iterator<Item = Ordinal> + use<> {
    (0..database.len()).map(Ordinal)
}

/// Opens the first of these alias files, which lie beside a copy of the volumes of `volumes5` as `a` and `b c`.
fn open_aliases(aliases: &[(&str, &str)]) -> Result<Database> {
    let folder = tempfile::tempdir().unwrap();
    for (from, to) in [("volumes5.00", "a"), ("volumes5.01", "b c")] {
        for suffix in volume::SUFFIXES {
            fs::copy(
                with_suffix(&fixture(from), suffix),
                with_suffix(&folder.path().join(to), suffix),
            )
            .unwrap();
        }
    }
    for (name, text) in aliases {
        fs::write(folder.path().join(format!("{name}.pal")), text).unwrap();
    }
    let (first, _) = aliases[0];
    Database::open(&folder.path().join(first))
}

fn refusal(aliases: &[(&str, &str)]) -> String {
    let error = open_aliases(aliases).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Database);
    error.to_string()
}

#[test]
fn residues_are_those_of_the_fasta() {
    let fasta = open("ids.fa");
    for blast in NAMES.map(open) {
        assert_eq!((blast.len(), blast.groups()), (fasta.len(), fasta.len()));
        assert_eq!(blast.total_residues(), fasta.total_residues());
        assert!(ordinals(&fasta).all(|ordinal| blast.residues(ordinal) == fasta.residues(ordinal)));
        assert!(blast.residues(Ordinal(fasta.len())).is_empty());
        blast.verify().unwrap();
    }
}

#[test]
fn names_are_those_that_psiblast_prints() {
    for name in NAMES {
        let database = open(name);
        let mut lines: Vec<String> = ordinals(&database)
            .map(|ordinal| {
                let defline = database.defline(ordinal);
                assert_eq!(database.id(ordinal), defline.accession_version);
                let or_missing = |text: String| {
                    if text.is_empty() {
                        "N/A".to_owned()
                    } else {
                        text
                    }
                };
                let hit_def = defline.hit_def();
                [
                    defline.seq_id,
                    defline.accession,
                    defline.accession_version,
                    defline.gi.unwrap_or(0).to_string(),
                    or_missing(
                        defline
                            .taxid
                            .map(|taxid| taxid.to_string())
                            .unwrap_or_default(),
                    ),
                    or_missing(defline.title),
                    defline.hit_id,
                    hit_def,
                    defline.hit_accession,
                    defline.heading,
                ]
                .join("\t")
            })
            .collect();
        lines.sort();
        let expected = fs::read_to_string(fixture(&format!("{name}.names"))).unwrap();
        assert_eq!(lines, expected.lines().collect::<Vec<_>>(), "{name}");
    }
}

#[test]
fn any_entry_of_a_merged_record_selects_it_and_then_names_it() {
    for (id, name) in [
        ("O11111", "O11111.1"),
        ("one_human", "O11111.1"),
        ("9", "O11111.1"),
        ("gb|AAB11111.1|", "AAB11111.1"),
        ("AAB11111", "AAB11111.1"),
    ] {
        let part = open("parsed5").restricted_to(Restriction::ids([id], Sense::Only));
        assert_eq!(
            (part.len(), part.id(Ordinal(0)).as_str()),
            (1, name),
            "{id}"
        );
    }
}

#[test]
fn aliases_nest_and_each_volume_counts_once_in_name_order() {
    let database = open_aliases(&[
        (
            "top",
            "\u{feff}# comment\r\n\r\nDBLIST\t\"b c\" inner inner a\r\n",
        ),
        ("inner", "TITLE Inner one\nDBLIST a"),
    ])
    .unwrap();
    assert_eq!(database.description(), "Plain ids; Inner one");
    assert_eq!(database.identity(), open("volumes5").identity());
    assert_eq!(database.files().len(), 2 + 2 * 3);
}

#[test]
fn an_alias_states_totals_without_changing_the_sequences() {
    for (keys, totals) in [
        ("NSEQ 1000\nLENGTH 50000", (1000, 50_000)),
        (
            "STATS_NSEQ 7\nNSEQ 1000\nLENGTH 50000\nSTATS_TOTLEN 90",
            (7, 90),
        ),
    ] {
        let inner = format!("DBLIST a \"b c\"\n{keys}");
        let database = open_aliases(&[("top", "DBLIST inner"), ("inner", &inner)]).unwrap();
        assert_eq!(
            (database.total_sequences(), database.total_residues()),
            totals
        );
        assert_eq!(database.len(), open("ids.fa").len());
    }
}

/// The expected ordinals come from psiblast's XML.
#[test]
fn a_mask_counts_within_each_volume_and_keeps_blasts_numbers() {
    let mask = ("mask", "\0\0\0\x07\x40\0\0\0");
    let database = open_aliases(&[("top", "DBLIST a \"b c\"\nOIDLIST mask.pal"), mask]).unwrap();
    let numbers = ordinals(&database).map(|ordinal| database.defline(ordinal).hit_accession);
    assert!(numbers.eq(["1", "17"]));
}

#[test]
fn an_alias_may_name_its_volume_but_not_itself() {
    let titled = open_aliases(&[("a", "TITLE Mine\nDBLIST a")]).unwrap();
    assert_eq!(titled.description(), "Mine");
    assert!(refusal(&[("top", "DBLIST a ./top")]).contains("names itself"));
    assert!(refusal(&[("top", "DBLIST next"), ("next", "DBLIST top")]).contains("names itself"));

    let chain: Vec<_> = (0..40)
        .map(|link| (link.to_string(), format!("DBLIST {}", link + 1)))
        .collect();
    let chain: Vec<_> = chain
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_str()))
        .collect();
    assert!(refusal(&chain).contains("nested more than 32"));
}

#[test]
fn a_fault_in_an_alias_is_refused_by_name() {
    for key in ["TILIST", "OID_MASK_TYPE", "MEMB_BIT", "FIRST_OID", "NSEQ"] {
        let error = refusal(&[
            ("top", "DBLIST inner"),
            ("inner", &format!("DBLIST a\n{key} x")),
        ]);
        assert!(
            error.contains("inner.pal:2: ") && error.contains(key),
            "{error}"
        );
    }
    assert!(refusal(&[("top", "DBLIST a gone")]).contains("no gone.pin"));
    assert!(refusal(&[("top", "DBLIST a\nOIDLIST gone")]).contains("top.pal: its list gone"));
    assert!(refusal(&[("top", "DBLIST \"b c")]).contains("unclosed quote"));
    assert!(refusal(&[("top", "TITLE nothing")]).contains("no DBLIST"));
}

fn files_of(name: &str) -> [Vec<u8>; 3] {
    volume::SUFFIXES.map(|suffix| fs::read(with_suffix(&fixture(name), suffix)).unwrap())
}

fn read([index, headers, sequences]: &[Vec<u8>; 3]) -> Result<()> {
    exercise::blast_volume(index, headers, sequences)
}

#[test]
fn any_truncation_is_refused_in_the_file_that_has_it() {
    for name in ["parsed4", "parsed5"] {
        for (place, suffix) in volume::SUFFIXES.into_iter().enumerate() {
            let mut files = files_of(name);
            while files[place].pop().is_some() {
                let error = read(&files).unwrap_err().to_string();
                assert!(
                    error.contains(suffix) && error.contains("damaged"),
                    "{error}"
                );
            }
        }
    }
}

#[test]
fn flipped_bits_are_read_safely() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let whole = files_of("parsed5");
    read(&whole).unwrap();
    for place in 0..whole.len() {
        let found = (0..1000).filter(|_| {
            let mut files = whole.clone();
            let byte = random.random_range(0..files[place].len());
            files[place][byte] ^= 1 << random.random_range(0..8);
            read(&files).is_err()
        });
        // Without checksums, a flip that gives another valid letter cannot be seen.
        assert!(found.count() > 200);
    }
}

#[test]
fn a_header_of_any_depth_or_claimed_length_is_only_malformed() {
    let deep = [[0x30, 0x80].repeat(1 << 20), vec![0; 2 << 20]].concat();
    let long = [&[0x30, 0x88][..], &[0xFF; 8]].concat();
    assert_eq!(exercise::blast_header(&deep), None);
    assert_eq!(exercise::blast_header(&long), None);
}
