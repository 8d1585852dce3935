//! Fitting a mixture to columns by expectation maximisation.
//!
//! The likelihood of a column is a product of terms Γ(α + c) / Γ(α), one for each residue's count
//! and one for their total. Counts are whole, so columns share their terms and a pass over them
//! takes additions alone.

use std::collections::BTreeMap;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::alphabet::{AMINO_ACIDS, BACKGROUND, Frequencies};
use crate::profile::mixture::{Component, Mixture, to_posteriors};
use crate::units::{Bits, Nats};

/// Stands for a column's total where an amino acid is expected.
const TOTAL: usize = AMINO_ACIDS;

/// Columns per parallel task. It is fixed, so that sums do not depend on the threads.
const CHUNK: usize = 8192;

/// Fixed-point steps on the parameters after each pass over the columns.
const REFINEMENTS: usize = 3;

const LEAST_ALPHA: f64 = 1e-4;

/// How often each amino acid was seen in one column.
pub(super) type Counts = [u32; AMINO_ACIDS];

/// A count of one amino acid, or of all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    letter: usize,
    count: u32,
}

/// The columns to fit.
pub(crate) struct TrainingSet {
    pub(super) random: ChaCha8Rng,
    terms: Vec<Term>,
    places: BTreeMap<Term, u32>,
    /// The places of each column's terms.
    columns: Vec<Vec<u32>>,
}

/// How to fit.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    pub components: usize,
    pub iterations: usize,
}

/// The result of the expectation step: the components' posteriors, summed over the columns.
struct Expectation {
    /// For each term, and within it each component: the summed posteriors of the term's columns.
    support: Vec<f64>,
    ln_likelihood: f64,
}

impl TrainingSet {
    /// `seed` decides which residues are drawn from the columns, and where a fit starts.
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            random: ChaCha8Rng::seed_from_u64(seed),
            terms: Vec::new(),
            places: BTreeMap::new(),
            columns: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, counts: Counts) {
        let with_total = counts.into_iter().chain([counts.iter().sum()]);
        let terms = with_total.enumerate().filter(|&(_, count)| count > 0);
        let places = terms.map(|(letter, count)| {
            let term = Term { letter, count };
            *self.places.entry(term).or_insert_with(|| {
                self.terms.push(term);
                self.terms.len() as u32 - 1
            })
        });
        let column: Vec<u32> = places.collect();
        if !column.is_empty() {
            self.columns.push(column);
        }
    }

    /// The number of columns.
    pub(crate) fn len(&self) -> usize {
        self.columns.len()
    }

    /// The mixture, commonest component first, and the mean length of a residue's code under it.
    /// There must be a column.
    pub(crate) fn fit(mut self, fit: Fit) -> (Mixture, Bits) {
        let starts = (0..fit.components).map(|_| {
            let column = self.random.random_range(0..self.len() as u64);
            Component {
                weight: 1.0 / fit.components as f64,
                alphas: self.around(column as usize),
            }
        });
        let mut components: Vec<Component> = starts.collect();
        for _ in 0..fit.iterations {
            let support = self.expect(&components).support;
            components
                .par_iter_mut()
                .enumerate()
                .for_each(|(place, component)| {
                    let own = support.iter().skip(place).step_by(fit.components);
                    self.maximise(component, &Vec::from_iter(own.copied()));
                });
        }
        let totals = self.columns.iter().filter_map(|column| column.last());
        let residues: f64 = totals.map(|&term| self.terms[term as usize].count()).sum();
        let cost = Nats(-self.expect(&components).ln_likelihood / residues);
        components.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        (Mixture { components }, cost.into())
    }

    /// A weak prior halfway between one column and the background.
    fn around(&self, column: usize) -> Frequencies {
        const STRENGTH: f64 = 5.0;
        let mut counts = [0.0; AMINO_ACIDS + 1];
        for term in self.columns[column]
            .iter()
            .map(|&it| self.terms[it as usize])
        {
            counts[term.letter] = term.count();
        }
        std::array::from_fn(|amino| STRENGTH * (counts[amino] / counts[TOTAL] + BACKGROUND[amino]))
    }

    fn expect(&self, components: &[Component]) -> Expectation {
        let size = components.len();
        let of_term = |term: &Term| Vec::from_iter(components.iter().map(|it| term.ln_factor(it)));
        let factors: Vec<f64> = self.terms.par_iter().flat_map_iter(of_term).collect();
        let ln_weights: Vec<f64> = components.iter().map(|it| it.weight.ln()).collect();
        let nothing = || Expectation {
            support: vec![0.0; factors.len()],
            ln_likelihood: 0.0,
        };
        let parts = self.columns.par_chunks(CHUNK).map(|columns| {
            let (mut part, mut posteriors) = (nothing(), ln_weights.clone());
            for column in columns {
                posteriors.copy_from_slice(&ln_weights);
                for &term in column {
                    add_to(&mut posteriors, &factors[term as usize * size..]);
                }
                part.ln_likelihood += *to_posteriors(&mut posteriors);
                for &term in column {
                    add_to(&mut part.support[term as usize * size..], &posteriors);
                }
            }
            part
        });
        let mut whole = nothing();
        for part in parts.collect::<Vec<_>>() {
            add_to(&mut whole.support, &part.support);
            whole.ln_likelihood += part.ln_likelihood;
        }
        whole
    }

    /// The fixed-point update of Minka's "Estimating a Dirichlet distribution".
    fn maximise(&self, component: &mut Component, support: &[f64]) {
        let supported = || self.terms.iter().zip(support);
        let totals = supported().filter(|(term, _)| term.letter == TOTAL);
        let columns: f64 = totals.map(|(_, support)| support).sum();
        component.weight = (columns / self.len() as f64).min(1.0);
        for _ in 0..REFINEMENTS {
            let alphas: [f64; AMINO_ACIDS + 1] =
                std::array::from_fn(|letter| alpha(component, letter));
            let at_zero = alphas.map(digamma);
            let mut slopes = [0.0; AMINO_ACIDS + 1];
            for (term, support) in supported() {
                let rise = digamma(alphas[term.letter] + term.count()) - at_zero[term.letter];
                slopes[term.letter] += support * rise;
            }
            for (alpha, slope) in component.alphas.iter_mut().zip(slopes) {
                *alpha = (*alpha * slope / slopes[TOTAL]).max(LEAST_ALPHA);
            }
        }
    }
}

