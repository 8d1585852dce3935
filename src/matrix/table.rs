//! Score tables in NCBI's format, and the matrices that they imply.

use std::path::Path;

use super::{FORBIDDEN, Matrix, ScoreDistribution, ScoreRow, by_amino, by_code, mean_odds, odds};
use crate::alphabet::{BACKGROUND, Residue};
use crate::error::Result;
use crate::files::{Text, printable};

/// The largest score, of either sign, that a matrix file may hold.
const LARGEST_SCORE: i32 = 127;

/// Scores for the pairs of some letters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ScoreTable {
    pub letters: Vec<Residue>,
    /// Both rows and columns are in the order of `letters`.
    pub scores: Vec<Vec<i32>>,
}

impl ScoreTable {
    /// Reads a line of letters and a row for each. `#` starts a comment.
    fn read(text: &mut Text) -> Result<Self> {
        text.refuse_foreign("a substitution matrix")?;
        let mut letters = Vec::new();
        let mut rows: Vec<Option<Vec<i32>>> = Vec::new();
        while let Some(line) = text.next_line()? {
            let content = line.split('#').next().unwrap_or_default();
            let words: Vec<&str> = content.split_whitespace().collect();
            let read = match words.is_empty() {
                true => Ok(()),
                false if letters.is_empty() => heading(&words).map(|found| letters = found),
                false => add_row(&words, &letters, &mut rows),
            };
            read.map_err(|cause| text.error(cause))?;
            rows.resize(letters.len(), None);
        }
        let missing = |letter| text.file_error(format!("the row of {letter:?} is missing"));
        let rows = rows.into_iter().zip(&letters);
        let scores = rows.map(|(row, letter)| row.ok_or_else(|| missing(letter)));
        Ok(Self {
            scores: scores.collect::<Result<_>>()?,
            letters,
        })
    }

    fn score(&self, a: Residue, b: Residue) -> Option<i32> {
        let place = |letter| self.letters.iter().position(|&known| known == letter);
        Some(self.scores[place(a)?][place(b)?])
    }

    /// The scores of all letters. An ambiguous one that the table lacks scores as the mean of its
    /// meanings, X as -1, and `*` as the table's lowest.
    fn complete(&self) -> Vec<ScoreRow> {
        let lowest = self.scores.iter().flatten().copied().min();
        let of_aminos = |a, b| {
            let score = self.score(Residue::from_amino(a), Residue::from_amino(b));
            f64::from(score.unwrap_or_default())
        };
        by_code(FORBIDDEN, |a, b| {
            self.score(a, b).unwrap_or_else(|| match (a, b) {
                (Residue::STOP, Residue::STOP) => 1,
                (Residue::STOP, _) | (_, Residue::STOP) => lowest.unwrap_or(FORBIDDEN),
                (Residue::X, _) | (_, Residue::X) => -1,
                _ => mean_odds(of_aminos, (a, &BACKGROUND), (b, &BACKGROUND)).round() as i32,
            })
        })
    }
}

fn letter(word: &str) -> Option<Residue> {
    match word.as_bytes() {
        &[byte] => Residue::from_letter(byte),
        _ => None,
    }
}

fn heading(words: &[&str]) -> Result<Vec<Residue>, String> {
    let mut letters = Vec::new();
    for word in words {
        let found = letter(word).ok_or_else(|| {
            format!(
                "expected the matrix's line of letters, found '{}'",
                printable(word)
            )
        })?;
        if letters.contains(&found) {
            return Err(format!("{found:?} heads two columns"));
        }
        letters.push(found);
    }
    Ok(letters)
}

/// A row that does not start with its letter is the first that is still missing.
fn add_row(
    words: &[&str],
    letters: &[Residue],
    rows: &mut [Option<Vec<i32>>],
) -> Result<(), String> {
    let (place, numbers) = match letter(words[0]) {
        Some(own) => (letters.iter().position(|&known| known == own), &words[1..]),
        None => (rows.iter().position(Option::is_none), words),
    };
    let place = place.filter(|&place| rows[place].is_none());
    let place = place.ok_or("this row is repeated, or its letter heads no column")?;
    if numbers.len() != letters.len() {
        let (found, wanted) = (numbers.len(), letters.len());
        return Err(format!(
            "{found} scores in a row, but {wanted} letters above"
        ));
    }
    let score = |word: &&str| {
        let score = word.parse().ok();
        score
            .filter(|score| (-LARGEST_SCORE..=LARGEST_SCORE).contains(score))
            .ok_or_else(|| {
                let word = printable(word);
                format!("'{word}' is not a whole number from -{LARGEST_SCORE} to {LARGEST_SCORE}")
            })
    };
    rows[place] = Some(numbers.iter().map(score).collect::<Result<_, _>>()?);
    Ok(())
}

