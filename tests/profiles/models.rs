//! Reading the profiles of HMMER and HH-suite.

use psifer::Profile;

use crate::support::{Run, Scratch};

const FAMILY: &str = "fixtures/input/family.afa";
const HMMER: &str = "fixtures/input/family.hmm";
const HHSUITE: &str = "fixtures/input/family.hhm";

fn frequency(profile: &Profile, position: usize, letter: char) -> f64 {
    profile.frequencies()[position - 1][Profile::ALPHABET.find(letter).unwrap()]
}

fn search(scratch: &Scratch, file: &str) -> Run {
    scratch.psifer(&format!("search --profile {file} -d {FAMILY} --rounds 1"))
}

#[test]
fn hmmers_emissions_and_consensus_become_the_profile() {
    let profile = Profile::load(HMMER).unwrap();
    let model = std::fs::read_to_string(HMMER).unwrap();
    let rows = model
        .lines()
        .map(|it| Vec::from_iter(it.split_whitespace()));
    let rows: Vec<_> = rows.filter(|fields| fields.len() == 26).collect();
    let consensus: String = rows.iter().map(|fields| fields[22]).collect();
    assert_eq!(profile.sequence(), consensus.to_uppercase());
    assert_eq!(profile.id(), "family");
    for (fields, position) in rows.iter().zip(1..) {
        for (letter, field) in "ACDEFGHIKLMNPQRSTVWY".chars().zip(&fields[1..]) {
            let stated = (-field.parse::<f64>().unwrap()).exp();
            assert!((frequency(&profile, position, letter) - stated).abs() < 1e-4);
        }
    }
}

#[test]
fn hh_suites_frequencies_get_pseudocounts() {
    let profile = Profile::load(HHSUITE).unwrap();
    assert_eq!(profile.id(), "P0A9X9");
    assert!(profile.sequence().starts_with("MSGKMTGIVKWFNADKGF"));
    // What `hhmake -pcm 2 -pca 1.0 -nocontxt` gives, with Gonnet's matrix for our BLOSUM62.
    for (position, letter, stated) in [(1, 'M', 907.0), (1, 'L', 3402.0), (2, 'S', 883.0)] {
        let ratio = frequency(&profile, position, letter) / f64::exp2(-stated / 1000.0);
        assert!((0.8..1.2).contains(&ratio), "{letter}{position}: {ratio}");
    }
    assert!(
        profile
            .frequencies()
            .as_flattened()
            .iter()
            .all(|&it| it > 0.0)
    );
}

#[test]
fn each_model_of_a_library_is_a_query_however_the_file_was_saved() {
    let scratch = Scratch::new();
    let expected = search(&scratch, &format!("{HMMER} {HHSUITE}")).ok();
    for id in ["family\t", "\nP0A9X9\t"] {
        assert_eq!(expected.matches(id).count(), 5, "{expected}");
    }
    let library = scratch.read(HMMER) + &scratch.read(HHSUITE) + "\0";
    let windows = format!("\u{feff}\n# Mine\n{}", library.replace('\n', " \r\n\r\n"));
    let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let packed = zstd::encode_all(library.as_bytes(), 1).unwrap();
    for bytes in [library.into_bytes(), wide, packed] {
        scratch.write("library", bytes);
        assert_eq!(search(&scratch, "library").ok(), expected);
    }
    let first = scratch.psifer("profile library");
    first.fails(0, "only the first profile");
    assert_eq!(
        first.stdout,
        scratch.psifer(&format!("profile {HMMER}")).ok()
    );
}

#[test]
fn a_fault_is_named_with_its_line() {
    let scratch = Scratch::new();
    for (file, old, new, cause) in [
        (
            HMMER,
            "ALPH  amino",
            "ALPH  DNA",
            ":4: this is a profile of DNA",
        ),
        (
            HMMER,
            "HMMER3/f",
            "HMMER2.0",
            ":1: this is HMMER 2's format",
        ),
        (HMMER, "LENG  70", "LENG  0", ":3: a profile has 1 to"),
        (HMMER, "LENG  70", "LENG  69", ":228: expected // after"),
        (
            HMMER,
            "LENG  70",
            "LENG  71",
            ":231: expected the row of position 71",
        ),
        (
            HMMER,
            "3.03914",
            "3,03914",
            ":21: `3,03914` is not a number",
        ),
        (
            HMMER,
            "3.03914",
            "0.03914",
            ":21: the probabilities sum to 1.91",
        ),
        (HMMER, "//\n", "", ":230: the profile ends without"),
        (
            HHSUITE,
            "S 2 ",
            "S 3 ",
            ":29: expected the row of position 2",
        ),
        (HHSUITE, "S 2 ", "? 2 ", ":29: `?` is no amino acid"),
    ] {
        scratch.write("bad", scratch.read(file).replacen(old, new, 1));
        search(&scratch, "bad").fails(1, &format!("bad{cause}"));
    }
    for file in [HMMER, HHSUITE] {
        let run = scratch.psifer(&format!("search -q {file} -d {FAMILY}"));
        run.fails(1, "a profile HMM, not protein FASTA; to search with it");
    }
}

#[test]
#[ignore = "needs hhmake"]
fn pseudocounts_are_added_once_and_about_as_hh_suite_adds_them() {
    let scratch = Scratch::new();
    let line = format!("-i {FAMILY} -M first -pcm 2 -pca 1.0 -nocontxt -o with.hhm");
    Run::of(scratch.command("hhmake").args(line.split(' '))).ok();
    let theirs = Profile::load(scratch.path("with.hhm")).unwrap();
    assert!((frequency(&theirs, 1, 'M') - f64::exp2(-0.907)).abs() < 1e-3);
    let ours = Profile::load(HHSUITE).unwrap().frequencies();
    for (ours, theirs) in ours.iter().zip(theirs.frequencies()) {
        let distance: f64 = ours.iter().zip(theirs).map(|(a, b)| (a - b).abs()).sum();
        assert!(distance / 2.0 < 0.15, "{ours:?} {theirs:?}");
    }
}
