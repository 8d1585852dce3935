//! Ungapped pieces of an alignment between a member and a representative.

use std::iter::zip;
use std::sync::LazyLock;

use crate::alphabet::{CODES, Residue};
use crate::matrix::Matrix;

/// How far a block's BLOSUM62 score may fall below its best before the block ends.
const X_DROP: i32 = 20;

pub(super) type Scores = [[i8; CODES]; CODES];

pub(super) static BLOSUM62: LazyLock<Scores> = LazyLock::new(|| {
    let matrix = Matrix::blosum62();
    let mut scores = [[-1; CODES]; CODES];
    for a in Residue::amino_acids() {
        for b in Residue::amino_acids() {
            scores[a.index()][b.index()] = matrix.score(a, b) as i8;
        }
    }
    scores
});

/// An ungapped piece of alignment. `member` and `representative` are its starts in the two.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub member: usize,
    pub representative: usize,
    pub len: usize,
    pub score: i32,
}

impl Block {
    /// The best block through position `here` of the member and `there` of the representative.
    pub(super) fn around(
        scores: &Scores,
        (member, here): (&[Residue], usize),
        (representative, there): (&[Residue], usize),
    ) -> Self {
        let score = |(a, b): (&Residue, &Residue)| i32::from(scores[a.index()][b.index()]);
        let behind = zip(
            member[..here].iter().rev(),
            representative[..there].iter().rev(),
        );
        let (left, left_score) = extend(behind.map(score));
        let (right, right_score) =
            extend(zip(&member[here..], &representative[there..]).map(score));
        Self {
            member: here - left,
            representative: there - left,
            len: left + right,
            score: left_score + right_score,
        }
    }

    pub(super) fn member_end(&self) -> usize {
        self.member + self.len
    }

    pub(super) fn representative_end(&self) -> usize {
        self.representative + self.len
    }

    /// The part of this block that follows `before` in both sequences. Its score is prorated.
    pub(super) fn after(&self, before: &Self) -> Option<Self> {
        let in_member = before.member_end().saturating_sub(self.member);
        let in_representative = (before.representative_end()).saturating_sub(self.representative);
        let overlap = in_member.max(in_representative);
        (overlap < self.len).then(|| Self {
            member: self.member + overlap,
            representative: self.representative + overlap,
            len: self.len - overlap,
            score: self.score - (self.score as usize * overlap / self.len) as i32,
        })
    }
}

/// The length and score of the best prefix, by X-drop.
fn extend(scores: impl Iterator<Item = i32>) -> (usize, i32) {
    let (mut sum, mut best_len, mut best_score) = (0, 0, 0);
    for (before, score) in scores.enumerate() {
        sum += score;
        (best_len, best_score) = match sum > best_score {
            true => (before + 1, sum),
            false => (best_len, best_score),
        };
        if sum < best_score - X_DROP {
            break;
        }
    }
    (best_len, best_score)
}
