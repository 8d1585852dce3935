//! Segments, and the sums and alignments through an anchor.

use proptest::prelude::*;

use super::cases::{Case, END_BONUS, EXTENSION, config};
use super::twins::{self, Ahead};
use crate::align::forward::decoding::{DecodedPair, GAP_COST};
use crate::align::*;
use crate::alphabet::Residue;
use crate::simd::Backend;
use crate::units::Nats;

const START: Point = Point {
    query: 0,
    target: 0,
};

fn weighted_residues(case: &Case) -> Vec<(Residue, f32)> {
    case.targets[0]
        .iter()
        .copied()
        .zip(case.weights(0))
        .collect()
}

/// The sum of one sweep on every back end, which must agree to the last bit.
fn sum(case: &Case, positions: &[Position], course: Course) -> f64 {
    let weights = &case.weights(0);
    let target = WeightedTarget {
        residues: &case.targets[0],
        weights,
        end_bonus: &END_BONUS,
    };
    let on = |backend| {
        let model = ForwardModel::new(backend, positions, EXTENSION, &END_BONUS);
        model
            .sweep::<false>(target, course, Nats(1e3), &mut Band::default())
            .0
    };
    let sums: Vec<_> = Backend::available().into_iter().map(on).collect();
    assert!(sums.iter().all(|sum| sum.to_bits() == sums[0].to_bits()));
    sums[0]
}

/// The alignment through `anchor` and its pairs to the right, on which every back end must agree.
fn decode(case: &Case, positions: &[Position], anchor: Point) -> (Alignment, Vec<DecodedPair>) {
    let weights = &case.weights(0);
    let target = WeightedTarget {
        residues: &case.targets[0],
        weights,
        end_bonus: &END_BONUS,
    };
    let on = |backend| {
        let (model, bands) = (
            ForwardModel::new(backend, positions, EXTENSION, &END_BONUS),
            &mut Default::default(),
        );
        model.explore(target, anchor, 0..weights.len(), Nats(1e3), bands);
        let [left, right] = bands.each_ref().map(|it| it.end_scores().count());
        let span = anchor.target + 1 - left..anchor.target + right;
        let (alignment, [_, right]) = model.decode(target, anchor, span, bands);
        (alignment, right)
    };
    let mut all: Vec<_> = Backend::available().into_iter().map(on).collect();
    assert!(all.iter().all(|it| *it == all[0]));
    all.swap_remove(0)
}

/// A query, and a copy of it with a deletion and an insertion of these lengths.
fn with_gaps(seed: u64, columns: usize, deleted: usize, inserted: usize) -> Case {
    let (mut case, other) = (
        Case::new(seed, columns, 0, 0),
        Case::new(!seed, inserted + 1, 0, 0),
    );
    let (query, third) = (&case.query, columns / 3);
    let parts = [
        &query[..third],
        &query[third + deleted..2 * third],
        &other.query[1..],
        &query[2 * third..],
    ];
    case.targets.push(parts.concat());
    case
}

#[test]
fn the_forward_twin_equals_the_sum_over_enumerated_paths() {
    for seed in 0..30 {
        let case = Case::new(seed, 1 + seed as usize % 6, 1, 7);
        let ahead = Ahead {
            positions: &case.positions(),
            residues: &weighted_residues(&case),
        };
        let expected = ahead.enumerate_paths(0, 0);
        assert!((ahead.forward() - expected).abs() <= 1e-9 * expected);
    }
}

#[test]
fn a_sum_far_beyond_the_range_of_a_float_is_right() {
    let case = with_gaps(3, 300, 20, 20);
    let ahead = Ahead {
        positions: &case.positions(),
        residues: &weighted_residues(&case),
    };
    let course = Course {
        anchor: START,
        direction: Direction::Right,
        rows: 300,
    };
    let (expected, found) = (ahead.forward().ln(), sum(&case, ahead.positions, course));
    assert!(
        expected > 400.0 && (found - expected).abs() < 0.01,
        "{found} {expected}"
    );
}

#[test]
fn the_twins_posteriors_are_the_weight_that_a_residues_matches_add() {
    for seed in 0..30 {
        let case = with_gaps(seed, 9, 1, 1);
        let (positions, residues) = (&case.positions(), weighted_residues(&case));
        let mut without = residues.clone();
        without[4].1 = 0.0;
        let [all, others] = [&residues, &without].map(|residues| Ahead {
            positions,
            residues,
        });
        let total = |ahead: Ahead| ahead.enumerate_paths(0, 0);
        let share: f64 = all.posteriors()[4].iter().sum();
        assert!((1.0 - total(others) / total(all) - share).abs() < 1e-9);
    }
}

#[test]
fn decoding_crosses_every_insertion_that_forward_has_crossed() {
    let mut crossed = 0;
    for seed in 0..200 {
        let case = with_gaps(seed, 180, 0, 28);
        let (positions, rows) = (case.positions(), case.targets[0].len());
        let course = |rows| Course {
            anchor: START,
            direction: Direction::Right,
            rows,
        };
        // Only the sixty pairs after the insertion can gain so much.
        if sum(&case, &positions, course(rows)) > sum(&case, &positions, course(120)) + 40.0 {
            let (found, _) = decode(&case, &positions, START);
            // The band may reach the new diagonal after its middle, but it holds the last pair.
            assert_eq!(
                (found.query.end, found.target.end),
                (180, 208),
                "seed {seed}"
            );
            crossed += 1;
        }
    }
    assert!(crossed > 20, "{crossed}");
}

