//! Pseudocounts for frequencies that come without their alignment, by HH-suite's rule (Söding 2005).

use crate::alphabet::{BACKGROUND, Frequencies, Residue};
use crate::matrix::Matrix;

/// At this many effective sequences, half of a position's frequencies come from the matrix.
const HALF_WEIGHT: f64 = 1.5;

/// The target frequencies of a position that shows `observed`, which sum to 1, in this many
/// effective sequences. That is HH-suite's Neff, which runs from 1 to 20.
pub(crate) fn target(observed: &Frequencies, diversity: f64, matrix: &Matrix) -> Frequencies {
    let substituted: Frequencies = std::array::from_fn(|amino| {
        let seen = Residue::amino_acids().zip(observed);
        let odds = seen.map(|(seen, share)| share * matrix.odds(seen, Residue::from_amino(amino)));
        BACKGROUND[amino] * odds.sum::<f64>()
    });
    let total: f64 = substituted.iter().sum();
    let share = 1.0 / (1.0 + diversity / HALF_WEIGHT);
    std::array::from_fn(|amino| {
        (1.0 - share) * observed[amino] + share * substituted[amino] / total
    })
}
