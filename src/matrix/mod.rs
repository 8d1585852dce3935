//! Substitution matrices and gap costs.

#[cfg(feature = "cli")]
pub(crate) mod blosum;
mod builtin;
mod karlin;
mod odds;
mod table;

use crate::alphabet::{CODES, Frequencies, Residue};
pub(crate) use builtin::BUILTIN_NAMES;
pub(crate) use karlin::{Karlin, ScoreDistribution};
pub(crate) use odds::mean_odds;

/// The score of a pair that must never align.
pub(crate) const FORBIDDEN: i32 = -32768;

/// One position's score for each residue, by [`Residue::index`].
pub(crate) type ScoreRow = [i32; CODES];

/// One value for each pair of amino acids.
pub(crate) type PairTable = [Frequencies; crate::alphabet::AMINO_ACIDS];

/// A substitution matrix. Both tables are indexed by residue code, and read U as C and O as X.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    pub name: String,
    /// The gap and the unused codes score [`FORBIDDEN`].
    pub scores: Vec<ScoreRow>,
    /// The real-valued odds q(a, b) / (p(a) p(b)) that the scores round.
    pub odds: Vec<[f64; CODES]>,
    /// The matrix's own background, which solves odds · b = 1.
    pub background: Frequencies,
    /// The ungapped statistics of `scores` under [`crate::alphabet::BACKGROUND`].
    pub ungapped: Karlin,
    /// The score that psiblast gives one bit in a PSSM column that has no data.
    pub units_per_bit: f64,
}

impl Matrix {
    #[inline]
    pub(crate) fn score(&self, a: Residue, b: Residue) -> i32 {
        self.scores[a.index()][b.index()]
    }

    #[inline]
    pub(crate) fn odds(&self, a: Residue, b: Residue) -> f64 {
        self.odds[a.index()][b.index()]
    }

    /// The log odds of the amino acids, in nats.
    pub(crate) fn log_odds(&self) -> PairTable {
        by_amino(|a, b| self.odds(a, b).ln())
    }

    /// The rows of a plain query.
    pub(crate) fn rows_of(&self, query: &[Residue]) -> Vec<ScoreRow> {
        query.iter().map(|a| self.scores[a.index()]).collect()
    }
}

/// Affine gap costs: a gap of length k costs `open + k * extend`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GapCosts {
    pub open: i32,
    pub extend: i32,
}

/// The letter that stands in for a rare one: selenocysteine is read as C, pyrrolysine as X.
pub(crate) fn stand_in(residue: Residue) -> Residue {
    const U: Residue = Residue::of(b'U');
    const O: Residue = Residue::of(b'O');
    match residue {
        U => const { Residue::of(b'C') },
        O => Residue::X,
        other => other,
    }
}

/// The letters that stand for either of two amino acids.
pub(crate) const AMBIGUITIES: [(Residue, [Residue; 2]); 3] = [
    (Residue::of(b'B'), [Residue::of(b'N'), Residue::of(b'D')]),
    (Residue::of(b'Z'), [Residue::of(b'Q'), Residue::of(b'E')]),
    (Residue::of(b'J'), [Residue::of(b'I'), Residue::of(b'L')]),
];

/// A table by amino acid from a function of two letters.
fn by_amino(value: impl Fn(Residue, Residue) -> f64) -> PairTable {
    let letter = Residue::from_amino;
    std::array::from_fn(|a| std::array::from_fn(|b| value(letter(a), letter(b))))
}

/// A table by residue code from a function of two letters. Gaps and unused codes get `never`.
pub(crate) fn by_code<T: Copy>(never: T, value: impl Fn(Residue, Residue) -> T) -> Vec<[T; CODES]> {
    let mut table = vec![[never; CODES]; CODES];
    let letters = Residue::all().filter(|&letter| letter != Residue::GAP);
    for a in letters.clone() {
        for b in letters.clone() {
            table[a.index()][b.index()] = value(stand_in(a), stand_in(b));
        }
    }
    table
}
