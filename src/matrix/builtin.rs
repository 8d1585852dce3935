//! NCBI's eight matrices.

use std::sync::OnceLock;

use super::{FORBIDDEN, Matrix, ScoreDistribution, by_amino, by_code, odds};
use crate::alphabet::{BACKGROUND, CODES, Residue};

struct Source {
    name: &'static str,
    scores: &'static str,
    odds: &'static str,
    units_per_bit: f64,
}

macro_rules! sources {
    ($($name:literal => $units_per_bit:literal,)*) => {
        /// The names of the built-in matrices.
        pub(crate) const BUILTIN_NAMES: [&str; 8] = [$($name),*];

        const SOURCES: [Source; 8] = [$(Source {
            name: $name,
            scores: include_str!(concat!("data/", $name, ".scores")),
            odds: include_str!(concat!("data/", $name, ".odds")),
            units_per_bit: $units_per_bit,
        }),*];
    };
}

// BLOSUM50 and PAM250 are in thirds of a bit too, but psiblast treats their units as half bits.
sources! {
    "BLOSUM45" => 3.0,
    "BLOSUM50" => 2.0,
    "BLOSUM62" => 2.0,
    "BLOSUM80" => 2.0,
    "BLOSUM90" => 2.0,
    "PAM30" => 2.0,
    "PAM70" => 2.0,
    "PAM250" => 2.0,
}

impl Matrix {
    /// The built-in matrix of this name, in either case.
    pub(crate) fn builtin(name: &str) -> Option<Self> {
        static LOADED: [OnceLock<Matrix>; 8] = [const { OnceLock::new() }; 8];
        let named = |source: &Source| source.name.eq_ignore_ascii_case(name);
        let at = SOURCES.iter().position(named)?;
        Some(LOADED[at].get_or_init(|| SOURCES[at].load()).clone())
    }

    pub(crate) fn blosum62() -> Self {
        Self::builtin("BLOSUM62").expect("a built-in name")
    }
}

impl Source {
    fn load(&self) -> Matrix {
        let (scores, odds) = (cells(self.scores), cells(self.odds));
        let scores = by_code(FORBIDDEN, |a, b| scores[a.index()][b.index()] as i32);
        let odds = by_amino(|a, b| odds[a.index()][b.index()]);
        let background = odds::solve_background(&odds).expect("regular odds");
        let chance = ScoreDistribution::of_pairs(&scores, &BACKGROUND, &BACKGROUND);
        Matrix {
            name: self.name.to_owned(),
            odds: odds::for_all_letters(&odds, &background, &scores, self.units_per_bit),
            scores,
            background,
            ungapped: chance.karlin().expect("a negative expected score"),
            units_per_bit: self.units_per_bit,
        }
    }
}

/// The numbers of a bundled table, by residue code.
fn cells(table: &str) -> Vec<[f64; CODES]> {
    let code = |word: &str| Residue::of(word.as_bytes()[0]).index();
    let lines = table.lines().filter(|line| !line.starts_with('#'));
    let mut lines = lines.map(str::split_ascii_whitespace);
    let columns: Vec<usize> = lines.next().expect("a heading").map(code).collect();
    let mut cells = vec![[0.0; CODES]; CODES];
    for mut words in lines {
        let row = code(words.next().expect("a letter"));
        for (&column, word) in columns.iter().zip(words) {
            cells[row][column] = word.parse().expect("a number");
        }
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::AMBIGUITIES;

    #[test]
    fn blosum62_has_psiblasts_figures() {
        let matrix = Matrix::blosum62();
        assert!((matrix.ungapped.lambda - 0.317605958).abs() < 1e-8);
        assert!((matrix.ungapped.k - 0.13395614).abs() < 1e-7);
        assert!((matrix.ungapped.h - 0.4012).abs() < 1e-4);
        assert!((matrix.background[0] - 0.0742162).abs() < 1e-7);
        let score = |a, b| matrix.score(Residue::of(a), Residue::of(b));
        assert_eq!(
            [score(b'W', b'W'), score(b'U', b'C'), score(b'O', b'A')],
            [11, 9, -1]
        );
        assert_eq!(score(b'-', b'A'), FORBIDDEN);
    }

    #[test]
    fn scores_equal_rust_bios() {
        use bio::scores::{blosum62, pam250};
        let ours = ["blosum62", "pam250"].map(|name| Matrix::builtin(name).unwrap());
        for a in Residue::amino_acids() {
            for b in Residue::amino_acids() {
                let (x, y) = (a.letter() as u8, b.letter() as u8);
                assert_eq!(ours[0].score(a, b), blosum62(x, y));
                assert_eq!(ours[1].score(a, b), pam250(x, y));
            }
        }
    }

    #[test]
    fn backgrounds_and_ambiguous_letters_follow_from_the_odds() {
        for source in &SOURCES {
            let (matrix, psiblast) = (source.load(), cells(source.odds));
            assert!((matrix.background.iter().sum::<f64>() - 1.0).abs() < 1e-5);
            for (either, _) in AMBIGUITIES {
                for b in Residue::amino_acids() {
                    let ratio = matrix.odds(either, b) / psiblast[either.index()][b.index()];
                    assert!((ratio - 1.0).abs() < 1e-5, "{} {either:?}", source.name);
                }
            }
        }
    }
}
