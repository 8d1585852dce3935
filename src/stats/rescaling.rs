//! Scores at a fine scale, corrected for the composition of one target.

use std::borrow::Cow;

use super::adjustment::adjusted_log_odds;
use super::composition::Composition;
use super::{CompositionMode, Correction};
use crate::alphabet::{BACKGROUND, CODES, Frequencies, Residue};
use crate::matrix::{
    FORBIDDEN, Karlin, Matrix, PairTable, ScoreDistribution, ScoreRow, by_code, mean_odds, stand_in,
};
use crate::profile::{FrequencyProfile, pssm_letter};

/// How many corrected units make one of the matrix.
pub(super) const FINE: i32 = 32;

/// One position's log odds for each residue, in nats.
type NatsRow = [f64; CODES];

/// X and O, which score as the target's average letter.
const UNKNOWN: [Residue; 2] = [Residue::X, Residue::of(b'O')];

/// A plain matrix, ready to be rescaled or adjusted for a query and any target.
pub(super) struct MatrixRescaler {
    query: Vec<Residue>,
    composition: Composition,
    mode: CompositionMode,
    background: Frequencies,
    amino_nats: PairTable,
    nats: Vec<NatsRow>,
    /// `nats` in fine units.
    scores: Vec<ScoreRow>,
    /// Nats per fine unit.
    lambda: f64,
}

impl MatrixRescaler {
    pub(super) fn new(query: &[Residue], matrix: &Matrix, mode: CompositionMode) -> Self {
        let nats = in_nats(matrix);
        let lambda = matrix.ungapped.lambda / f64::from(FINE);
        Self {
            query: query.to_vec(),
            composition: Composition::of(query),
            mode,
            background: matrix.background,
            amino_nats: matrix.log_odds(),
            scores: nats
                .iter()
                .map(|row| rounded(row, lambda.recip()))
                .collect(),
            nats,
            lambda,
        }
    }

    pub(super) fn scores_for(&self, target: &Composition) -> (Cow<'_, [ScoreRow]>, Correction) {
        let adjust = match self.mode {
            CompositionMode::Off | CompositionMode::Scale => false,
            CompositionMode::Conditional => {
                self.composition.suits_adjustment(target, &self.background)
            }
            CompositionMode::Universal => true,
        };
        let (table, correction) = match adjust.then(|| self.adjusted(target)).flatten() {
            Some(table) => (table, Correction::Adjusted),
            None => (self.rescaled(target), Correction::Scaled),
        };
        let rows = self.query.iter().map(|letter| table[letter.index()]);
        (rows.collect(), correction)
    }

    fn rescaled(&self, target: &Composition) -> Vec<ScoreRow> {
        let (first, second) = (&self.composition.frequencies, &target.frequencies);
        let chance = ScoreDistribution::of_pairs(&self.scores, first, second);
        let per_nat = shrinkage(&chance, self.lambda) / self.lambda;
        table(self.nats.clone(), per_nat, first, second)
    }

    fn adjusted(&self, target: &Composition) -> Option<Vec<ScoreRow>> {
        let first = self.composition.smoothed(&self.background);
        let second = target.smoothed(&self.background);
        let adjusted = adjusted_log_odds(&self.amino_nats, &first, &second)?;
        let is_special = |letter| letter == Residue::X || letter == Residue::STOP;
        let nats = by_code(f64::NEG_INFINITY, |a, b| match (a.amino(), b.amino()) {
            (Some(i), Some(j)) => adjusted[i][j],
            _ if is_special(a) || is_special(b) => self.nats[a.index()][b.index()],
            _ => mean_odds(|i, j| adjusted[i][j].exp(), (a, &first), (b, &second)).ln(),
        });
        Some(table(nats, self.lambda.recip(), &first, &second))
    }
}

/// A table of log odds in fine units, with X in either sequence scored as its average letter.
fn table(
    mut nats: Vec<NatsRow>,
    per_nat: f64,
    first: &Frequencies,
    second: &Frequencies,
) -> Vec<ScoreRow> {
    let average: NatsRow = std::array::from_fn(|code| {
        let against = |letter: Residue| nats[letter.index()][code];
        average_letter(first, against).min(-per_nat.recip())
    });
    for unknown in UNKNOWN {
        nats[unknown.index()] = average;
    }
    let row = |nats| rounded_with_x(nats, per_nat, second);
    nats.iter().map(row).collect()
}