#[test]
fn a_far_better_diagonal_that_no_path_reaches_overflows_nothing() {
    let case = with_gaps(5, 300, 0, 0);
    let ungapped = |it: Position| Position { open: 0.0, ..it };
    let positions: Vec<_> = case.positions().into_iter().map(ungapped).collect();
    let (found, pairs) = decode(
        &case,
        &positions,
        Point {
            query: 3,
            target: 0,
        },
    );
    assert_eq!(found.runs.len(), 1);
    assert!(pairs.iter().all(|it| (0.0..1.001).contains(&it.posterior)));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn forward_equals_its_twin_in_both_directions(seed: u64, columns in 1..24usize) {
        // The band holds the whole of so small a matrix, wherever it is centred.
        let case = Case::new(seed, columns, 1, 12);
        let (mut positions, mut residues) = (case.positions(), weighted_residues(&case));
        prop_assume!(!residues.is_empty());
        let (rows, original) = (residues.len(), positions.clone());
        let found = sum(&case, &original, Course { anchor: START, direction: Direction::Right, rows });
        let expected = Ahead { positions: &positions, residues: &residues }.forward().ln();
        prop_assert!((found - expected).abs() < 1e-3);

        (1..columns).for_each(|column| positions[column].open = original[column - 1].open);
        positions.reverse();
        residues.reverse();
        let anchor = Point { query: columns - 1, target: rows - 1 };
        let found = sum(&case, &original, Course { anchor, direction: Direction::Left, rows });
        let expected = Ahead { positions: &positions, residues: &residues }.forward().ln();
        prop_assert!((found - expected).abs() < 1e-3);
    }

    #[test]
    fn decoding_finds_the_most_accurate_alignment(seed: u64, deleted in 0..26usize, inserted in 0..26usize) {
        let case = with_gaps(seed, 180, deleted, inserted);
        let (positions, rows) = (case.positions(), case.targets[0].len());
        let ahead = Ahead { positions: &positions, residues: &weighted_residues(&case) };
        // The twin has no band. In a long gap the band may follow a chance match and lose the
        // relative, whatever reads the alignment from it. Up to 15 residues it never may.
        let banded = sum(&case, &positions, Course { anchor: START, direction: Direction::Right, rows });
        let is_whole = (banded - ahead.forward().ln()).abs() < 1e-3;
        prop_assert!(is_whole || deleted.max(inserted) > 15);
        prop_assume!(is_whole);

        let (posteriors, (found, pairs)) = (ahead.posteriors(), decode(&case, &positions, START));
        let expected = |it: &DecodedPair| posteriors[it.at.target][it.at.query];
        prop_assert!(pairs.iter().all(|it| (f64::from(it.posterior) - expected(it)).abs() < 2e-3));
        let gaps = (found.runs.len() / 2) as f64 * f64::from(GAP_COST);
        let best = twins::best_accuracy(&posteriors, GAP_COST.into());
        prop_assert!((pairs.iter().map(expected).sum::<f64>() - gaps - best).abs() < 0.01);
    }

    #[test]
    fn decoding_leads_leftward_across_gaps(seed: u64, deleted in 0..16usize, inserted in 0..16usize) {
        let case = with_gaps(seed, 180, deleted, inserted);
        let rows = case.targets[0].len();
        let (found, _) = decode(&case, &case.positions(), Point { query: 179, target: rows - 1 });
        prop_assert_eq!((found.query, found.target), (0..180, 0..rows));
    }

    #[test]
    fn any_anchor_gives_an_alignment_through_it(seed: u64, columns in 1..200usize, place: [usize; 2]) {
        let case = Case::new(seed, columns, 1, 300);
        let residues = &case.targets[0];
        prop_assume!(!residues.is_empty());
        let anchor = Point { query: place[0] % columns, target: place[1] % residues.len() };
        let (alignment, _) = decode(&case, &case.positions(), anchor);
        prop_assert!(alignment.query.end <= columns && alignment.target.end <= residues.len());
        prop_assert!(alignment.matches().any(|at| at == anchor));
    }

    #[test]
    fn the_leading_diagonals_equal_their_twins(
        seed: u64,
        columns in prop_oneof![3 => 1..400usize, 1 => 1000..1300usize],
        floor in 5..60u8,
    ) {
        let case = Case::new(seed, columns, 2, 400);
        for target in &case.targets {
            let all = twins::diagonals(&case.scores, target);
            let least = all.iter().max().unwrap().min(&floor.into()).max(&1).to_owned();
            let expected: Vec<_> = (0..all.len()).filter(|&at| all[at] >= least).map(|at| (at, all[at].min(255))).collect();
            for backend in Backend::available() {
                let (finder, mut diagonals) = (SegmentFinder::new(backend, &case.scores), Diagonals::default());
                finder.scan(target, ByteScore(floor), &mut diagonals);
                let mut found: Vec<_> = diagonals.leading().iter().map(|it| (it.1, i32::from(it.0.0))).collect();
                found.sort_unstable();
                prop_assert_eq!(&found, &expected);
                for &(diagonal, _) in found.iter().take(5) {
                    let mut segments = Vec::new();
                    finder.walk(target, diagonal, [least, 10_000], &mut segments);
                    prop_assert_eq!(segments.iter().map(|it| it.score).max(), Some(all[diagonal]));
                }
            }
        }
    }
}
