//! The ungapped scan of every diagonal, for several profiles at once.

use rayon::prelude::*;

use super::scores::FilterScores;
use crate::align::{ByteScore, ScanTargets, Scanner};
use crate::alphabet::Residue;
use crate::simd::Backend;
use crate::stats::{Gumbel, Threshold, decoys};

/// Profiles that scan the same targets, and so can share the lanes of a vector.
pub(super) struct Scan {
    /// Each with the place and the threshold of every profile in it.
    scanners: Vec<(Scanner, Vec<(usize, Threshold)>)>,
}

impl Scan {
    /// Each profile comes with its place in the batch, and the share of unrelated targets to pass.
    pub(super) fn new(backend: Backend, profiles: &[(usize, FilterScores, f64)]) -> Self {
        let columns: Vec<_> = profiles.iter().map(|it| it.1.columns).collect();
        let decoys = ScanTargets::new(&decoys());
        let calibrate = |scanner: Scanner| {
            let threshold = |(index, scanned): (usize, Vec<ByteScore>)| {
                let (place, scores, rate) = profiles[index];
                (
                    place,
                    Gumbel::fit(&scanned).threshold(rate, scores.near_perfect(0.5)),
                )
            };
            let thresholds = scanner
                .profiles()
                .zip(scanner.scan(&decoys.each()))
                .map(threshold)
                .collect();
            (scanner, thresholds)
        };
        Self {
            scanners: Scanner::pack(backend, &columns)
                .into_par_iter()
                .map(calibrate)
                .collect(),
        }
    }

    /// The threshold of one profile, for ungapped scores that are found some other way.
    pub(super) fn threshold(backend: Backend, scores: FilterScores, rate: f64) -> Threshold {
        let mut scan = Self::new(backend, &[(0, scores, rate)]);
        scan.scanners.swap_remove(0).1.swap_remove(0).1
    }

    pub(super) fn is_empty(&self) -> bool {
        self.scanners.is_empty()
    }

    /// The pairs that pass, as the profile's place in the batch and the target's among `targets`.
    pub(super) fn run(&self, targets: &[&[Residue]]) -> Vec<(usize, usize)> {
        let prepared = ScanTargets::new(targets);
        let strides = prepared.each();
        let scan = |(scanner, thresholds): &(Scanner, Vec<(usize, Threshold)>)| {
            let mut passed = Vec::new();
            for ((place, threshold), scores) in thresholds.iter().zip(scanner.scan(&strides)) {
                let passing =
                    (0..targets.len()).filter(|&at| threshold.passes(scores[at], targets[at]));
                passed.extend(passing.map(|at| (*place, at)));
            }
            passed
        };
        self.scanners.par_iter().flat_map_iter(scan).collect()
    }
}
