use super::*;
use crate::alphabet::encode;
use crate::matrix::Matrix;

impl Block {
    /// The block of a test's segments, separated by spaces.
    pub(crate) fn of(segments: &str) -> Self {
        Self {
            segments: segments.split(' ').map(encode).collect(),
        }
    }
}

fn count(alphabet: &str, percent: Option<f64>, blocks: &[&str]) -> PairCounts {
    let mut counts = PairCounts::new(encode(alphabet), percent);
    blocks
        .iter()
        .for_each(|block| counts.add(&Block::of(block)));
    counts
}

/// The values of the unordered pairs AA, AB, AC, BB, BC, CC, as the sources list them.
fn unordered(of: &PairFrequencies, value: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let upper = of.places().filter(|(a, b)| a <= b);
    upper
        .map(|(a, b)| value(a, b) * if a == b { 1.0 } else { 2.0 })
        .collect()
}

#[track_caller]
fn assert_shares(found: &[f64], numerators: &[u32], denominator: u32) {
    assert_eq!(found.len(), numerators.len());
    for (share, &numerator) in found.iter().zip(numerators) {
        let exact = f64::from(numerator) / f64::from(denominator);
        assert!((share - exact).abs() < 1e-12, "{found:?}");
    }
}

#[test]
fn the_column_of_nine_a_and_one_s() {
    let counts = count("AS", None, &["A A A A A A A A A S"]);
    let found = counts.frequencies(Background::Pairs).unwrap();
    assert_eq!((counts.total(), found.unseen()), (45.0, 1));
    assert_shares(
        &unordered(&found, |a, b| found.joint[a][b]),
        &[36, 9, 0],
        45,
    );
    assert_shares(&found.background, &[9, 1], 10);
    assert_shares(
        &unordered(&found, |a, b| found.chance((a, b))),
        &[81, 18, 1],
        100,
    );
}

#[test]
fn eight_clustered_a_leave_two_pairs_with_the_s() {
    // The second column, which is not counted, sets the ninth A apart.
    let counts = count("AS", Some(100.0), &["AW AW AW AW AW AW AW AW AY SY"]);
    let found = counts.frequencies(Background::Pairs).unwrap();
    assert_eq!((counts.total(), counts.skipped), (3.0, 10));
    assert_shares(&unordered(&found, |a, b| found.joint[a][b]), &[1, 2, 0], 3);
}

#[test]
fn ewens_and_grant_tables_6_14_to_6_16() {
    let counts = count("ABC", None, &["BABA AAAC AACC AABA AACC AABC"]);
    let found = counts.frequencies(Background::Pairs).unwrap();
    assert_shares(&found.background, &[14, 4, 6], 24);
    let observed = unordered(&found, |a, b| found.joint[a][b]);
    assert_shares(&observed, &[26, 8, 10, 3, 6, 7], 60);
    let expected = unordered(&found, |a, b| found.chance((a, b)));
    assert_shares(&expected, &[196, 112, 168, 16, 48, 36], 576);
    let hundredths_of_half_bits = [[70, -109, -161], [-109, 170, 53], [-161, 53, 180]];
    assert_eq!(found.scores(200.0).scores, hundredths_of_half_bits);
    assert_eq!(
        found.scores(2.0).scores,
        [[1, -1, -2], [-1, 2, 1], [-2, 1, 2]]
    );
}

#[test]
fn ewens_and_grant_tables_6_17_and_6_18() {
    let counts = count("ABC", Some(75.0), &["BABA BABC AACC", "CBB CBB ABC AAC"]);
    let found = counts.frequencies(Background::Residues).unwrap();
    assert_eq!(counts.total(), 13.0);
    assert_shares(&found.background, &[13, 10, 11], 34);
    let observed = unordered(&found, |a, b| found.joint[a][b]);
    assert_shares(&observed, &[4, 6, 5, 2, 6, 3], 26);
}

#[test]
fn a_block_that_is_one_cluster_gives_nothing() {
    let counts = count("ABC", Some(62.0), &["ABC ABC ABA"]);
    assert!(counts.frequencies(Background::Pairs).is_none());
    assert_eq!((counts.blocks, counts.contributing), (1, 0));
}

#[test]
fn blosum62s_frequencies_give_its_entropy_expectation_and_scores() {
    let matrix = Matrix::blosum62();
    let (b, nats) = (matrix.background, matrix.log_odds());
    let row = |i: usize| {
        (0..AMINO_ACIDS)
            .map(|j| b[i] * b[j] * nats[i][j].exp())
            .collect()
    };
    let found = PairFrequencies {
        letters: Residue::amino_acids().collect(),
        joint: (0..AMINO_ACIDS).map(row).collect(),
        background: b.to_vec(),
    };
    assert_eq!(
        format!("{:.2} {:.2}", found.entropy(), found.expected()),
        "0.70 -0.52"
    );
    let table = found.scores(2.0);
    assert_eq!(table.letters.len(), 25);
    for (&a, row) in table.letters.iter().zip(&table.scores) {
        for (&b, &score) in table.letters.iter().zip(row) {
            assert_eq!(score, matrix.score(a, b), "{a:?} {b:?}");
        }
    }
}
