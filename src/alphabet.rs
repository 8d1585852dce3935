//! Residue codes, and distributions over the twenty amino acids.

use bytemuck::{Pod, Zeroable};

/// NCBI's `ncbistdaa` order. Sharing its codes lets BLAST databases be searched in place.
pub(crate) const LETTERS: &[u8; 28] = b"-ABCDEFGHIKLMNPQRSTVWXYZU*OJ";

/// The order of every 20-vector, as in BLAST's matrices and PSSMs.
pub(crate) const AMINO_LETTERS: &[u8; AMINO_ACIDS] = b"ARNDCQEGHILKMFPSTWYV";

/// How many standard amino acids there are.
pub(crate) const AMINO_ACIDS: usize = 20;

/// The width of a table indexed by [`Residue::index`].
pub(crate) const CODES: usize = 32;

/// One value per amino acid, in [`AMINO_LETTERS`] order.
pub(crate) type Frequencies = [f64; AMINO_ACIDS];

/// The background of BLAST's statistics and PSSMs (Robinson and Robinson 1991).
pub(crate) const BACKGROUND: Frequencies = [
    0.07805, 0.05129, 0.04487, 0.05364, 0.01925, 0.04264, 0.06295, 0.07377, 0.02199, 0.05142,
    0.09019, 0.05744, 0.02243, 0.03856, 0.05203, 0.07120, 0.05841, 0.01330, 0.03216, 0.06441,
];

/// A letter of a protein sequence, or a gap.
///
/// Any byte is a valid `Residue`, so a damaged database cannot index out of a table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Residue(u8);

const NONE: u8 = u8::MAX;

/// For each byte, its place in `letters`, whatever its case.
const fn places(letters: &[u8]) -> [u8; 256] {
    let mut table = [NONE; 256];
    let mut place = 0;
    while place < letters.len() {
        table[letters[place] as usize] = place as u8;
        table[letters[place].to_ascii_lowercase() as usize] = place as u8;
        place += 1;
    }
    table
}

const CODE_OF_LETTER: [u8; 256] = places(LETTERS);

const AMINO_OF_CODE: [u8; CODES] = {
    let amino_of_letter = places(AMINO_LETTERS);
    let mut table = [NONE; CODES];
    let mut code = 0;
    while code < LETTERS.len() {
        table[code] = amino_of_letter[LETTERS[code] as usize];
        code += 1;
    }
    table
};

impl Residue {
    pub(crate) const GAP: Self = Self::of(b'-');
    pub(crate) const X: Self = Self::of(b'X');
    pub(crate) const STOP: Self = Self::of(b'*');

    /// Pads a target for a kernel. No letter has this code.
    pub(crate) const FILLER: Self = Self(CODES as u8 - 1);

    /// The residue of a letter that is known to be one.
    pub(crate) const fn of(letter: u8) -> Self {
        Self::from_letter(letter).expect("a letter of the alphabet")
    }

    /// The residue of a letter in either case, `*` or `-`.
    pub(crate) const fn from_letter(letter: u8) -> Option<Self> {
        match CODE_OF_LETTER[letter as usize] {
            NONE => None,
            code => Some(Self(code)),
        }
    }

    /// The residue with this `ncbistdaa` code.
    pub(crate) const fn from_code(code: u8) -> Self {
        Self(code)
    }

    /// The amino acid at this place of a 20-vector.
    pub(crate) const fn from_amino(amino: usize) -> Self {
        Self::of(AMINO_LETTERS[amino])
    }

    /// Every letter of the alphabet and the gap, in code order.
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        (0..LETTERS.len() as u8).map(Self)
    }

    /// The twenty amino acids, in the order of a 20-vector.
    pub(crate) fn amino_acids() -> impl Iterator<Item = Self> + Clone {
        (0..AMINO_ACIDS).map(Self::from_amino)
    }

    /// The residue's code, always below [`CODES`].
    #[inline(always)]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize % CODES
    }

    /// The residue's place in a 20-vector, if it is a standard amino acid.
    #[inline(always)]
    pub(crate) const fn amino(self) -> Option<usize> {
        match AMINO_OF_CODE[self.index()] {
            NONE => None,
            amino => Some(amino as usize),
        }
    }

    /// The upper-case letter.
    pub(crate) fn letter(self) -> char {
        LETTERS
            .get(self.index())
            .map_or('X', |&letter| char::from(letter))
    }
}

impl std::fmt::Debug for Residue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.letter())
    }
}

/// The letters of `residues`.
pub(crate) fn spell(residues: &[Residue]) -> String {
    residues.iter().map(|residue| residue.letter()).collect()
}

/// The residues of a test's literal.
#[cfg(test)]
pub(crate) fn encode(letters: &str) -> Vec<Residue> {
    letters.bytes().map(Residue::of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_letter_survives_encoding() {
        assert_eq!(
            spell(&encode("acdefghiklmnpqrstvwyBZJUOX*-")),
            "ACDEFGHIKLMNPQRSTVWYBZJUOX*-"
        );
    }

    #[test]
    fn codes_are_ncbistdaa() {
        assert_eq!(
            [b'A', b'X', b'*', b'J'].map(|letter| Residue::of(letter).index()),
            [1, 21, 25, 27]
        );
        assert_eq!(
            [b'R', b'V', b'B'].map(|letter| Residue::of(letter).amino()),
            [Some(1), Some(19), None]
        );
    }

    #[test]
    fn any_byte_indexes_a_table() {
        assert!((0..=u8::MAX).all(|code| Residue::from_code(code).index() < CODES));
    }
}
