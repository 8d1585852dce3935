//! One row of the band in vectors, and the moves along it. Cell k is lane k / 4 of stripe k % 4.

use super::table::{LANES, STRIPES, load};
use crate::simd::{Floats, Simd};

pub(super) type Row<S> = [Floats<S>; STRIPES];

/// A row in memory.
pub(super) type StoredRow = [[f32; LANES]; STRIPES];

#[inline(always)]
pub(super) fn store<S: Simd>([a, b, c, d]: Row<S>) -> StoredRow {
    [a.to_array(), b.to_array(), c.to_array(), d.to_array()]
}

/// Each cell takes the value of the one after it.
#[inline(always)]
pub(super) fn from_next<S: Simd>([a, b, c, d]: Row<S>) -> Row<S> {
    [b, c, d, a.shifted(1)]
}

/// Each cell takes the value of the one before it.
#[inline(always)]
pub(super) fn from_previous<S: Simd>([a, b, c, d]: Row<S>) -> Row<S> {
    [d.shifted(-1), a, b, c]
}

/// Moves `lane` to the middle, and fills up with zeros.
#[inline(always)]
pub(super) fn centred<S: Simd>(simd: S, values: Floats<S>, lane: usize) -> Floats<S> {
    if lane == LANES / 2 {
        return values;
    }
    let mut padded = [0.0; 2 * LANES];
    padded[LANES / 2..][..LANES].copy_from_slice(&values.to_array());
    load(simd, &padded, lane)
}

/// For each cell, the greatest of those after it.
#[inline(always)]
pub(super) fn greatest_after<S: Simd>([a, b, c, d]: Row<S>) -> Row<S> {
    let (last_two, mut beyond) = (c.max(d), a.max(b).max(c.max(d)).shifted(1));
    beyond = beyond.max(beyond.shifted(1));
    beyond = beyond.max(beyond.shifted(2));
    beyond = beyond.max(beyond.shifted(4));
    beyond = beyond.max(beyond.shifted(8));
    let after_second = beyond.max(last_two);
    [after_second.max(b), after_second, beyond.max(d), beyond]
}

/// What is left of a gap after some columns.
#[derive(Clone, Copy)]
pub(super) struct Decay<S: Simd> {
    /// After 1, 2 and 3 columns.
    pub by: [Floats<S>; STRIPES - 1],
    /// After 1, 2, 4 and 8 lanes.
    by_lanes: [Floats<S>; 4],
}

impl<S: Simd> Decay<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, extend: f32) -> Self {
        let mut powers = [Floats::splat(simd, 0.0); 7];
        for (power, columns) in powers.iter_mut().zip([1, 2, 3, 4, 8, 16, 32]) {
            // What is too small to matter becomes zero, because denormals are slow.
            let left = f64::from(extend).powi(columns);
            *power = Floats::splat(simd, if left < 1e-9 { 0.0 } else { left as f32 });
        }
        let [one, two, three, by_lanes @ ..] = powers;
        Self {
            by: [one, two, three],
            by_lanes,
        }
    }

    /// For each cell, the sum of those before it, each decayed over the cells between.
    #[inline(always)]
    pub(super) fn sums_before(self, row: Row<S>) -> Row<S> {
        self.sums::<-1>(row)
    }

    /// The same for those after it.
    #[inline(always)]
    pub(super) fn sums_after(self, [a, b, c, d]: Row<S>) -> Row<S> {
        let [d, c, b, a] = self.sums::<1>([d, c, b, a]);
        [a, b, c, d]
    }

    /// Sums along the stripes first, and then in one scan across the lanes on this `SIDE`.
    #[inline(always)]
    fn sums<const SIDE: isize>(self, row: Row<S>) -> Row<S> {
        let [one, two, three] = self.by;
        let into_second = row[0];
        let into_third = row[1] + row[0] * one;
        let into_fourth = row[2] + into_third * one;
        let later_half = row[3] + row[2] * one;
        let mut crossing = (later_half + into_third * two).shifted(SIDE);
        crossing = crossing + crossing.shifted(SIDE) * self.by_lanes[0];
        crossing = crossing + crossing.shifted(2 * SIDE) * self.by_lanes[1];
        crossing = crossing + crossing.shifted(4 * SIDE) * self.by_lanes[2];
        crossing = crossing + crossing.shifted(8 * SIDE) * self.by_lanes[3];
        [
            crossing,
            into_second + crossing * one,
            into_third + crossing * two,
            into_fourth + crossing * three,
        ]
    }
}
