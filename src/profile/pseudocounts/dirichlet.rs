//! The posterior mean under a Dirichlet mixture (Henikoff and Henikoff 1996, equations 14 and 15).

use super::{Estimate, normalised};
use crate::alphabet::{AMINO_ACIDS, Frequencies};
use crate::profile::mixture::{Component, Mixture, to_posteriors};
use crate::profile::sample::Sample;

/// A mixture, with what every column would otherwise compute again.
pub(in crate::profile) struct Prior<'a>(Vec<Prepared<'a>>);

struct Prepared<'a> {
    component: &'a Component,
    /// Σ α.
    total: f64,
    ln_gamma: Frequencies,
    /// ln (weight Γ(Σ α)).
    ln_scale: f64,
}

impl<'a> Prior<'a> {
    pub(in crate::profile) fn new(mixture: &'a Mixture) -> Self {
        let prepared = mixture.components.iter().map(|component| {
            let total = component.total();
            Prepared {
                component,
                total,
                ln_gamma: component.alphas.map(libm::lgamma),
                ln_scale: component.weight.ln() + libm::lgamma(total),
            }
        });
        Self(prepared.collect())
    }

    /// Gaps and ambiguous letters add no counts.
    pub(super) fn estimate(&self, sample: &Sample) -> Estimate {
        self.posterior(sample.counts())
    }

    pub(in crate::profile) fn posterior(&self, counts: Frequencies) -> Estimate {
        let observations: f64 = counts.iter().sum();
        let joint = self.0.iter().map(|it| it.ln_joint(&counts, observations));
        let mut posteriors: Vec<f64> = joint.collect();
        to_posteriors(&mut posteriors);

        let (mut mean, mut pseudocounts) = ([0.0; AMINO_ACIDS], 0.0);
        for (prepared, posterior) in self.0.iter().zip(posteriors) {
            let part = posterior / (observations + prepared.total);
            for ((mean, count), alpha) in mean.iter_mut().zip(counts).zip(prepared.component.alphas)
            {
                *mean += part * (count + alpha);
            }
            pseudocounts += posterior * prepared.total;
        }
        Estimate {
            target: normalised(mean),
            pseudocounts,
        }
    }
}

impl Prepared<'_> {
    /// ln P(component, counts), but for a term that all components share.
    fn ln_joint(&self, counts: &Frequencies, observations: f64) -> f64 {
        let seen = (0..AMINO_ACIDS).filter(|&amino| counts[amino] > 0.0);
        let alphas = &self.component.alphas;
        let terms =
            seen.map(|amino| libm::lgamma(alphas[amino] + counts[amino]) - self.ln_gamma[amino]);
        self.ln_scale + terms.sum::<f64>() - libm::lgamma(self.total + observations)
    }
}