impl Matrix {
    /// Reads a matrix in NCBI's format, and names it after its file.
    pub(crate) fn read(mut text: Text) -> Result<Self> {
        let table = ScoreTable::read(&mut text)?;
        let absent = Residue::amino_acids().filter(|letter| !table.letters.contains(letter));
        let absent: String = absent.map(Residue::letter).collect();
        if !absent.is_empty() {
            return Err(text.file_error(format!("the matrix has no scores for {absent}")));
        }
        let scores = table.complete();
        let chance = ScoreDistribution::of_pairs(&scores, &BACKGROUND, &BACKGROUND);
        let ungapped = chance.karlin().ok_or_else(|| {
            text.file_error(format!(
                "local alignment needs a positive score and a negative expected score; \
                 this matrix's expected score is {:.3}",
                chance.mean()
            ))
        })?;
        let amino_scores = by_amino(|a, b| f64::from(scores[a.index()][b.index()]));
        let (amino_odds, background) = odds::implied_by(&amino_scores, ungapped.lambda);
        let units_per_bit = std::f64::consts::LN_2 / ungapped.lambda;
        let name = Path::new(text.name()).file_name().unwrap_or_default();
        Ok(Self {
            name: printable(&name.to_string_lossy()),
            odds: odds::for_all_letters(&amino_odds, &background, &scores, units_per_bit),
            scores,
            background,
            ungapped,
            units_per_bit,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::AMINO_ACIDS;

    const BLOSUM62: &str = include_str!("data/BLOSUM62.scores");

    fn read(content: &str) -> Result<Matrix> {
        Matrix::read(Text::from_bytes("folder/m", content.into())?)
    }

    fn two_scores(hit: i32, miss: i32) -> String {
        let row = |a| (0..AMINO_ACIDS).map(move |b| if a == b { hit } else { miss });
        let table = ScoreTable {
            letters: Residue::amino_acids().collect(),
            scores: (0..AMINO_ACIDS).map(|a| row(a).collect()).collect(),
        };
        let mut bytes = Vec::new();
        table.write(&mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn ncbis_file_gives_its_scores_and_nearly_its_odds() {
        let (matrix, builtin) = (read(BLOSUM62).unwrap(), Matrix::blosum62());
        assert_eq!((&*matrix.name, &matrix.scores), ("m", &builtin.scores));
        // Yu, Wootton and Altschul (2003) find this scale for the rounded scores.
        let w = Residue::of(b'W');
        assert!((matrix.odds(w, w).ln() / 11.0 - 0.324).abs() < 1e-3);
        for (ours, true_one) in matrix.background.iter().zip(builtin.background) {
            assert!((ours - true_one).abs() < 0.02);
        }
    }

    #[test]
    fn writing_gives_ncbis_layout() {
        let table = ScoreTable::read(&mut Text::from_bytes("m", BLOSUM62.into()).unwrap());
        let mut bytes = Vec::new();
        table.unwrap().write(&mut bytes).unwrap();
        assert_eq!(
            String::from_utf8(bytes).unwrap(),
            BLOSUM62.split_once('\n').unwrap().1
        );
    }

    #[test]
    fn a_unitary_matrix_has_an_even_background_and_gains_the_other_letters() {
        let matrix = read(&two_scores(5, -3)).unwrap();
        assert!(matrix.background.iter().all(|b| (b - 0.05).abs() < 1e-9));
        let score = |letter| matrix.score(Residue::of(letter), Residue::of(b'D'));
        assert_eq!(b"BZX*".map(score), [1, -3, -1, -3]);
    }

    #[test]
    fn faults_are_named() {
        for (content, cause) in [
            (BLOSUM62.replace("R -1  5", "R -1  5.5"), ":4: '5.5' is not"),
            (BLOSUM62.replace("R -1  5", "R -1 500"), ":4: '500' is not"),
            (BLOSUM62.replace("R -1  5", "R -1"), ":4: 24 scores"),
            (
                BLOSUM62.replace("R -1  5", "A -1  5"),
                ":4: this row is repeated",
            ),
            (
                BLOSUM62.replace("R -1  5", "# R"),
                "the row of R is missing",
            ),
            (BLOSUM62.replace("A  R", "A  A"), ":2: A heads two"),
            (" A C\nA 1 -1\nC -1 1".into(), "no scores for RNDQE"),
            (">sequence".into(), ":1: expected the matrix's line"),
            (two_scores(1, 0), "expected score is 0.058"),
            (two_scores(0, -1), "needs a positive score"),
        ] {
            let message = read(&content).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
