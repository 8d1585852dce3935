//! Segments, and the sums and alignments through an anchor.

use proptest::prelude::*;

use super::cases::{Case, END_BONUS, EXTENSION, config};
use super::twins::{self, Ahead};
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
        model.sum(target, course, Nats(1e3), &mut Band::default()).0
    };
    let sums: Vec<_> = Backend::available().into_iter().map(on).collect();
    assert!(sums.iter().all(|sum| sum.to_bits() == sums[0].to_bits()));
    sums[0]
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
fn the_route_keeps_a_traceback_on_the_insertions_that_forward_has_crossed() {
    let (mut crossed, mut lost, mut lost_alone) = (0, 0, 0);
    for seed in 0..200 {
        let case = with_gaps(seed, 180, 0, 24);
        let model = ForwardModel::new(Backend::widest(), &case.positions(), EXTENSION, &[]);
        let rows = case.targets[0].len();
        // A bonus for each pair draws a free band away from the insertion.
        let [plain, generous] = [1.0, 2.0].map(|weight| vec![weight; rows]);
        let target = |weights| WeightedTarget {
            residues: &case.targets[0],
            weights,
            end_bonus: &[],
        };
        let course = Course {
            anchor: START,
            direction: Direction::Right,
            rows,
        };
        let band = &mut Band::default();
        model.sum(target(&plain), course, Nats(1e3), band);
        let ends: Vec<f32> = band.end_scores().collect();
        // Only the sixty pairs after the insertion can gain so much.
        if ends.len() == rows && ends[rows - 1] > ends[119] + 40.0 {
            let crosses = |route| {
                let routes = [Route::default(), route];
                let found = model.best_alignment(
                    target(&generous),
                    START,
                    0..rows,
                    &routes,
                    &mut Band::default(),
                );
                found
                    .matches()
                    .any(|at| (at.query, at.target) == (150, 174))
            };
            lost += usize::from(!crosses(band.route()));
            crossed += 1;
            lost_alone += usize::from(!crosses(Route::default()));
        }
    }
    // A few paths miss that one pair whatever the bonus is.
    assert!(
        10 * lost < crossed && lost_alone > 3 * lost,
        "{crossed} {lost} {lost_alone}"
    );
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
    fn the_traceback_finds_the_best_alignment(seed: u64, deleted in 0..16usize, inserted in 0..16usize) {
        // In a longer gap the band may follow a chance match, and lose the best path.
        let case = with_gaps(seed, 180, deleted, inserted);
        let (positions, weights) = (case.positions(), &case.weights(0));
        let ahead = Ahead { positions: &positions, residues: &weighted_residues(&case) };
        let best = ahead.matches(f64::max).pop().unwrap().into_iter().fold(0.0, f64::max);
        let target = WeightedTarget { residues: &case.targets[0], weights, end_bonus: &[] };
        for backend in Backend::available() {
            let model = ForwardModel::new(backend, &positions, EXTENSION, &[]);
            let through = |anchor| model.best_alignment(target, anchor, 0..weights.len(), &Default::default(), &mut Band::default());
            prop_assert!((ahead.weight_of(&through(START)) / best - 1.0).abs() < 1e-3);
            let leftward = through(Point { query: 179, target: weights.len() - 1 });
            prop_assert_eq!((leftward.query, leftward.target), (0..180, 0..weights.len()));
        }
    }

    #[test]
    fn any_anchor_gives_an_alignment_through_it(seed: u64, columns in 1..200usize, place: [usize; 2]) {
        let case = Case::new(seed, columns, 1, 300);
        let (residues, weights) = (&case.targets[0], &case.weights(0));
        prop_assume!(!residues.is_empty());
        let anchor = Point { query: place[0] % columns, target: place[1] % residues.len() };
        let model = ForwardModel::new(Backend::widest(), &case.positions(), EXTENSION, &[]);
        let target = WeightedTarget { residues, weights, end_bonus: &[] };
        let alignment = model.best_alignment(target, anchor, 0..residues.len(), &Default::default(), &mut Band::default());
        prop_assert!(alignment.query.end <= columns && alignment.target.end <= residues.len());
        prop_assert!(alignment.matches().any(|at| at == anchor));
    }

    #[test]
    fn the_leading_diagonals_equal_their_twins(seed: u64, columns in 1..400usize, floor in 5..60u8) {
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