impl Term {
    fn count(self) -> f64 {
        f64::from(self.count)
    }

    fn ln_factor(self, component: &Component) -> f64 {
        let alpha = alpha(component, self.letter);
        let ln_ratio = libm::lgamma(alpha + self.count()) - libm::lgamma(alpha);
        if self.letter == TOTAL {
            -ln_ratio
        } else {
            ln_ratio
        }
    }
}

fn alpha(component: &Component, letter: usize) -> f64 {
    let own = component.alphas.get(letter).copied();
    own.unwrap_or_else(|| component.total())
}

fn add_to(sums: &mut [f64], terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term;
    }
}

/// ψ(x), by its recurrence up to 6 and its asymptotic series from there.
fn digamma(mut x: f64) -> f64 {
    let mut shift = 0.0;
    while x < 6.0 {
        shift -= 1.0 / x;
        x += 1.0;
    }
    let y = 1.0 / (x * x);
    shift + x.ln() - 0.5 / x - y * (1.0 / 12.0 - y * (1.0 / 120.0 - y / 252.0))
}

#[cfg(test)]
mod tests {
    use rand::distr::weighted::WeightedIndex;
    use rand_distr::Distribution;

    use super::*;

    /// Thirty draws from a Pólya urn, which follow the Dirichlet-multinomial distribution.
    fn draw(alphas: &Frequencies, random: &mut ChaCha8Rng) -> Counts {
        let mut counts = [0; AMINO_ACIDS];
        for _ in 0..30 {
            let urn = alphas
                .iter()
                .zip(counts)
                .map(|(alpha, count)| alpha + f64::from(count));
            counts[WeightedIndex::new(urn).unwrap().sample(random)] += 1;
        }
        counts
    }

    #[test]
    fn digamma_has_its_known_values() {
        let euler = 0.577_215_664_901_533;
        assert!((digamma(1.0) + euler).abs() < 1e-8);
        assert!((digamma(0.5) + euler + 4.0_f64.ln()).abs() < 1e-8);
    }

    #[test]
    fn a_fit_recovers_the_mixture_that_made_the_columns() {
        let common = std::array::from_fn(|amino| if amino < 5 { 2.0 } else { 0.2 });
        let rare = std::array::from_fn(|amino| if amino < 15 { 0.1 } else { 0.8 });
        let (mut training, mut random) = (TrainingSet::new(2), ChaCha8Rng::seed_from_u64(1));
        for alphas in [&common, &common, &common, &rare].repeat(1000) {
            training.add(draw(alphas, &mut random));
        }
        let (mixture, _) = training.fit(Fit {
            components: 2,
            iterations: 60,
        });
        assert!(
            (mixture.components[0].weight - 0.75).abs() < 0.01,
            "{mixture:?}"
        );
        for (found, truth) in mixture.components.iter().zip([common, rare]) {
            let ratios = found
                .alphas
                .iter()
                .zip(truth)
                .map(|(a, b)| (a / b).ln().abs());
            assert!(ratios.fold(0.0, f64::max) < 0.2, "{found:?}");
        }
    }
}
