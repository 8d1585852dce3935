//! The spaced words that seeds are made of.

use crate::alphabet::{AMINO_ACIDS, CODES, Residue};
use crate::simd::{Backend, Kernel, Simd, Vector};

/// The offsets of a word's residues from its start: the spaced pattern 11010011.
pub(crate) const WORD_PATTERN: [usize; 5] = [0, 1, 3, 6, 7];

/// The number of positions from a word's first residue to its last, inclusive.
pub(crate) const WORD_SPAN: usize = WORD_PATTERN[WORD_PATTERN.len() - 1] + 1;

/// The number of possible words. A word is a number in base 20, most significant residue first.
pub(crate) const WORDS: usize = AMINO_ACIDS.pow(WORD_PATTERN.len() as u32);

/// Each residue's digit. Rare letters read as alanine, which at worst wastes an extension.
const DIGITS: [u8; CODES] = {
    let (mut digits, mut amino) = ([0; CODES], 0);
    while amino < AMINO_ACIDS {
        digits[Residue::from_amino(amino).index()] = amino as u8;
        amino += 1;
    }
    digits
};

/// A residue's digit in a word: its index among the 20 amino acids, or 0 for a rare letter.
#[inline(always)]
pub(crate) fn word_digit(residue: Residue) -> usize {
    DIGITS[residue.index()].into()
}

/// The word that `residues` start with, if a whole one fits.
pub(super) fn first_word(residues: &[Residue]) -> Option<u32> {
    let window: &[Residue; WORD_SPAN] = residues.first_chunk()?;
    let append = |word, &at: &usize| word * AMINO_ACIDS + word_digit(window[at]);
    Some(WORD_PATTERN.iter().fold(0, append) as u32)
}

/// Computes the words of sequences. Reusing one reader avoids allocations.
#[derive(Default)]
pub(crate) struct WordReader {
    digits: Vec<i8>,
    words: Vec<u32>,
}

impl WordReader {
    /// The word that starts at each position of `residues` where a whole one fits.
    pub(crate) fn read(&mut self, backend: Backend, residues: &[Residue]) -> &[u32] {
        backend.run(Read {
            reader: self,
            residues,
        });
        &self.words
    }
}

/// A kernel, so that the compiler may use the back end's vectors for its plain loops.
struct Read<'a> {
    reader: &'a mut WordReader,
    residues: &'a [Residue],
}

impl Kernel for Read<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        const BASE: u16 = AMINO_ACIDS as u16;
        let WordReader { digits, words } = self.reader;
        digits.clear();
        digits.extend(self.residues.iter().map(|residue| residue.index() as i8));
        digits.resize(self.residues.len().next_multiple_of(S::BYTES) + S::BYTES, 0);
        for codes in digits.chunks_exact_mut(S::BYTES) {
            let table = bytemuck::cast_ref(&DIGITS);
            Vector::load(simd, codes).look_up_in(table).store(codes);
        }
        let count = (self.residues.len() + 1).saturating_sub(WORD_SPAN);
        words.resize(count, 0);
        let [a, b, c, d, e] = WORD_PATTERN.map(|offset| &digits[offset..][..count]);
        for (at, word) in words[..count].iter_mut().enumerate() {
            let digit = |digits: &[i8]| u16::from(digits[at].cast_unsigned());
            let head = (digit(a) * BASE + digit(b)) * BASE + digit(c);
            let tail = digit(d) * BASE + digit(e);
            *word = u32::from(head) * u32::from(BASE * BASE) + u32::from(tail);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;

    #[test]
    fn a_word_is_its_residues_in_base_twenty() {
        for backend in Backend::available() {
            let mut reader = WordReader::default();
            // R, N, D, C and V are digits 1, 2, 3, 4 and 19; W is 17, and X reads as 0.
            let expected = [
                160_000 + 2 * 8000 + 3 * 400 + 4 * 20 + 19,
                2 * 160_000 + 17 * 8000 + 17 * 400 + 19 * 20,
            ];
            assert_eq!(reader.read(backend, &encode("RNWDWWCVX")), expected);
            assert!(reader.read(backend, &encode("RNWDWWC")).is_empty());
        }
    }
}
