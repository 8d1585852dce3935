//! Compositional matrix adjustment (Yu and Altschul 2005).
//!
//! The new pair frequencies are the nearest to the matrix's, by Kullback-Leibler divergence, that
//! have the two sequences' compositions as margins and a fixed relative entropy. By Lagrange's
//! conditions their odds are u(a) v(b) R(a, b)^θ, R being the matrix's. For each θ, Sinkhorn's
//! iteration finds the u and v that give the margins; the relative entropy rises with θ.

use crate::alphabet::{AMINO_ACIDS, Frequencies};
use crate::matrix::PairTable;

/// The relative entropy of an adjusted matrix, in nats.
const RELATIVE_ENTROPY: f64 = 0.44;
/// Far below the 1/100 nat to which scores are rounded.
const TOLERANCE: f64 = 1e-8;
/// Past this θ the odds are too extreme to balance.
const STEEPEST: f64 = 16.0;

/// The adjusted log odds, in nats. There are none if a composition is so simple that no pair
/// frequencies reach the relative entropy.
pub(super) fn adjusted_log_odds(
    log_odds: &PairTable,
    first: &Frequencies,
    second: &Frequencies,
) -> Option<PairTable> {
    let entropy = |p: &Frequencies| -dot(p, &p.map(f64::ln));
    if entropy(first).min(entropy(second)) <= RELATIVE_ENTROPY {
        return None;
    }
    // The root of the relative entropy is nearly proportional to θ, which suits the secant method.
    let goal = RELATIVE_ENTROPY.sqrt();
    let (mut previous, mut theta) = ((0.0, 0.0), 1.0);
    let mut column_factors = [1.0; AMINO_ACIDS];
    for _ in 0..40 {
        let odds = log_odds.map(|row| row.map(|nats| (theta * nats).exp()));
        let row_factors = balance(&odds, first, second, &mut column_factors)?;
        let (ln_u, ln_v) = (row_factors.map(f64::ln), column_factors.map(f64::ln));
        let adjusted: PairTable = std::array::from_fn(|a| {
            std::array::from_fn(|b| ln_u[a] + ln_v[b] + theta * log_odds[a][b])
        });
        let columns = product(second, &column_factors);
        let by_row = std::array::from_fn(|a| dot(&product(&odds[a], &columns), &adjusted[a]));
        let root = dot(&product(first, &row_factors), &by_row).sqrt();
        if (root - goal).abs() < TOLERANCE {
            return Some(adjusted);
        }
        let step = (goal - root) * (theta - previous.0) / (root - previous.1);
        previous = (theta, root);
        theta = (theta + step).clamp(theta / 2.0, theta * 2.0);
        if !(0.0..STEEPEST).contains(&theta) {
            break;
        }
    }
    None
}

/// Refines the column factors v, and returns the row factors u, until the frequencies
/// first(a) u(a) odds(a, b) v(b) second(b) have `first` and `second` as margins.
fn balance(
    odds: &PairTable,
    first: &Frequencies,
    second: &Frequencies,
    column_factors: &mut Frequencies,
) -> Option<Frequencies> {
    for _ in 0..2000 {
        let columns = product(second, column_factors);
        let mut sums = [0.0; AMINO_ACIDS];
        let row_factors = std::array::from_fn(|a| dot(&odds[a], &columns).recip());
        for (row, weight) in odds.iter().zip(product(first, &row_factors)) {
            sums.iter_mut()
                .zip(row)
                .for_each(|(sum, odds)| *sum += weight * odds);
        }
        let excess = product(&sums, column_factors);
        if excess.iter().all(|e| (e - 1.0).abs() < TOLERANCE / 10.0) {
            return Some(row_factors);
        }
        *column_factors = sums.map(f64::recip);
    }
    None
}

fn product(first: &Frequencies, second: &Frequencies) -> Frequencies {
    std::array::from_fn(|a| first[a] * second[a])
}

/// In four independent sums, which the compiler keeps in vectors.
fn dot(first: &Frequencies, second: &Frequencies) -> f64 {
    let mut sums = [0.0; 4];
    for (a, b) in first
        .as_chunks::<4>()
        .0
        .iter()
        .zip(second.as_chunks::<4>().0)
    {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::{BACKGROUND, encode};
    use crate::matrix::{BUILTIN_NAMES, Matrix};
    use crate::stats::composition::Composition;

    #[test]
    fn the_result_meets_its_constraints() {
        let biased = Composition::of(&encode("KKKKKKKKNNNNNNIIIIIFFYLLSSDEKKNNIKKNNIIKK"));
        for name in BUILTIN_NAMES {
            let matrix = Matrix::builtin(name).unwrap();
            let (first, second) = (biased.smoothed(&matrix.background), BACKGROUND);
            let nats = adjusted_log_odds(&matrix.log_odds(), &first, &second).unwrap();
            let q = |a: usize, b: usize| first[a] * second[b] * nats[a][b].exp();
            let mut entropy = 0.0;
            for a in 0..AMINO_ACIDS {
                let sum = |term: &dyn Fn(usize) -> f64| (0..AMINO_ACIDS).map(term).sum::<f64>();
                assert!((sum(&|b| q(a, b)) - first[a]).abs() < 1e-6);
                assert!((sum(&|b| q(b, a)) - second[a]).abs() < 1e-6);
                entropy += sum(&|b| q(a, b) * nats[a][b]);
            }
            assert!((entropy - 0.44).abs() < 1e-6, "{name}");
        }
    }

    #[test]
    fn a_homopolymer_cannot_be_adjusted() {
        let matrix = Matrix::blosum62();
        let simple = Composition::of(&encode(&"Q".repeat(2000))).smoothed(&matrix.background);
        assert_eq!(
            adjusted_log_odds(&matrix.log_odds(), &simple, &BACKGROUND),
            None
        );
    }
}
