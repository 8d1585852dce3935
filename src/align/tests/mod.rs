//! Every back end against the scalar twins, and the twins against rust-bio and enumeration.

mod anchored;
mod cases;
mod profiles;
mod twins;

use bio::alignment::pairwise::Aligner;
use proptest::prelude::*;

use self::cases::{Case, GAPS, config};
use super::*;
use crate::alphabet::{Residue, encode, spell};
use crate::matrix::{GapCosts, Matrix};
use crate::simd::Backend;

impl Backend {
    /// The widest back end.
    pub(crate) fn widest() -> Self {
        Self::available()[0]
    }
}

/// Lengths on both sides of every vector, register-file and tile boundary.
fn edge_lengths() -> impl Iterator<Item = usize> {
    let multiples = (1..=13).flat_map(|vectors| [16, 32, 64].map(|lanes| vectors * lanes));
    [1, 2, 3, 1537, 2400]
        .into_iter()
        .chain(multiples.flat_map(|length| [length - 6, length - 5, length - 4]))
}

fn saturated(score: i32) -> ByteScore {
    ByteScore(score.min(255) as u8)
}

fn check_scan(case: &Case) {
    let targets = ScanTargets::new(&case.slices());
    let expected: Vec<_> = case
        .targets
        .iter()
        .map(|target| saturated(twins::ungapped(&case.scores, target)))
        .collect();
    for backend in Backend::available() {
        assert_eq!(
            Scanner::alone(backend, &case.scores).scan(&targets.each())[0],
            expected,
            "{}",
            backend.name()
        );
    }
}

#[test]
fn scan_equals_its_twin_at_every_boundary() {
    for length in edge_lengths() {
        check_scan(&Case::new(length as u64, length, 7, 90));
    }
}

#[test]
fn scan_follows_a_diagonal_from_tile_to_tile() {
    let mut case = Case::new(4, 1700, 0, 0);
    case.targets = case.query.windows(30).step_by(13).map(Vec::from).collect();
    check_scan(&case);
}

#[test]
fn smith_waterman_is_redone_wider_when_it_saturates() {
    let mut case = Case::new(1, 300, 0, 0);
    case.scores
        .iter_mut()
        .flatten()
        .for_each(|score| *score *= 40);
    let expected = twins::smith_waterman(&case.scores, &case.query, GAPS);
    assert!(expected.is_some_and(|peak| peak.score > i16::MAX.into()));
    for backend in Backend::available() {
        assert_eq!(
            LocalAligner::new(backend, &case.scores, GAPS).best_cell(&case.query),
            expected
        );
    }
}

#[test]
fn smith_waterman_carries_a_deletion_across_any_number_of_lanes() {
    let case = Case::new(2, 400, 0, 0);
    for deleted in [1, 13, 30, 60, 120, 250] {
        let target = [&case.query[..70], &case.query[70 + deleted..]].concat();
        let expected = twins::smith_waterman(&case.scores, &target, GAPS);
        assert_eq!(expected.map(|peak| peak.end.query), Some(399));
        for backend in Backend::available() {
            assert_eq!(
                LocalAligner::new(backend, &case.scores, GAPS).best_cell(&target),
                expected
            );
        }
    }
}

#[test]
fn a_part_of_an_alignment_starts_and_ends_with_a_match() {
    use Step::{Delete, Insert, Match};
    let whole = Alignment::from_steps(3, 7, [Match, Insert, Match, Delete, Match, Insert, Match]);
    let pairs: Vec<_> = whole.matches().collect();
    assert_eq!(
        whole.between(pairs[1], pairs[2]),
        Alignment::from_steps(4, 9, [Match, Delete, Match])
    );
    assert_eq!(whole.between(pairs[0], pairs[3]), whole);
    assert_eq!(
        whole.between(pairs[2], pairs[2]),
        Alignment::from_steps(6, 10, [Match])
    );
}

#[test]
fn pieces_cover_every_short_stretch_of_a_target() {
    for length in [0, 1, 768, 769, 1344, 1345, 35_000] {
        let target = vec![Residue::X; length];
        let start = |piece: &[Residue]| piece.as_ptr() as usize - target.as_ptr() as usize;
        let spans: Vec<_> = across::pieces(&target)
            .map(|piece| start(piece)..start(piece) + piece.len())
            .collect();
        assert_eq!((spans[0].start, spans[spans.len() - 1].end), (0, length));
        assert!(spans.iter().all(|span| span.len() <= across::PIECE));
        assert!(
            spans
                .windows(2)
                .all(|pair| pair[0].end - pair[1].start == across::OVERLAP)
        );
    }
}

