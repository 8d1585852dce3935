//! Seeded queries with related and unrelated targets.

use proptest::test_runner::{Config, RngSeed};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::align::Position;
use crate::alphabet::{AMINO_ACIDS, Residue};
use crate::matrix::{GapCosts, Matrix, ScoreRow};

pub(super) const GAPS: GapCosts = GapCosts {
    open: 11,
    extend: 1,
};
pub(super) const EXTENSION: f32 = 0.75;

pub(super) const END_BONUS: [f32; 3] = [5.0, 2.0, 0.5];

pub(super) fn config() -> Config {
    Config {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(super) struct Case {
    pub query: Vec<Residue>,
    /// BLOSUM62's rows for the query.
    pub scores: Vec<ScoreRow>,
    pub targets: Vec<Vec<Residue>>,
}

fn random_residue(rng: &mut ChaCha8Rng) -> Residue {
    Residue::from_amino(rng.random_range(0..AMINO_ACIDS))
}

/// A walk along the query that errs, inserts and skips at a rate from nearly never to always.
fn relative(rng: &mut ChaCha8Rng, query: &[Residue], length: usize) -> Vec<Residue> {
    let divergence = [0.02, 0.3, 0.6, 1.0][rng.random_range(0..4)];
    let mut position = rng.random_range(0..query.len());
    let mut target = Vec::new();
    while target.len() < length {
        if rng.random_bool(divergence / 20.0) {
            position += rng.random_range(1..40);
        } else if rng.random_bool(divergence / 20.0) {
            target.extend((0..rng.random_range(1..20)).map(|_| random_residue(rng)));
        }
        let kept = query.get(position).filter(|_| !rng.random_bool(divergence));
        target.push(kept.copied().unwrap_or_else(|| random_residue(rng)));
        position += 1;
    }
    target.truncate(length);
    target
}

impl Case {
    pub(super) fn new(seed: u64, columns: usize, targets: usize, longest: usize) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let query: Vec<_> = (0..columns).map(|_| random_residue(rng)).collect();
        let matrix = Matrix::blosum62();
        let scores = query
            .iter()
            .map(|residue| matrix.scores[residue.index()])
            .collect();
        let target = |_| {
            let length = rng.random_range(0..=longest);
            relative(rng, &query, length)
        };
        let targets = (0..targets).map(target).collect();
        Self {
            query,
            scores,
            targets,
        }
    }

    pub(super) fn slices(&self) -> Vec<&[Residue]> {
        self.targets.iter().map(Vec::as_slice).collect()
    }

    /// The scores as odds, with gap weights that differ from place to place.
    pub(super) fn positions(&self) -> Vec<Position> {
        let position = |(column, row): (usize, &ScoreRow)| Position {
            odds: row.map(|score| (score as f32 / 2.0).exp2()),
            open: 0.01 * (1 + column % 4) as f32,
        };
        self.scores.iter().enumerate().map(position).collect()
    }

    /// A weight for each residue of a target.
    pub(super) fn weights(&self, target: usize) -> Vec<f32> {
        (0..self.targets[target].len())
            .map(|row| 0.8 + (row % 4) as f32 / 10.0)
            .collect()
    }
}
