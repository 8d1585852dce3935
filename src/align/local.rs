//! Smith-Waterman for one target: the best score and where it ends, in linear memory.
//!
//! It runs in 16 bits, and again in 32 if the score saturates.

use std::sync::OnceLock;

use super::alignment::Point;
use super::row::{Deletions, ScoreTable};
use crate::alphabet::Residue;
use crate::matrix::{GapCosts, ScoreRow};
use crate::simd::{Aligned, Backend, Kernel, Lane, Simd, Vector};

/// The best local alignment's score and last pair: of several, the first in the target, then in
/// the query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Peak {
    pub score: i32,
    pub end: Point,
}

/// A profile laid out for Smith-Waterman.
pub(crate) struct LocalAligner {
    backend: Backend,
    columns: Vec<ScoreRow>,
    gaps: GapCosts,
    narrow: ScoreTable<i16>,
    wide: OnceLock<ScoreTable<i32>>,
}

impl LocalAligner {
    pub(crate) fn new(backend: Backend, columns: &[ScoreRow], gaps: GapCosts) -> Self {
        let narrow = ScoreTable::new(columns.iter());
        Self {
            backend,
            columns: columns.to_vec(),
            gaps,
            narrow,
            wide: OnceLock::new(),
        }
    }

    /// The peak, unless no pair scores above zero.
    pub(crate) fn peak(&self, target: &[Residue]) -> Option<Peak> {
        let gaps = self.gaps;
        let peak = self.backend.run(Fill {
            table: &self.narrow,
            gaps,
            target,
        })?;
        if peak.score < i16::MAX.into() {
            return Some(peak);
        }
        let table = self
            .wide
            .get_or_init(|| ScoreTable::new(self.columns.iter()));
        self.backend.run(Fill {
            table,
            gaps,
            target,
        })
    }
}

struct Fill<'a, T> {
    table: &'a ScoreTable<T>,
    gaps: GapCosts,
    target: &'a [Residue],
}

impl<T: Lane> Kernel for Fill<'_, T> {
    type Output = Option<Peak>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<Peak> {
        let lanes = Vector::<S, T>::LANES;
        let width = self.table.columns.next_multiple_of(lanes);
        let mut memory = Aligned::filled(3 * width, T::default());
        let (row, rest) = memory.split_at_mut(width);
        let (insertions, best_row) = rest.split_at_mut(width);

        let zero = Vector::splat(simd, T::default());
        let open = Vector::splat(simd, T::clamped(-self.gaps.open - self.gaps.extend));
        let extend = Vector::splat(simd, T::clamped(-self.gaps.extend));
        let no_deletions = Deletions::new(simd, self.gaps, zero);
        let (mut best, mut best_position) = (T::default(), None);
        for (position, &residue) in self.target.iter().enumerate() {
            let (mut deletions, mut above_left, mut peak) = (no_deletions, zero, zero);
            let cells = row
                .chunks_exact_mut(lanes)
                .zip(insertions.chunks_exact_mut(lanes));
            for ((cell, inserted), scores) in cells.zip(self.table.row(residue).chunks_exact(lanes))
            {
                let above = Vector::load(simd, cell);
                let matched = above.shift_up(1, above_left) + Vector::load(simd, scores);
                let insertion = (above + open).max(Vector::load(simd, inserted) + extend);
                above_left = above;
                peak = peak.max(matched);
                insertion.store(inserted);
                deletions
                    .complete(matched.max(insertion).max(zero))
                    .store(cell);
            }
            if peak.any_above(Vector::splat(simd, best)) {
                (best, best_position) = (peak.peak(), Some(position));
                best_row.copy_from_slice(row);
                if best == T::MAX {
                    break;
                }
            }
        }
        let query = best_row.iter().position(|&score| score == best)?;
        Some(Peak {
            score: best.into(),
            end: Point {
                query,
                target: best_position?,
            },
        })
    }
}
