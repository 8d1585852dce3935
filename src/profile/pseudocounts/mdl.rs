//! The pseudocounts that minimise the description length of model and data (Altschul et al. 2009).

use std::f64::consts::LN_2;
use std::sync::{Arc, Mutex, PoisonError};

use nalgebra::DMatrix;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand_distr::{Distribution, Gamma};

use super::entropy::{self, ASSUMED_OBSERVATIONS};
use super::{Estimate, blend, normalised};
use crate::alphabet::{AMINO_ACIDS, Frequencies, Residue};
use crate::matrix::Matrix;
use crate::profile::relative_entropy;
use crate::profile::sample::Sample;

/// The integral is sampled at this many points, drawn from a symmetric Dirichlet distribution.
const POINTS: usize = 200_000;
const CONCENTRATION: f64 = 0.8;
const SEED: u64 = 2009;

/// The curve is computed at even steps of √α, in which it starts out straight (equation 9).
const STEPS: usize = 32;

/// How many bits shorter the model's description becomes as the pseudocounts' share α grows
/// (figure 4): the logarithm of how many times fewer independent theories it holds.
pub(super) struct ModelCurve {
    /// The eigenvalues of the substitution matrix M. They give the volume effect exactly.
    eigenvalues: Vec<f64>,
    /// The density effect at each step.
    density: [f64; STEPS + 1],
}

impl ModelCurve {
    /// The curve of a matrix, computed once in a process.
    pub(super) fn of(matrix: &Matrix) -> Arc<Self> {
        static KNOWN: Mutex<Vec<(Matrix, Arc<ModelCurve>)>> = Mutex::new(Vec::new());
        // No rayon under this lock: a worker that waits for it might be the one that holds it.
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let place = known
            .iter()
            .position(|(other, _)| other.odds == matrix.odds);
        let place = place.unwrap_or_else(|| {
            let curve = Self {
                eigenvalues: eigenvalues(matrix),
                density: density_effect(matrix),
            };
            known.push((matrix.clone(), Arc::new(curve)));
            known.len() - 1
        });
        Arc::clone(&known[place].1)
    }

    pub(super) fn estimate(&self, sample: &Sample, matrix: &Matrix, initial: f64) -> Estimate {
        let smoothed = entropy::smoothed(sample, matrix, initial);
        entropy::with_share(sample, matrix, self.best_share(&smoothed, matrix))
    }

    /// The decrease in bits at the share `root`².
    fn decrease(&self, root: f64) -> f64 {
        let share = root * root;
        let shrunk = self.eigenvalues.iter().map(|it| 1.0 - share + share * it);
        let volume = shrunk.product::<f64>().abs().max(f64::MIN_POSITIVE);

        // The cubic through the four nearest steps.
        let first = ((root * STEPS as f64) as usize).clamp(1, STEPS - 2) - 1;
        let x = root * STEPS as f64 - first as f64;
        let y = &self.density[first..first + 4];
        let outer = (x - 1.0) * (x - 2.0) * (x * y[3] - (x - 3.0) * y[0]) / 6.0;
        let inner = x * (x - 3.0) * ((x - 2.0) * y[1] - (x - 1.0) * y[2]) / 2.0;
        outer + inner - volume.log2()
    }

    /// The α at which model and data together are shortest, for n' observations of `frequencies`.
    fn best_share(&self, frequencies: &Frequencies, matrix: &Matrix) -> f64 {
        let prior = entropy::transform(frequencies, matrix);
        let length = |root: f64| {
            let theory = blend(frequencies, &prior, root * root);
            ASSUMED_OBSERVATIONS * relative_entropy(frequencies, &theory).0 - self.decrease(root)
        };
        minimum(length).powi(2)
    }
}

/// Where in [0, 1] `f` is least. There may be a second minimum at 1, so a coarse scan comes before
/// the interval is narrowed.
fn minimum(f: impl Fn(f64) -> f64) -> f64 {
    let lower = |best: (f64, f64), x: f64| match (0.0..=1.0).contains(&x).then(|| f(x)) {
        Some(value) if value < best.1 => (x, value),
        _ => best,
    };
    let mut step = 1.0 / STEPS as f64;
    let coarse = (0..=STEPS).map(|place| place as f64 * step);
    let mut best = coarse.fold((0.0, f64::INFINITY), lower);
    while step > 1e-4 {
        step /= 2.0;
        best = [best.0 - step, best.0 + step].into_iter().fold(best, lower);
    }
    best.0
}

