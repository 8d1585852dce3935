//! The real-valued odds behind a matrix's scores.

use nalgebra::{DMatrix, DVector};

use super::{AMBIGUITIES, PairTable, ScoreRow, by_code};
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, CODES, Frequencies, Residue};

/// The odds of X against any letter, in all of NCBI's tables.
pub(super) const X_ODDS: f64 = 0.75;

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
fn meanings(letter: Residue) -> impl Iterator<Item = usize> {
    let pair = AMBIGUITIES.iter().find(|entry| entry.0 == letter);
    let either = pair.into_iter().flat_map(|entry| entry.1);
    either.chain([letter]).filter_map(Residue::amino)
}

/// The odds exp(λ s) and background that bare scores imply: those of the one λ at which the
/// background sums to 1 (Yu, Wootton and Altschul 2003). Rounding can leave a matrix without
/// one; it then gets the usual background, under which its scale is `lambda`.
pub(super) fn implied_by(scores: &PairTable, lambda: f64) -> (PairTable, Frequencies) {
    let odds_at = |lambda: f64| scores.map(|row| row.map(|score| (lambda * score).exp()));
    let excess = |lambda| Some(solve_background(&odds_at(lambda))?.iter().sum::<f64>() - 1.0);
    let solve = || {
        let (mut previous, mut current) = (lambda * 1.05, lambda);
        for _ in 0..50 {
            let here = excess(current)?;
            if here.abs() < 1e-12 {
                let background = solve_background(&odds_at(current))?;
                let is_sound = current > lambda / 2.0 && background.iter().all(|&b| b > 1e-3);
                return is_sound.then(|| (odds_at(current), background));
            }
            let step = here * (current - previous) / (here - excess(previous)?);
            (previous, current) = (current, current - step);
        }
        None
    };
    solve().unwrap_or_else(|| (odds_at(lambda), BACKGROUND))
}