#[test]
fn extension_drops_a_seed_that_lies_past_the_alignment() {
    let matrix = Matrix::blosum62();
    let scores: Vec<_> = encode("WCWHWDD")
        .iter()
        .map(|residue| matrix.scores[residue.index()])
        .collect();
    let extender = Extender::new(Backend::widest(), &scores, GAPS, 40);
    let found = extender
        .extend(
            &encode("WCWHWLL"),
            Point {
                query: 6,
                target: 6,
            },
            &mut ExtensionMatrix::default(),
        )
        .unwrap();
    assert_eq!(
        (found.score, found.alignment.query),
        (11 + 9 + 11 + 8 + 11, 0..5)
    );
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn scan_equals_its_twin(seed: u64, columns in 1..400usize, targets in 0..12usize) {
        check_scan(&Case::new(seed, columns, targets, 200));
    }

    #[test]
    fn profiles_that_share_a_scanner_score_as_they_do_alone(seed: u64, lengths in prop::collection::vec(1..300usize, 2..9)) {
        let cases: Vec<_> = lengths.iter().map(|&length| Case::new(seed, length, 2, 150)).collect();
        let profiles: Vec<_> = cases.iter().map(|case| &case.scores[..]).collect();
        let targets: Vec<_> = cases.iter().flat_map(Case::slices).collect();
        let prepared = ScanTargets::new(&targets);
        for backend in Backend::available() {
            let mut seen = 0;
            for scanner in Scanner::pack(backend, &profiles) {
                for (index, scores) in scanner.profiles().zip(scanner.scan(&prepared.each())) {
                    let twin = |target: &&[Residue]| saturated(twins::ungapped(profiles[index], target));
                    prop_assert_eq!(scores, targets.iter().map(twin).collect::<Vec<_>>());
                    seen += 1;
                }
            }
            prop_assert_eq!(seen, profiles.len());
        }
    }

    #[test]
    fn gapped_scan_equals_its_twin(
        seed: u64, columns in 1..90usize, targets in 0..80usize, open in 3..14, extend in 1..3
    ) {
        let longest = if targets < 8 { 1600 } else { 90 };
        let (case, gaps) = (Case::new(seed, columns, targets, longest), GapCosts { open, extend });
        let score = |piece| twins::smith_waterman(&case.scores, piece, gaps).map_or(0, |peak| peak.score);
        let best = |target| saturated(across::pieces(target).map(score).max().unwrap());
        let expected: Vec<_> = case.slices().into_iter().map(best).collect();
        for backend in Backend::available() {
            let scanner = GappedScanner::new(backend, &case.scores, gaps);
            prop_assert_eq!(&scanner.scan(&case.slices()), &expected);
        }
    }

    #[test]
    fn smith_waterman_equals_its_twin(seed: u64, columns in 1..200usize, open in 0..14, extend in 1..4) {
        let (case, gaps) = (Case::new(seed, columns, 3, 200), GapCosts { open, extend });
        for backend in Backend::available() {
            let aligner = LocalAligner::new(backend, &case.scores, gaps);
            for target in &case.targets {
                prop_assert_eq!(aligner.best_cell(target), twins::smith_waterman(&case.scores, target, gaps));
            }
        }
    }

    #[test]
    fn twin_equals_rust_bio(seed: u64, columns in 1..120usize) {
        let case = Case::new(seed, columns, 3, 120);
        let mut aligner = Aligner::new(-GAPS.open - GAPS.extend, -GAPS.extend, bio::scores::blosum62);
        for target in &case.targets {
            let expected = aligner.local(spell(&case.query).as_bytes(), spell(target).as_bytes()).score;
            let peak = twins::smith_waterman(&case.scores, target, GAPS);
            prop_assert_eq!(peak.map_or(0, |peak| peak.score), expected);
        }
    }

    #[test]
    fn extension_equals_its_twin(seed: u64, columns in 1..200usize, x_drop in 5..70) {
        let case = Case::new(seed, columns, 3, 200);
        for target in &case.targets {
            let Some(peak) = twins::smith_waterman(&case.scores, target, GAPS) else { continue };
            let expected = twins::extension(&case.scores, target, peak.end, x_drop);
            let extend = |backend| {
                let extender = Extender::new(backend, &case.scores, GAPS, x_drop);
                extender.extend(target, peak.end, &mut ExtensionMatrix::default()).unwrap()
            };
            let found: Vec<_> = Backend::available().into_iter().map(extend).collect();
            prop_assert!(found.iter().all(|scored| *scored == found[0]));
            prop_assert_eq!(found[0].score, expected);
            prop_assert_eq!(twins::rescore(&case.scores, target, &found[0].alignment), expected);
        }
    }

    #[test]
    fn unbounded_extension_recovers_the_smith_waterman_alignment(seed: u64, columns in 1..150usize) {
        let case = Case::new(seed, columns, 3, 150);
        let extender = Extender::new(Backend::widest(), &case.scores, GAPS, 10_000);
        for target in &case.targets {
            let Some(peak) = twins::smith_waterman(&case.scores, target, GAPS) else { continue };
            let found = extender.extend(target, peak.end, &mut ExtensionMatrix::default()).unwrap();
            prop_assert_eq!(twins::rescore(&case.scores, target, &found.alignment), peak.score);
        }
    }
}
