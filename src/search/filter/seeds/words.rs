//! The words that score high against each position of a profile.

use std::cmp::Reverse;

use crate::alphabet::{AMINO_ACIDS, BACKGROUND};
use crate::db::{WORD_PATTERN, WORD_SPAN};
use crate::search::filter::tuning::PART;

/// A column's scores for the twenty amino acids.
pub(super) type AminoScores = [i8; AMINO_ACIDS];

/// The distribution of word scores is computed down to this far below the best word. No threshold lies further down.
const DEPTH: usize = 64;

/// The least score that at most `rate` of the words of random sequence reach, on average over
/// these positions. It is never below 1.
fn threshold(columns: &[AminoScores], rate: f64) -> i32 {
    let mut chances = [0.0; 5 * i8::MAX as usize + 1];
    for window in columns.windows(WORD_SPAN) {
        // The chance of falling each distance short of the best word, by convolution.
        let (mut best, mut short) = (0, [0.0_f32; DEPTH]);
        short[0] = 1.0;
        for column in WORD_PATTERN.map(|offset| &window[offset]) {
            let top = column.iter().fold(i8::MIN, |top, &score| top.max(score));
            let mut next = [0.0; 2 * DEPTH];
            for (&score, frequency) in column.iter().zip(BACKGROUND) {
                let shifted = &mut next[usize::from(top.abs_diff(score)).min(DEPTH)..][..DEPTH];
                (shifted.iter_mut().zip(short))
                    .for_each(|(sum, chance)| *sum += frequency as f32 * chance);
            }
            best += i32::from(top);
            short.copy_from_slice(&next[..DEPTH]);
        }
        for (score, chance) in (1..=best).rev().zip(short) {
            chances[score as usize] += f64::from(chance);
        }
    }
    let mut left = rate * (columns.len() + 1).saturating_sub(WORD_SPAN) as f64;
    let too_common = (1..chances.len()).rev().find(|&score| {
        left -= chances[score];
        left < 0.0
    });
    too_common.unwrap_or(0) as i32 + 1
}

/// For each position where a word can start, the score that makes a word a seed.
///
/// Each part of a profile has its own threshold, so that all get the same rate. Under one threshold the
/// columns that no hit has reached, whose scores are the sharpest, would take most of the seeds.
pub(super) fn thresholds(columns: &[AminoScores], rate: f64) -> Vec<i32> {
    let positions = (columns.len() + 1).saturating_sub(WORD_SPAN);
    let parts = positions.div_ceil(PART);
    let of_part = |part: usize| {
        let (start, end) = (positions * part / parts, positions * (part + 1) / parts);
        std::iter::repeat_n(
            threshold(&columns[start..end + WORD_SPAN - 1], rate),
            end - start,
        )
    };
    (0..parts).flat_map(of_part).collect()
}

/// The words that reach the threshold at each position of a profile.
pub(super) struct Neighbourhoods {
    words: Vec<u32>,
    /// Where each position's words start, and where the last one's end.
    bounds: Vec<usize>,
}

impl Neighbourhoods {
    pub(super) fn new(columns: &[AminoScores], thresholds: &[i32]) -> Self {
        let sort = |column: &AminoScores| {
            let mut sorted: [_; AMINO_ACIDS] =
                std::array::from_fn(|amino| (i32::from(column[amino]), amino as u32));
            sorted.sort_by_key(|&(score, _)| Reverse(score));
            sorted
        };
        let sorted: Vec<_> = columns.iter().map(sort).collect();
        let (mut words, mut bounds) = (Vec::new(), vec![0]);
        let (mut prefixes, mut longer) = (Vec::new(), Vec::new());
        for (window, threshold) in sorted.windows(WORD_SPAN).zip(thresholds) {
            // Each prefix has a slack: the score that its further letters may lose against the best.
            let top = |&[(score, _), ..]: &[(i32, u32); AMINO_ACIDS]| score;
            let best: i32 = WORD_PATTERN.iter().map(|&at| top(&window[at])).sum();
            prefixes.clear();
            prefixes.push((0, best - threshold));
            for column in WORD_PATTERN.map(|offset| &window[offset]) {
                longer.clear();
                for &(prefix, slack) in &prefixes {
                    let letters = column
                        .iter()
                        .map(|&(score, amino)| (prefix * 20 + amino, slack + score - top(column)));
                    longer.extend(letters.take_while(|&(_, slack)| slack >= 0));
                }
                std::mem::swap(&mut prefixes, &mut longer);
            }
            words.extend(prefixes.iter().map(|&(word, _)| word));
            bounds.push(words.len());
        }
        Self { words, bounds }
    }

    /// How many positions a word can start at.
    pub(super) fn positions(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn at(&self, position: usize) -> &[u32] {
        &self.words[self.bounds[position]..self.bounds[position + 1]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::{Residue, encode};
    use crate::db::WORDS;
    use crate::matrix::Matrix;

    #[test]
    fn the_words_are_those_that_trying_all_finds_and_have_the_rate_asked_for() {
        let rows = Matrix::blosum62().rows_of(&encode("WKTLTGHC"));
        let columns: Vec<AminoScores> = (rows.iter())
            .map(|row| std::array::from_fn(|amino| row[Residue::from_amino(amino).index()] as i8))
            .collect();
        let threshold = threshold(&columns, 1e-4);
        let (mut expected, mut rates) = (Vec::new(), [0.0; 2]);
        for word in 0..WORDS as u32 {
            let aminos = [160_000, 8000, 400, 20, 1].map(|unit| (word / unit % 20) as usize);
            let score: i32 = (0..5)
                .map(|at| i32::from(columns[WORD_PATTERN[at]][aminos[at]]))
                .sum();
            if score >= threshold - 1 {
                rates[usize::from(score >= threshold)] +=
                    aminos.iter().map(|&it| BACKGROUND[it]).product::<f64>();
                expected.extend((score >= threshold).then_some(word));
            }
        }
        assert!(rates[1] <= 1e-4 && rates[0] + rates[1] > 1e-4, "{rates:?}");
        let mut words = Neighbourhoods::new(&columns, &[threshold]).at(0).to_vec();
        words.sort_unstable();
        assert_eq!(words, expected);
    }
}
