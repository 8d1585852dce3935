//! The comparison of two profiles, against its scalar twin and the enumeration of all paths.

use proptest::prelude::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::cases::{Case, END_BONUS, EXTENSION, config};
use crate::align::*;
use crate::alphabet::AMINO_ACIDS;
use crate::simd::Backend;
use crate::units::Nats;

/// Columns whose values have this mean.
fn profile(rng: &mut ChaCha8Rng, length: usize, mean: f32) -> Vec<ProfileColumn> {
    let column = |_| ProfileColumn {
        values: std::array::from_fn(|_| 4.0 * mean * rng.random::<f32>().powi(3)),
        open: rng.random_range(0.02..0.15),
        start: rng.random_range(1.0..3.0),
        end: rng.random_range(1.0..3.0),
    };
    (0..length).map(column).collect()
}

fn odds(query: &ProfileColumn, target: &ProfileColumn) -> f64 {
    let terms = query.values.iter().zip(target.values);
    terms.map(|(&a, b)| f64::from(a) * f64::from(b)).sum()
}

/// The weight that ends in each cell, by target position and then by query position.
fn twin(query: &[ProfileColumn], target: &[ProfileColumn]) -> Vec<Vec<f64>> {
    let mut cells = vec![vec![[0.0; 4]; query.len() + 1]; target.len() + 1];
    let mut endings = vec![vec![0.0; query.len()]; target.len()];
    let extension = f64::from(EXTENSION);
    for (j, t) in target.iter().enumerate() {
        for (i, q) in query.iter().enumerate() {
            let [matched, inserted, deleted, _] = cells[j][i];
            let matched =
                odds(q, t) * (f64::from(q.start * t.start) + matched + inserted + deleted);
            let (above, left) = (cells[j][i + 1], cells[j + 1][i]);
            cells[j + 1][i + 1] = [
                matched,
                above[3] + extension * above[1],
                left[3] + extension * left[2],
                matched * f64::from(q.open * t.open),
            ];
            endings[j][i] = matched * f64::from(q.end * t.end);
        }
    }
    endings
}

/// The summed weight of the paths that start by pairing the first columns.
fn enumerated(query: &[ProfileColumn], target: &[ProfileColumn]) -> f64 {
    let ([q, query @ ..], [t, target @ ..]) = (query, target) else {
        return 0.0;
    };
    let gap = |length: usize| f64::from(q.open * t.open * EXTENSION.powi(length as i32 - 1));
    let insertions = (1..target.len()).map(|it| gap(it) * enumerated(query, &target[it..]));
    let deletions = (1..query.len()).map(|it| gap(it) * enumerated(&query[it..], target));
    let gapped: f64 = insertions.chain(deletions).sum();
    odds(q, t) * (f64::from(q.end * t.end) + enumerated(query, target) + gapped)
}

/// The results on every back end, which must agree to the last bit.
fn compare(query: &[ProfileColumn], targets: &[Vec<ProfileColumn>]) -> Vec<Comparison> {
    let mut lanes = ProfileLanes::default();
    lanes.fill(targets.iter().map(|it| it.iter().copied()));
    let on = |backend| lanes.compare(backend, query, EXTENSION);
    let mut results: Vec<_> = Backend::available().into_iter().map(on).collect();
    assert!(results.iter().all(|it| *it == results[0]));
    results.swap_remove(0)
}

#[test]
fn the_twin_equals_the_sum_over_enumerated_paths() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let (query, target) = (profile(rng, 7, 1.0), profile(rng, 6, 0.05));
    let starts = (0..query.len()).flat_map(|i| (0..target.len()).map(move |j| (i, j)));
    let from = |(i, j): (usize, usize)| {
        f64::from(query[i].start * target[j].start) * enumerated(&query[i..], &target[j..])
    };
    let ratio = twin(&query, &target).concat().iter().sum::<f64>() / starts.map(from).sum::<f64>();
    assert!((ratio - 1.0).abs() < 1e-6, "{ratio}");
}

#[test]
fn an_overflow_stays_in_its_lane() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let query = profile(rng, 90, 1.0);
    let targets =
        [(80, 1.0), (40, 0.05), (120, 0.05)].map(|(length, mean)| profile(rng, length, mean));
    let found = compare(&query, &targets);
    assert_eq!((found[0].sum.0.round(), found[0].peak), (69.0, None));
    assert_eq!(found[1], compare(&query, &targets[1..2])[0]);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn each_lane_equals_the_twin(seed: u64, columns in 1..40_usize, count in 1..=PROFILE_LANES) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let query = profile(rng, columns, 1.0);
        let target = |_| {
            let length = rng.random_range(1..40);
            profile(rng, length, 0.05)
        };
        let targets: Vec<_> = (0..count).map(target).collect();
        for (target, found) in targets.iter().zip(compare(&query, &targets)) {
            let endings = twin(&query, target);
            let (all, peak) = (endings.concat(), found.peak.unwrap());
            prop_assert!((found.sum.0 - all.iter().sum::<f64>().ln()).abs() < 1e-4);
            prop_assert!(all.iter().all(|&it| it <= 1.0001 * endings[peak.target][peak.query]));
        }
    }

    #[test]
    fn in_the_band_a_profile_of_single_residues_is_its_sequence(seed: u64, columns in 1..150_usize) {
        let case = Case::new(seed, columns, 1, 150);
        let residues = &[&case.query[..1], &case.targets[0]].concat();
        let sequence = WeightedTarget { residues, weights: &vec![1.0; residues.len()], end_bonus: &END_BONUS };
        let single = |amino| std::array::from_fn::<_, AMINO_ACIDS, _>(|it| f32::from(Some(it) == amino));
        let frequencies = &Vec::from_iter(residues.iter().map(|it| single(it.amino())));
        let profile = ProfileTarget { frequencies, end_bonus: &END_BONUS };
        let (anchor, room) = (Point { query: columns / 2, target: residues.len() / 2 }, 0..residues.len());
        for backend in Backend::available() {
            let model = ForwardModel::new(backend, &case.positions(), EXTENSION, &END_BONUS);
            let bands = &mut [Band::default()];
            prop_assert_eq!(
                model.sum_through(profile, anchor, room.clone(), Nats(20.0), bands),
                model.sum_through(sequence, anchor, room.clone(), Nats(20.0), bands)
            );
        }
    }
}
