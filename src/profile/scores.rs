//! From target frequencies to odds, and to integer scores at the scale of the matrix.

use std::f64::consts::LN_2;

use super::{FrequencyProfile, Origin};
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, CODES, Frequencies, Residue};
use crate::matrix::{
    AMBIGUITIES, FORBIDDEN, Karlin, Matrix, ScoreDistribution, ScoreRow, stand_in,
};

/// Fine scores per unit of the matrix. psiblast rounds to them before it scales.
const FINE: f64 = 200.0;

const SELENOCYSTEINE: Residue = Residue::of(b'U');

/// Integer scores at the scale of the matrix, as psiblast stores and prints them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pssm {
    pub scores: Vec<ScoreRow>,
    /// The ungapped statistics of `scores`.
    pub ungapped: Karlin,
}

impl FrequencyProfile {
    /// Each position's odds for each residue code: Q / p, or the matrix's odds against the query
    /// letter where there is no Q, as for X and `*`.
    pub(crate) fn odds(&self, matrix: &Matrix) -> Vec<[f64; CODES]> {
        let positions = self.columns.iter().zip(&self.query.residues);
        let rows = positions.map(|(column, &letter)| {
            let mut odds = matrix.odds[letter.index()];
            if let Some(target) = &column.target {
                lay_over(&mut odds, target);
            }
            odds
        });
        rows.collect()
    }

    /// The amino acids' scores of the [`Pssm`], before they are rounded.
    pub(crate) fn unrounded_scores(&self, matrix: &Matrix) -> Vec<[f64; AMINO_ACIDS]> {
        let (rows, factor, unit) = match self.origin {
            Origin::Query => (matrix.rows_of(&self.query.residues), 1.0, 1.0),
            _ => {
                let (fine, factor) = self.fine_scores_and_factor(matrix);
                (fine, factor, FINE)
            }
        };
        let score = |row: &ScoreRow, amino| match row[Residue::from_amino(amino).index()] {
            FORBIDDEN => f64::NEG_INFINITY,
            score => factor * f64::from(score) / unit,
        };
        let row = |row| std::array::from_fn(|amino| score(row, amino));
        rows.iter().map(row).collect()
    }

    /// With the factor that gives the scores the matrix's lambda.
    fn fine_scores_and_factor(&self, matrix: &Matrix) -> (Vec<ScoreRow>, f64) {
        let fine = self.fine_scores(matrix);
        let factor = scaling_factor(|factor| {
            let lambda = self.distribution(&scaled(&fine, factor)).lambda()?;
            Some(lambda > matrix.ungapped.lambda)
        });
        (fine, factor.unwrap_or(1.0))
    }

    fn distribution(&self, scores: &[ScoreRow]) -> ScoreDistribution {
        let positions = scores.iter().zip(&self.query.residues);
        let known = positions.filter(|it| *it.1 != Residue::X);
        ScoreDistribution::of(known.map(|(row, _)| row), &BACKGROUND)
    }

    fn fine_scores(&self, matrix: &Matrix) -> Vec<ScoreRow> {
        let plain_scale = FINE * matrix.units_per_bit / LN_2;
        let positions = self.columns.iter().zip(&self.query.residues);
        let rows = positions.map(|(column, &letter)| match &column.target {
            Some(target) => fine_row(target, letter, matrix),
            None => psiblast_odds(matrix, letter).map(|odds| log_odds(odds, plain_scale)),
        });
        rows.collect()
    }
}

/// The letter whose odds stand in a PSSM. There alone, psiblast reads U as X and not as C.
pub(crate) fn pssm_letter(letter: Residue) -> Residue {
    if letter == SELENOCYSTEINE {
        Residue::X
    } else {
        letter
    }
}

/// A letter's odds while a PSSM is built.
pub(super) fn psiblast_odds(matrix: &Matrix, letter: Residue) -> &[f64; CODES] {
    &matrix.odds[pssm_letter(letter).index()]
}

fn lay_over(odds: &mut [f64; CODES], target: &Frequencies) {
    for (amino, residue) in Residue::amino_acids().enumerate() {
        if target[amino] > 0.0 {
            odds[residue.index()] = target[amino] / BACKGROUND[amino];
        }
    }
    let mut pool = |letter: Residue, meanings: &[Residue]| {
        let (mut mass, mut background) = (0.0, 0.0);
        for residue in meanings {
            let frequency = residue.amino().map_or(0.0, |amino| BACKGROUND[amino]);
            mass += frequency * odds[residue.index()];
            background += frequency;
        }
        odds[letter.index()] = mass / background;
    };
    for (letter, meanings) in AMBIGUITIES {
        pool(letter, &meanings);
    }
    pool(SELENOCYSTEINE, &[stand_in(SELENOCYSTEINE)]);
}