/// A profile, ready to be rescaled for any target (Schäffer et al. 2001).
pub(super) struct ProfileRescaler {
    nats: Vec<NatsRow>,
    /// The scores whose lambda is taken with each target. They are rounded twice, as psiblast's.
    probe: Vec<ScoreRow>,
    /// `nats` in fine units: the answer for most targets.
    unshrunk: Vec<ScoreRow>,
    /// The statistics of the scores at the matrix's scale, before psiblast tunes them for its PSSM.
    pub ungapped: Karlin,
}

impl ProfileRescaler {
    /// psiblast first rounds scores to this many units per unit of the matrix.
    const FIRST_SCALE: f64 = 200.0;
    /// A target frequency at or below this counts as missing.
    const RAREST: f64 = 1e-4;

    pub(super) fn new(profile: &FrequencyProfile, matrix: &Matrix) -> Self {
        let matrix_nats = in_nats(matrix);
        let (mut nats, mut probe, mut coarse) = (Vec::new(), Vec::new(), Vec::new());
        for (column, &letter) in profile.columns.iter().zip(&profile.query.residues) {
            let mut row = matrix_nats[pssm_letter(letter).index()];
            let mut first = row.map(|nats| nats * matrix.units_per_bit / std::f64::consts::LN_2);
            for (amino, &q) in column.target.iter().flatten().enumerate() {
                let code = Residue::from_amino(amino).index();
                let log_odds = (q / BACKGROUND[amino]).ln();
                first[code] = log_odds / matrix.ungapped.lambda;
                if q > Self::RAREST && letter.amino().is_some() {
                    row[code] = log_odds;
                }
            }
            nats.push(Residue::all().fold(row, |mut all, letter| {
                all[letter.index()] = row[stand_in(letter).index()];
                all
            }));
            let first = first.map(|score| (score * Self::FIRST_SCALE).round());
            let at_scale = |scale: i32| {
                let score = |t: f64| (t * f64::from(scale) / Self::FIRST_SCALE).round() as i32;
                first.map(|t| score(t).max(FORBIDDEN))
            };
            probe.push(at_scale(FINE));
            if letter != Residue::X {
                coarse.push(at_scale(1));
            }
        }
        let ungapped = ScoreDistribution::of(coarse.iter(), &BACKGROUND).karlin();
        let ungapped = ungapped.unwrap_or(matrix.ungapped);
        let per_nat = f64::from(FINE) / ungapped.lambda;
        Self {
            unshrunk: nats.iter().map(|row| rounded(row, per_nat)).collect(),
            nats,
            probe,
            ungapped,
        }
    }

    pub(super) fn scores_for(&self, target: &Composition) -> Cow<'_, [ScoreRow]> {
        let lambda = self.ungapped.lambda / f64::from(FINE);
        let chance = ScoreDistribution::of(self.probe.iter(), &target.frequencies);
        let shrinkage = shrinkage(&chance, lambda);
        let (rows, per_nat) = (self.nats.iter(), shrinkage / lambda);
        if target.has_x {
            let row = |nats| rounded_with_x(nats, per_nat, &target.frequencies);
            rows.map(row).collect()
        } else if shrinkage < 1.0 {
            rows.map(|nats| rounded(nats, per_nat)).collect()
        } else {
            Cow::Borrowed(&self.unshrunk)
        }
    }
}

/// The factor that brings a pair's own lambda back to `lambda`. Scores never grow, and never
/// fall below half, even if their expectation is positive.
fn shrinkage(chance: &ScoreDistribution, lambda: f64) -> f64 {
    (chance.lambda().unwrap_or(0.0) / lambda).clamp(0.5, 1.0)
}

fn in_nats(matrix: &Matrix) -> Vec<NatsRow> {
    matrix.odds.iter().map(|row| row.map(f64::ln)).collect()
}

fn average_letter(frequencies: &Frequencies, nats: impl Fn(Residue) -> f64) -> f64 {
    let terms = Residue::amino_acids().zip(frequencies);
    terms.map(|(letter, p)| p * nats(letter)).sum()
}

fn rounded(nats: &NatsRow, per_nat: f64) -> ScoreRow {
    // Adding 1.5 × 2^52 leaves the nearest integer in the low bits. Unlike `round`, it vectorises.
    const SHIFT: f64 = 6_755_399_441_055_744.0;
    nats.map(|nats| ((nats * per_nat).max(f64::from(FORBIDDEN)) + SHIFT).to_bits() as i32)
}

fn rounded_with_x(nats: &NatsRow, per_nat: f64, target: &Frequencies) -> ScoreRow {
    let mut nats = *nats;
    let average = average_letter(target, |letter| nats[letter.index()]);
    for unknown in UNKNOWN {
        nats[unknown.index()] = average.clamp(f64::MIN, -per_nat.recip());
    }
    rounded(&nats, per_nat)
}
