//! The real-valued odds behind a matrix's scores.

use nalgebra::{DMatrix, DVector};

use super::{AMBIGUITIES, PairTable, ScoreRow, by_code};
use crate::alphabet::{AMINO_ACIDS, CODES, Frequencies, Residue};

/// The odds of X against any letter, in all of NCBI's tables.
const X_ODDS: f64 = 0.75;

/// The solution of odds · b = 1, which is the background if the odds have one.
pub(super) fn solve_background(odds: &PairTable) -> Option<Frequencies> {
    let table = DMatrix::from_fn(AMINO_ACIDS, AMINO_ACIDS, |a, b| odds[a][b]);
    let solution = table.lu().solve(&DVector::repeat(AMINO_ACIDS, 1.0))?;
    Some(std::array::from_fn(|a| solution[a]))
}

/// The odds of all letters, from those of the amino acids. An ambiguous letter has the mean odds
/// of its meanings, and the stop has the odds that its score implies.
pub(super) fn for_all_letters(
    odds: &PairTable,
    background: &Frequencies,
    scores: &[ScoreRow],
    units_per_bit: f64,
) -> Vec<[f64; CODES]> {
    by_code(0.0, |a, b| {
        if a == Residue::STOP || b == Residue::STOP {
            return (f64::from(scores[a.index()][b.index()]) / units_per_bit).exp2();
        }
        if a == Residue::X || b == Residue::X {
            return X_ODDS;
        }
        mean_odds(|i, j| odds[i][j], (a, background), (b, background))
    })
}

/// The odds of two letters that may be ambiguous, each with the composition of its sequence.
pub(crate) fn mean_odds(
    odds: impl Fn(usize, usize) -> f64,
    (a, first): (Residue, &Frequencies),
    (b, second): (Residue, &Frequencies),
) -> f64 {
    let (mut joint, mut chance) = (0.0, 0.0);
    for i in meanings(a) {
        for j in meanings(b) {
            joint += first[i] * second[j] * odds(i, j);
            chance += first[i] * second[j];
        }
    }
    joint / chance
}

/// The amino acids that a letter other than X may be, as places in a 20-vector.
pub(super) fn meanings(letter: Residue) -> impl Iterator<Item = usize> {
    let pair = AMBIGUITIES.iter().find(|entry| entry.0 == letter);
    let either = pair.into_iter().flat_map(|entry| entry.1);
    either.chain([letter]).filter_map(Residue::amino)
}
