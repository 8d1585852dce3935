//! An alignment spelled out and counted.

use crate::align::{Alignment, Step};
use crate::alphabet::Residue;
use crate::matrix::Matrix;

/// The three lines of a pairwise alignment, all ASCII and of one length, and what they show.
#[derive(Default)]
pub(crate) struct Comparison {
    pub query: String,
    /// The letter where the two agree, `+` where they score above zero.
    pub midline: String,
    pub target: String,
    pub identities: usize,
    /// Pairs that score above zero in the plain matrix, even in rounds that search with a PSSM.
    pub positives: usize,
    pub gaps: usize,
    pub gap_openings: usize,
}

impl Comparison {
    pub(crate) fn new(
        alignment: &Alignment,
        query: &[Residue],
        target: &[Residue],
        matrix: &Matrix,
    ) -> Self {
        let mut comparison = Self {
            gap_openings: alignment
                .runs
                .iter()
                .filter(|(step, _)| *step != Step::Match)
                .count(),
            ..Self::default()
        };
        for pair in alignment.pairs() {
            let (a, b) = (
                pair.query.map(|at| query[at]),
                pair.target.map(|at| target[at]),
            );
            let mark = match a.zip(b) {
                Some((a, b)) if a == b => a.letter(),
                Some((a, b)) if matrix.score(a, b) > 0 => '+',
                _ => ' ',
            };
            comparison.query.push(a.unwrap_or(Residue::GAP).letter());
            comparison.midline.push(mark);
            comparison.target.push(b.unwrap_or(Residue::GAP).letter());
            comparison.identities += usize::from(a == b);
            comparison.positives += usize::from(mark != ' ');
            comparison.gaps += usize::from(a.zip(b).is_none());
        }
        comparison
    }

    pub(crate) fn len(&self) -> usize {
        self.midline.len()
    }

    pub(crate) fn mismatches(&self) -> usize {
        self.len() - self.identities - self.gaps
    }

    /// BLAST's traceback operations: the length of each identical run, both letters elsewhere.
    pub(super) fn btop(&self) -> String {
        let pairs: Vec<_> = self.query.chars().zip(self.target.chars()).collect();
        let spell = |run: &[(char, char)]| match run[0] {
            (a, b) if a == b => run.len().to_string(),
            (a, b) => format!("{a}{b}"),
        };
        pairs
            .chunk_by(|left, right| left.0 == left.1 && right.0 == right.1)
            .map(spell)
            .collect()
    }
}
