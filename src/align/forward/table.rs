//! A profile laid out so that each stripe of Forward's band is one load.

use crate::alphabet::CODES;
use crate::simd::{Floats, Simd};

pub(super) const LANES: usize = 16;
pub(super) const STRIPES: usize = 4;

/// The diagonals in the band. It bridges gaps of up to half as many residues.
pub(super) const BAND_WIDTH: usize = LANES * STRIPES;

/// The rows from one centring to the next.
pub(super) const BLOCK: usize = 8;

/// Empty columns on either side of a profile, so that the band needs no edge cases.
pub(super) const MARGIN: usize = BAND_WIDTH + 4 * BLOCK;

/// One profile position as Forward sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub odds: [f32; CODES],
    /// The weight of opening a gap of either kind after it, relative to going on with a match.
    pub open: f32,
}

/// Rows of values for each column, in the order of one direction. In a row, every fourth column
/// stands together, so that a stripe is one load.
pub(crate) struct Table {
    /// A quarter of a row's length.
    quarter: usize,
    /// A band that starts before this column reaches none that has a bonus.
    pub(super) first_with_bonus: usize,
    /// A row of odds for each residue code, then [`Self::OPEN`] and [`Self::END_BONUS`].
    values: Vec<f32>,
}

impl Table {
    pub(super) const OPEN: usize = CODES;
    pub(super) const END_BONUS: usize = CODES + 1;

    pub(super) fn new<'a>(
        columns: impl ExactSizeIterator<Item = (&'a Position, f32)>,
        end_bonus: &[f32],
    ) -> Self {
        let count = columns.len();
        let quarter = (count + 2 * MARGIN).div_ceil(STRIPES);
        let mut table = Self {
            quarter,
            first_with_bonus: (MARGIN + count).saturating_sub(end_bonus.len() + BAND_WIDTH),
            values: vec![0.0; (CODES + 2) * STRIPES * quarter],
        };
        for (column, (position, open)) in columns.enumerate() {
            let bonus = end_bonus.get(count - 1 - column).copied().unwrap_or(0.0);
            let place = table.place(column + MARGIN);
            let slots = table.values[place..].iter_mut().step_by(STRIPES * quarter);
            for (slot, value) in slots.zip(position.odds.into_iter().chain([open, bonus])) {
                *slot = value;
            }
        }
        table
    }

    /// Where a column, counted from the start of the margin, stands in a row.
    #[inline(always)]
    pub(super) fn place(&self, column: usize) -> usize {
        column % STRIPES * self.quarter + column / STRIPES
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[f32] {
        &self.values[row * STRIPES * self.quarter..][..STRIPES * self.quarter]
    }
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, row: &[f32], place: usize) -> Floats<S> {
    Floats::load(
        simd,
        row[place..]
            .first_chunk()
            .expect("the margin is a band wide"),
    )
}
