//! What the kernels that run along one row of the matrix share: the layout and the deletion scan.

use crate::alphabet::{CODES, Residue};
use crate::matrix::{FORBIDDEN, GapCosts, ScoreRow};
use crate::simd::{Aligned, Lane, Simd, Vector};

/// The widest vector of 16-bit lanes.
const MAX_LANES: usize = 32;

/// A profile's scores by residue, in column order, padded so that a vector may start at any column.
#[derive(Clone)]
pub(super) struct ScoreTable<T> {
    pub columns: usize,
    stride: usize,
    scores: Aligned<T>,
}

impl<T: Lane> ScoreTable<T> {
    pub(super) fn new<'a>(rows: impl ExactSizeIterator<Item = &'a ScoreRow>) -> Self {
        let columns = rows.len();
        let stride = (columns + MAX_LANES).next_multiple_of(MAX_LANES);
        let mut scores = Aligned::filled(CODES * stride, T::clamped(FORBIDDEN));
        let table = &mut scores[..];
        for (column, row) in rows.enumerate() {
            for (slot, &score) in table[column..].iter_mut().step_by(stride).zip(row) {
                *slot = T::clamped(score);
            }
        }
        Self {
            columns,
            stride,
            scores,
        }
    }

    #[inline(always)]
    pub(super) fn row(&self, residue: Residue) -> &[T] {
        &self.scores[residue.index() * self.stride..][..self.stride]
    }
}

/// Doublings that span the widest vector.
const STAGES: usize = MAX_LANES.ilog2() as usize;

/// Finds the best deletion into each column of a row, one vector after another.
///
/// That is a running maximum which decays by the extension cost. Each stage doubles the distance
/// that it looks back (Hillis and Steele 1986), drawing on the same stage of the previous vector.
#[derive(Clone, Copy)]
pub(super) struct Deletions<S: Simd, T> {
    open: Vector<S, T>,
    /// The cost of extending by 1, 2, 4, ... columns.
    decay: [Vector<S, T>; STAGES + 1],
    previous: [Vector<S, T>; STAGES + 1],
}

impl<S: Simd, T: Lane> Deletions<S, T> {
    /// The state at the start of a row, to the left of which all scores are `outside`.
    #[inline(always)]
    pub(super) fn new(simd: S, gaps: GapCosts, outside: Vector<S, T>) -> Self {
        let mut decay = [outside; STAGES + 1];
        for (stage, cost) in decay.iter_mut().enumerate() {
            *cost = Vector::splat(simd, T::clamped(-gaps.extend << stage));
        }
        Self {
            open: Vector::splat(simd, T::clamped(-gaps.open)),
            decay,
            previous: [outside; STAGES + 1],
        }
    }

    /// The next vector's scores, given those that do not end in a deletion.
    #[inline(always)]
    pub(super) fn complete(&mut self, scores: Vector<S, T>) -> Vector<S, T> {
        let stages = Vector::<S, T>::LANES.ilog2() as usize;
        let mut running = scores;
        // Unrolled by hand, because each shift must be a constant.
        running = self.double::<0>(running);
        running = self.double::<1>(running);
        running = self.double::<2>(running);
        running = self.double::<3>(running);
        running = self.double::<4>(running);
        self.previous[stages] = running.max(self.previous[stages] + self.decay[stages]);
        scores.max(self.previous[stages] + self.open)
    }

    #[inline(always)]
    fn double<const STAGE: usize>(&mut self, running: Vector<S, T>) -> Vector<S, T> {
        if 1 << STAGE >= Vector::<S, T>::LANES {
            return running;
        }
        let behind = running.shift_up(1 << STAGE, self.previous[STAGE]);
        self.previous[STAGE] = running;
        running.max(behind + self.decay[STAGE])
    }
}
