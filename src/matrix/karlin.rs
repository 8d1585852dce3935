//! The statistics of ungapped local alignment (Karlin and Altschul 1990).

use super::{FORBIDDEN, ScoreRow};
use crate::alphabet::{AMINO_ACIDS, Frequencies, Residue};

/// Karlin-Altschul parameters: E = K m n exp(-lambda S), and H nats per aligned pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Karlin {
    pub lambda: f64,
    pub k: f64,
    pub h: f64,
}

/// BLAST cuts the series for K after a term this small, or after this many; its K needs both.
const LAST_TERM: f64 = 1e-4;
const MOST_TERMS: u32 = 100;

/// The distribution of the score of one pair drawn by chance.
#[derive(Clone, Debug)]
pub(crate) struct ScoreDistribution {
    lowest: i32,
    /// From `lowest` up. The first and the last are positive.
    probabilities: Vec<f64>,
}

impl ScoreDistribution {
    /// The score of any of `rows`, equally likely, against a letter drawn from `background`.
    pub(crate) fn of<'a>(
        rows: impl Iterator<Item = &'a ScoreRow>,
        background: &Frequencies,
    ) -> Self {
        Self::weighted(rows.map(|row| (row, 1.0)), background)
    }

    /// The score of a letter drawn from `first` against one drawn from `second`.
    pub(crate) fn of_pairs(matrix: &[ScoreRow], first: &Frequencies, second: &Frequencies) -> Self {
        let rows = Residue::amino_acids().map(|a| &matrix[a.index()]);
        Self::weighted(rows.zip(first.iter().copied()), second)
    }

    fn weighted<'a>(
        rows: impl Iterator<Item = (&'a ScoreRow, f64)>,
        background: &Frequencies,
    ) -> Self {
        let codes: [usize; AMINO_ACIDS] = std::array::from_fn(|a| Residue::from_amino(a).index());
        let mut found = Self {
            lowest: 0,
            probabilities: vec![0.0],
        };
        for (row, weight) in rows {
            for (&code, p) in codes.iter().zip(background) {
                if row[code] > FORBIDDEN {
                    found.add(row[code].min(-FORBIDDEN), weight * p);
                }
            }
        }
        found.normalised()
    }

    #[inline]
    fn add(&mut self, score: i32, mass: f64) {
        if let Some(p) = self.probabilities.get_mut((score - self.lowest) as usize) {
            *p += mass;
        } else {
            self.widen_to(score);
            self.probabilities[(score - self.lowest) as usize] += mass;
        }
    }

    #[cold]
    fn widen_to(&mut self, score: i32) {
        if score < self.lowest {
            let zeros = std::iter::repeat_n(0.0, (self.lowest - score) as usize);
            self.probabilities.splice(..0, zeros);
            self.lowest = score;
        } else {
            let length = (score - self.lowest) as usize + 1;
            self.probabilities.resize(length, 0.0);
        }
    }

    fn normalised(mut self) -> Self {
        let all = &mut self.probabilities;
        all.truncate(all.iter().rposition(|&p| p > 0.0).map_or(0, |at| at + 1));
        let first = all.iter().position(|&p| p > 0.0).unwrap_or(0);
        all.drain(..first);
        self.lowest += first as i32;
        let scale = all.iter().sum::<f64>().recip();
        all.iter_mut().for_each(|p| *p *= scale);
        self
    }

    fn highest(&self) -> i32 {
        self.lowest + self.probabilities.len() as i32 - 1
    }

    fn entries(&self) -> impl Iterator<Item = (i32, f64)> {
        (self.lowest..).zip(self.probabilities.iter().copied())
    }

    /// The expected score.
    pub(crate) fn mean(&self) -> f64 {
        self.entries().map(|(s, p)| f64::from(s) * p).sum()
    }

    /// The mean of score^power among the pairs of high-scoring alignments.
    pub(crate) fn aligned_moment(&self, lambda: f64, power: i32) -> f64 {
        let term =
            |(s, p): (i32, f64)| p * (lambda * f64::from(s)).exp() * f64::from(s).powi(power);
        self.entries().map(term).sum()
    }

    /// The positive root of Σ p(s) exp(λ s) = 1. There is one only if the expected score is
    /// negative and some score is positive.
    pub(crate) fn lambda(&self) -> Option<f64> {
        let highest = f64::from(self.highest());
        if highest <= 0.0 || self.mean() > -1e-9 {
            return None;
        }
        // The log of the sum is convex, so Newton's method falls steadily from any point above
        // the root, such as that where the highest score's term alone is 1.
        let mut lambda = -self.probabilities.last()?.ln() / highest;
        for _ in 0..200 {
            // Horner's rule in exp(-λ), which cannot overflow.
            let x = (-lambda).exp();
            let (mut sum, mut slope) = (0.0, 0.0);
            for (score, p) in self.entries() {
                sum = sum * x + p;
                slope = slope * x + p * f64::from(score);
            }
            let step = (sum.ln() + lambda * highest) * sum / slope;
            lambda -= step;
            // Convergence is quadratic: what remains is about the square of this.
            if step < 1e-6 * lambda {
                return Some(lambda);
            }
        }
        None
    }

    /// All three parameters, where [`Self::lambda`] exists.
    pub(crate) fn karlin(&self) -> Option<Karlin> {
        let lambda = self.lambda()?;
        let h = lambda * self.aligned_moment(lambda, 1);
        let span = self.span();
        let reduced = lambda * span as f64;
        let k =
            (-2.0 * self.ladder_series(reduced, span)).exp() * reduced / h / -(-reduced).exp_m1();
        Some(Karlin { lambda, k, h })
    }

    /// The greatest common divisor of the scores.
    fn span(&self) -> usize {
        fn gcd(a: usize, b: usize) -> usize {
            if b == 0 { a } else { gcd(b, a % b) }
        }
        let possible = self.entries().filter(|&(_, p)| p > 0.0);
        possible.fold(0, |span, (s, _)| gcd(span, s.unsigned_abs() as usize))
    }

    /// Σ E[min(1, exp(λ S_k))] / k over the sums S_k of k scores (the paper's appendix), with
    /// scores divided by their `span`.
    fn ladder_series(&self, lambda: f64, span: usize) -> f64 {
        let one: Vec<f64> = self.probabilities.iter().copied().step_by(span).collect();
        let below_zero = self.lowest.unsigned_abs() as usize / span;
        let x = (-lambda).exp();
        let mut sums = vec![1.0];
        let mut series = 0.0;
        for k in 1..=MOST_TERMS {
            let mut next = vec![0.0; sums.len() + one.len() - 1];
            for (shift, &p) in one.iter().enumerate() {
                for (total, sum) in next[shift..].iter_mut().zip(&sums) {
                    *total += p * sum;
                }
            }
            sums = next;
            let (negative, rest) = sums.split_at(below_zero * k as usize);
            let damped = negative.iter().fold(0.0, |sum, p| (sum + p) * x);
            let term = (damped + rest.iter().sum::<f64>()) / f64::from(k);
            series += term;
            if term <= LAST_TERM {
                break;
            }
        }
        series
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `hit` with probability 1/4, else `miss`, as for random DNA.
    fn two_scores(hit: i32, miss: i32) -> ScoreDistribution {
        let rows = [[hit; 32], [miss; 32], [miss; 32], [miss; 32]];
        ScoreDistribution::of(rows.iter(), &[0.05; AMINO_ACIDS])
    }

    #[test]
    fn a_simple_walk_has_its_closed_forms() {
        // With steps of ±1, λ = ln(q/p) and K = (q - p)² / q.
        let karlin = two_scores(1, -1).karlin().unwrap();
        assert!((karlin.lambda - 3f64.ln()).abs() < 1e-10);
        assert!((karlin.k - 1.0 / 3.0).abs() < 1e-3);
        assert!((karlin.h - 3f64.ln() / 2.0).abs() < 1e-10);
    }

    #[test]
    fn a_common_factor_divides_lambda_alone() {
        // blastn's figures for 1/-3.
        let karlin = two_scores(5, -15).karlin().unwrap();
        assert!((karlin.lambda * 5.0 - 1.374).abs() < 5e-4);
        assert!((karlin.k - 0.711).abs() < 5e-4);
    }

    #[test]
    fn scores_without_a_local_regime_have_no_lambda() {
        for (hit, miss) in [(3, -1), (5, -1), (0, -1), (FORBIDDEN, FORBIDDEN)] {
            assert_eq!(two_scores(hit, miss).karlin(), None);
        }
    }
}