fn log_odds(odds: f64, scale: f64) -> i32 {
    if odds > 0.0 {
        ((scale * odds.ln()).round() as i32).max(FORBIDDEN + 1)
    } else {
        FORBIDDEN
    }
}

fn fine_row(target: &Frequencies, letter: Residue, matrix: &Matrix) -> ScoreRow {
    let mut row = [FORBIDDEN; CODES];
    for (amino, residue) in Residue::amino_acids().enumerate() {
        let odds = target[amino] / BACKGROUND[amino];
        row[residue.index()] = log_odds(odds, FINE / matrix.ungapped.lambda);
    }
    for residue in [Residue::X, Residue::STOP] {
        let score = matrix.score(letter, residue);
        row[residue.index()] = score.saturating_mul(FINE as i32).max(FORBIDDEN);
    }
    row
}

impl Pssm {
    /// The scores of a profile, scaled by one factor to have the matrix's lambda. A bare query
    /// gets the matrix's own rows.
    pub(crate) fn new(profile: &FrequencyProfile, matrix: &Matrix) -> Self {
        let scores = match profile.origin {
            Origin::Query => matrix.rows_of(&profile.query.residues),
            _ => {
                let (fine, factor) = profile.fine_scores_and_factor(matrix);
                scaled(&fine, factor)
            }
        };
        let ungapped = profile.distribution(&scores).karlin();
        let ungapped = ungapped.unwrap_or(matrix.ungapped);
        Self { scores, ungapped }
    }
}

fn scaled(fine: &[ScoreRow], factor: f64) -> Vec<ScoreRow> {
    let scale = |score: i32| match score {
        FORBIDDEN => FORBIDDEN,
        _ => (factor * f64::from(score) / FINE).round() as i32,
    };
    fine.iter().map(|row| row.map(scale)).collect()
}

/// psiblast's search for the factor: step away from 1 by doubling steps until `is_too_small`
/// changes its answer, then bisect ten times. There is none for scores that have no lambda.
fn scaling_factor(is_too_small: impl Fn(f64) -> Option<bool>) -> Option<f64> {
    let grow = is_too_small(1.0)?;
    let mut step: f64 = if grow { 0.05 } else { -0.05 };
    while is_too_small(1.0 + step)? == grow {
        step *= 2.0;
        if !(-1.0..16.0).contains(&step) {
            return None;
        }
    }
    let (mut low, mut high) = (1.0 + step.min(0.0), 1.0 + step.max(0.0));
    let mut middle = 1.0;
    for _ in 0..10 {
        middle = (low + high) / 2.0;
        if is_too_small(middle)? {
            low = middle;
        } else {
            high = middle;
        }
    }
    Some(middle)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::msa::Msa;
    use crate::profile::Recipe;

    fn profile(rows: &[&str]) -> FrequencyProfile {
        FrequencyProfile::build(
            &Msa::of_rows(rows),
            &Matrix::blosum62(),
            &Recipe::psiblast(),
        )
    }

    #[test]
    fn the_factor_is_found_on_either_side_of_one() {
        for wanted in [0.3, 0.97, 1.01, 2.5] {
            let found = scaling_factor(|factor| Some(factor < wanted)).unwrap();
            assert!((found - wanted).abs() < 2e-3, "{found} for {wanted}");
        }
        assert_eq!(scaling_factor(|_| Some(false)), None);
    }

    #[test]
    fn rare_letters_score_as_in_psiblast() {
        let rows = ["ACDEFGHIKLMNPQRSTVWYX", "SCEEYGHVRLLNPEKSTIWFA"];
        let pssm = Pssm::new(&profile(&rows), &Matrix::blosum62());
        let score = |position: usize, letter| pssm.scores[position][Residue::of(letter).index()];
        assert_eq!(b"BZJUO-".map(|letter| score(0, letter)), [FORBIDDEN; 6]);
        assert_eq!(b"X*".map(|letter| score(0, letter)), [-1, -4]);
        assert_eq!(b"ACW".map(|letter| score(20, letter)), [-1; 3]);
    }

    #[test]
    fn a_query_of_nothing_but_x_still_has_scores() {
        let matrix = Matrix::blosum62();
        let pssm = Pssm::new(&profile(&["XXX", "ACD"]), &matrix);
        assert_eq!((pssm.scores.len(), pssm.ungapped), (3, matrix.ungapped));
    }

    #[test]
    fn ambiguous_letters_pool_the_odds_of_their_meanings() {
        let profile = profile(&["DA", "NC"]);
        let target = profile.columns[0].target.unwrap();
        let odds = profile.odds(&Matrix::blosum62())[0];
        let pooled = (target[2] + target[3]) / (BACKGROUND[2] + BACKGROUND[3]);
        assert!((odds[Residue::of(b'B').index()] - pooled).abs() < 1e-12);
    }
}
