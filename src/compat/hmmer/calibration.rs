//! The statistics that HMMER needs with a model, from its scores on random sequences (Eddy 2008).

use std::array;
use std::f64::consts::LN_2;
use std::sync::LazyLock;

use rand::SeedableRng;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;

use crate::alphabet::Frequencies;
use crate::profile::relative_entropy;

/// HMMER's null model, which is the composition of Swiss-Prot 50.8, in alphabetical order.
pub(super) const NULL: Frequencies = [
    0.0787945, 0.0151600, 0.0535222, 0.0668298, 0.0397062, 0.0695071, 0.0229198, 0.0590092,
    0.0594422, 0.0963728, 0.0237718, 0.0414386, 0.0482904, 0.0395639, 0.0540978, 0.0683364,
    0.0540687, 0.0673417, 0.0114135, 0.0304133,
];

/// jackhmmer's probability of extending a gap.
pub(super) const EXTEND: f64 = 0.4;

/// The number and the length of the random sequences.
const SAMPLES: usize = 400;
const LENGTH: usize = 100;

/// Those sequences end to end, as places in [`NULL`]. The filters' decoys have another composition.
static RANDOM: LazyLock<Vec<usize>> = LazyLock::new(|| {
    let null = WeightedIndex::new(NULL).expect("positive frequencies");
    let draws = null.sample_iter(ChaCha8Rng::seed_from_u64(1));
    draws.take(SAMPLES * LENGTH).collect()
});

/// The share of Forward's scores that is taken to fall off exponentially.
const TAIL: f64 = 0.04;

/// One position of a model.
pub(super) struct Node {
    /// In the order of [`NULL`].
    pub emissions: Frequencies,
    /// The probability of an insertion after it, which is also that of a deletion.
    pub open: f64,
}

/// How a model's scores in bits are distributed by chance.
pub(super) struct Statistics {
    /// The slope of all three distributions.
    pub lambda: f64,
    /// The modes of two Gumbel distributions.
    pub msv: f64,
    pub viterbi: f64,
    /// The score at which Forward's exponential tail would have P = 1.
    pub forward: f64,
}

impl Statistics {
    pub(super) fn of(nodes: &[Node]) -> Self {
        // The slope is ln 2, with a correction for the model's edges.
        let information = (nodes.iter()).map(|node| relative_entropy(&node.emissions, &NULL).0);
        let lambda = LN_2 + 1.44 / information.sum::<f64>().max(1.0);

        let odds: [Vec<f64>; 20] =
            array::from_fn(|a| nodes.iter().map(|it| it.emissions[a] / NULL[a]).collect());
        let scores = |algorithm: Algorithm| -> Vec<f64> {
            let bits =
                |target: &[usize]| algorithm.bits(nodes, target.iter().map(|&a| &odds[a][..]));
            RANDOM.par_chunks(LENGTH).map(bits).collect()
        };
        let mode = |scores: Vec<f64>| {
            let sum: f64 = scores.iter().map(|score| (-lambda * score).exp()).sum();
            -(sum / SAMPLES as f64).ln() / lambda
        };
        let mut forward = scores(Algorithm::Forward);
        forward.sort_by(|a, b| b.total_cmp(a));
        Self {
            lambda,
            msv: mode(scores(Algorithm::Msv)),
            viterbi: mode(scores(Algorithm::Viterbi)),
            forward: forward[(TAIL * SAMPLES as f64) as usize] + TAIL.ln() / lambda,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Algorithm {
    Msv,
    Viterbi,
    Forward,
}

impl Algorithm {
    /// The score of any number of local alignments with a target, which is given as each residue's
    /// odds at each node. The odds of a short random target need no scaling.
    fn bits<'a>(self, nodes: &[Node], target: impl Iterator<Item = &'a [f64]>) -> f64 {
        let either = |a: f64, b: f64| match self {
            Self::Forward => a + b,
            _ => a.max(b),
        };
        let (length, width) = (LENGTH as f64, nodes.len() as f64);
        let (stay, enter) = (length / (length + 3.0), 2.0 / (width * (width + 1.0)));
        // The odds of the unaligned states: before the first alignment, and after any.
        let (mut before, mut after) = (1.0, 0.0);
        let mut cells = vec![[0.0; 2]; nodes.len()];
        // What the row above hands on to the next node's match state.
        let mut onward = vec![0.0; nodes.len()];
        for odds in target {
            let begin = either(before, after) * (1.0 - stay) * enter;
            let (mut diagonal, mut deleted, mut end) = (0.0, 0.0, 0.0);
            for (at, node) in nodes.iter().enumerate() {
                let open = if self == Self::Msv { 0.0 } else { node.open };
                let [matched, inserted] = &mut cells[at];
                *inserted = either(*matched * open, *inserted * EXTEND);
                *matched = odds[at] * either(diagonal, begin);
                end = either(end, either(*matched, deleted));
                diagonal = onward[at];
                let closed = either(*inserted, deleted) * (1.0 - EXTEND);
                onward[at] = either(*matched * (1.0 - 2.0 * open), closed);
                deleted = either(*matched * open, deleted * EXTEND);
            }
            (before, after) = (before * stay, either(after * stay, end / 2.0));
        }
        let null = (length / (length + 1.0)).powf(length) / (length + 1.0);
        (after * (1.0 - stay) / null).log2()
    }
}