/// M = diag(b) R has the eigenvalues of the symmetric √b R √b.
fn eigenvalues(matrix: &Matrix) -> Vec<f64> {
    let symmetric = DMatrix::from_fn(AMINO_ACIDS, AMINO_ACIDS, |a, b| {
        let odds = matrix.odds(Residue::from_amino(a), Residue::from_amino(b));
        odds * (matrix.background[a] * matrix.background[b]).abs().sqrt()
    });
    symmetric.symmetric_eigenvalues().iter().copied().collect()
}

/// By how many bits the mean of (Π q)^-1/2 falls when q = M'(α) f takes the place of a uniform f.
///
/// Every step uses the same points, which keeps the curve smooth.
fn density_effect(matrix: &Matrix) -> [f64; STEPS + 1] {
    let mut random = ChaCha8Rng::seed_from_u64(SEED);
    let gamma = Gamma::new(CONCENTRATION, 1.0).expect("a positive shape");
    let mut sums = [0.0; STEPS + 1];
    for _ in 0..POINTS {
        let point = normalised(std::array::from_fn(|_| gamma.sample(&mut random)));
        let moved = entropy::transform(&point, matrix);
        let importance = point.iter().product::<f64>().powf(1.0 - CONCENTRATION);
        let mut products = [1.0; STEPS + 1];
        for (f, g) in point.iter().zip(&moved) {
            for (step, product) in products.iter_mut().enumerate() {
                *product *= f + (g - f) * (step as f64 / STEPS as f64).powi(2);
            }
        }
        for (sum, product) in sums.iter_mut().zip(products) {
            *sum += importance / product.sqrt();
        }
    }
    // At α = 0 the integral is known: the normaliser of Dirichlet(1/2).
    let ln_beta = |each: f64| {
        AMINO_ACIDS as f64 * libm::lgamma(each) - libm::lgamma(AMINO_ACIDS as f64 * each)
    };
    let offset = (ln_beta(0.5) - ln_beta(CONCENTRATION)) / LN_2;
    let mut effect = sums.map(|sum| offset - (sum / POINTS as f64).log2());
    effect[0] = 0.0;
    effect
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The toy hydrophobic column, in the order ARNDCQEGHILKMFPSTWYV.
    const TABLE_3: Frequencies = [
        0.010, 0.001, 0.010, 0.001, 0.010, 0.010, 0.001, 0.010, 0.010, 0.200, 0.200, 0.001, 0.200,
        0.050, 0.010, 0.003, 0.003, 0.020, 0.050, 0.200,
    ];

    #[test]
    fn table_3_gets_the_papers_pseudocounts() {
        let matrix = Matrix::blosum62();
        let share = ModelCurve::of(&matrix).best_share(&TABLE_3, &matrix);
        assert!((share - 0.0375).abs() < 0.001, "{share}");
        assert!(
            (entropy::count_of_share(share) - 19.4).abs() < 0.5,
            "{share}"
        );
    }

    #[test]
    fn pure_pseudocounts_save_the_papers_bits() {
        let curve = ModelCurve::of(&Matrix::blosum62());
        assert!(curve.decrease(0.0).abs() < 1e-9);
        assert!(
            (curve.decrease(1.0) - 46.3).abs() < 0.5,
            "{}",
            curve.decrease(1.0)
        );
    }

    #[test]
    fn the_background_gets_nothing_but_pseudocounts() {
        let matrix = Matrix::blosum62();
        assert_eq!(
            ModelCurve::of(&matrix).best_share(&matrix.background, &matrix),
            1.0
        );
    }

    #[test]
    fn a_matrix_nearer_the_identity_has_its_own_lower_curve() {
        let saved = |name| ModelCurve::of(&Matrix::builtin(name).unwrap()).decrease(1.0);
        assert!(saved("PAM30") < saved("BLOSUM62") - 10.0);
    }
}
