//! What a target's residues count for, given the residues around them.

use std::sync::LazyLock;

use super::tuning::{FITTED, WINDOW};
use crate::alphabet::{CODES, Residue};
use crate::stats::Neighbours;

/// Advantages are kept as whole multiples of one over this.
const UNIT: f32 = 4096.0;

/// A residue counts for less where the preceding residues predict it.
pub(crate) static NEIGHBOURS: LazyLock<Neighbours> =
    LazyLock::new(|| Neighbours::discounting(FITTED.neighbours));

/// A residue counts for less where the stretch around it would suit a profile in any order.
#[derive(Default)]
pub(crate) struct Composition {
    /// For each residue, how far its mean odds over the profile exceed 1, times the share of
    /// that advantage which is taken away.
    advantage: [i32; CODES],
}

impl Composition {
    /// For a profile of this length, over whose columns each residue has these mean odds.
    pub(crate) fn new(mean_odds: [f64; CODES], columns: usize) -> Self {
        // What is left of the advantage adds up along an alignment, so a long profile keeps less.
        let kept = (1.0 - FITTED.composition) * (FITTED.long_profile / columns as f64).min(1.0);
        Self {
            advantage: mean_odds.map(|mean| ((1.0 - kept) * (mean - 1.0) * f64::from(UNIT)) as i32),
        }
    }

    /// Corrects the weight of each residue of a target.
    pub(crate) fn correct(&self, target: &[Residue], weights: &mut [f32]) {
        // Running sums of whole numbers, so that each window's sum is exact and takes one subtraction.
        let mut sum = 0;
        let padded = std::iter::repeat_n(0, WINDOW + 1)
            .chain(target.iter().map(|residue| self.advantage[residue.index()]))
            .chain([0; WINDOW]);
        let mut sums = Vec::with_capacity(target.len() + 2 * WINDOW + 1);
        padded.for_each(|advantage| {
            sum = advantage.wrapping_add(sum);
            sums.push(sum);
        });
        for ((weight, before), after) in weights.iter_mut().zip(&sums).zip(&sums[2 * WINDOW + 1..])
        {
            *weight /= 1.0 + after.wrapping_sub(*before) as f32 / (UNIT * (2 * WINDOW + 1) as f32);
        }
    }
}
