//! From alignments to a mixture's training set: each column's effective observations as whole counts.
//!
//! The counts n f of a deep column are smoother than any n real draws. Fitted as they are, they
//! give components that are worth hundreds of observations and overrule the data.

mod fit;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::columns;
use super::recipe::Recipe;
use super::sample::Sample;
use crate::alphabet::Frequencies;
use crate::matrix::Matrix;
use crate::msa::Msa;
use fit::Counts;
pub(crate) use fit::{Fit, TrainingSet};

impl TrainingSet {
    /// Adds as many of each column's weighted residues as it has effective observations.
    pub(crate) fn add_alignment(&mut self, msa: &Msa, matrix: &Matrix, recipe: &Recipe) {
        let samples = columns::samples(msa, matrix, recipe);
        for (sample, &letter) in samples.iter().zip(&msa.query.residues) {
            if sample.is_informative(letter) {
                let counts = draw_counts(sample, &mut self.random);
                self.add(counts);
            }
        }
    }
}

/// Draws n residues, without replacement, from an urn that holds the column's rows by weight.
/// A column of independent rows thus keeps its own counts.
fn draw_counts(sample: &Sample, random: &mut ChaCha8Rng) -> Counts {
    let rows = f64::from(sample.depth);
    let urn = rounded(&sample.amino_weights().map(|it| it * rows), random.random());
    // Gaps fill the rest of the urn.
    let mut left = sample.depth;
    let mut wanted = (sample.observations + random.random::<f64>()) as u32;
    urn.map(|balls| {
        let mut drawn = 0;
        for _ in 0..balls.min(left) {
            let is_drawn = u32::from(random.random_range(0..left) < wanted);
            (drawn, wanted, left) = (drawn + is_drawn, wanted - is_drawn, left - 1);
        }
        drawn
    })
}

/// Whole counts that equal `counts` on average over offsets from 0 to 1.
fn rounded(counts: &Frequencies, offset: f64) -> Counts {
    let mut sum = offset;
    counts.map(|count| {
        let before = sum as u32;
        sum += count;
        sum as u32 - before
    })
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::alphabet::Residue;

    /// The mean and the variance of the count of A, which has a quarter of the weight.
    fn moments(depth: u32, observations: f64) -> (f64, f64) {
        let mut sample = Sample {
            depth,
            observations,
            ..Sample::default()
        };
        sample.weights[Residue::of(b'A').index()] = 0.25;
        sample.weights[Residue::of(b'V').index()] = 0.75;
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let counts = (0..4000).map(|_| f64::from(draw_counts(&sample, &mut random)[0]));
        let (sum, squares) =
            counts.fold((0.0, 0.0), |(s, q), count| (s + count, q + count * count));
        (sum / 4000.0, squares / 4000.0 - (sum / 4000.0).powi(2))
    }

    #[test]
    fn independent_rows_keep_their_counts() {
        assert_eq!(moments(8, 8.0), (2.0, 0.0));
    }

    #[test]
    fn a_deep_column_varies_like_a_hypergeometric_sample() {
        let (mean, variance) = moments(100, 8.0);
        assert!((mean - 2.0).abs() < 0.08, "{mean}");
        assert!((variance - 1.5 * 92.0 / 99.0).abs() < 0.15, "{variance}");
    }
}
