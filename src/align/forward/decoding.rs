//! The alignment with the most right pairs to be expected (Holmes and Durbin 1998).
//!
//! One pass leads back to the anchor through the band that Forward has left. It computes Backward,
//! whose product with Forward is each pair's posterior probability P, and with that
//!
//! ```text
//! worth[j][i] = P[j][i] + ahead[j][i]
//! ahead[j][i] = max(worth[j+1][i+1], worth[j+1][i+1+k] - gap, worth[j+1+k][i+1] - gap)
//! ```

use std::ops::Range;

use super::row::{self, Decay, StoredRow, centred, from_previous, greatest_after};
use super::table::{BAND_WIDTH, BLOCK, STRIPES, Table, load};
use super::{Band, Course, Direction, ForwardModel, Rows};
use crate::align::alignment::{Alignment, Point};
use crate::simd::{Floats, Kernel, Simd};

/// Backward is cut off here. Only a cell that Forward has all but missed can come near it, and such
/// a cell could overflow.
const MOST_BACKWARD: f32 = 1e12;

/// An end with less weight gets none, because denormals are slow.
const LEAST_END: f64 = 1e-12;

/// A gap must gain this many right pairs, or a doubtful stretch would be shredded into short ones.
pub(in crate::align) const GAP_COST: f32 = 0.3;

/// A pair of a decoded alignment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DecodedPair {
    pub at: Point,
    /// The share of the alignments' weight that passes through it.
    pub posterior: f32,
}

impl ForwardModel {
    /// The alignment through `anchor` within `span` of the target, from the bands that
    /// [`Self::explore`] has filled. It comes with its pairs on each side, from the anchor outward.
    pub(crate) fn decode(
        &self,
        target: impl Rows,
        anchor: Point,
        span: Range<usize>,
        bands: &mut [Band; 2],
    ) -> (Alignment, [Vec<DecodedPair>; 2]) {
        let [left, right] = Course::both(anchor, span).map(|course| {
            let band = &mut bands[course.direction as usize];
            self.backend.run(Return {
                model: self,
                target,
                course,
                band,
            });
            band.best_path(course)
        });
        let pairs = left.iter().rev().chain(&right[1..]).map(|pair| pair.at);
        (Alignment::from_pairs(pairs), [left, right])
    }
}

/// Replaces each cell of Forward with its worth, and notes what lies ahead of it.
struct Return<'a, T> {
    model: &'a ForwardModel,
    target: T,
    course: Course,
    band: &'a mut Band,
}

impl<T: Rows> Kernel for Return<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self {
            model,
            target,
            course,
            band,
        } = self;
        let table = &model.tables[course.direction as usize];
        let (openings, bonuses) = (table.row(Table::OPEN), table.row(Table::END_BONUS));
        let (zero, decay) = (Floats::splat(simd, 0.0), Decay::new(simd, model.extend));
        let gap = Floats::splat(simd, -GAP_COST);
        // Of the next row: the weight of going on by a match in each cell or by an insertion, each
        // cell's worth, and the greatest worth in its column from there on.
        let [mut matched, mut inserted, mut worth, mut below] = [[zero; STRIPES]; 4];
        let log_total = band.log2_total(course.rows);
        band.ahead.set_len(course.rows);
        let (cells, aheads) = (&mut *band.cells, &mut *band.ahead);

        for first in (0..course.rows).step_by(BLOCK).rev() {
            let (start, exponent) = band.blocks[first / BLOCK];
            if let Some(&(next, next_exponent)) = band.blocks.get(first / BLOCK + 1) {
                // This undoes the centring and the scaling that Forward did here.
                let lane = (start + BLOCK + BAND_WIDTH / 2 - next) / STRIPES;
                let scale = f32::from_bits(((127 + exponent - next_exponent) as u32) << 23);
                for stripe in 0..STRIPES {
                    matched[stripe] = rescaled(simd, centred(simd, matched[stripe], lane), scale);
                    inserted[stripe] = rescaled(simd, centred(simd, inserted[stripe], lane), scale);
                    worth[stripe] = centred(simd, worth[stripe], lane);
                    below[stripe] = centred(simd, below[stripe], lane);
                }
            }
            // With this weight for an end, Forward times Backward needs no division.
            let end = libm::exp2(f64::from(exponent) - log_total);
            let end = if end < LEAST_END { 0.0 } else { end as f32 };

            for row in (first..course.rows.min(first + BLOCK)).rev() {
                let column = start + row - first;
                let odds = target.odds(simd, table, course.position(row), column);
                let (deleting, inserting) = (decay.sums_after(matched), from_previous(inserted));
                let (beside, under) = (greatest_after(worth), from_previous(below));
                let (mut ahead, end) = (
                    [zero; STRIPES],
                    Floats::splat(simd, end * course.exit(target, row)),
                );
                for stripe in 0..STRIPES {
                    let place = table.place(column + stripe);
                    let open = load(simd, openings, place);
                    let gapped = open * (deleting[stripe] + inserting[stripe]);
                    let mut backward = end + matched[stripe] + gapped;
                    if column >= table.first_with_bonus {
                        backward = backward + end * load(simd, bonuses, place);
                    }
                    inserted[stripe] = matched[stripe] + inserting[stripe] * decay.by[0];
                    matched[stripe] = backward * odds[stripe];

                    ahead[stripe] = worth[stripe].max(beside[stripe].max(below[stripe]) + gap);
                    let forward = Floats::load(simd, &cells[row][stripe]);
                    worth[stripe] = forward * backward + ahead[stripe];
                    below[stripe] = worth[stripe].max(under[stripe]);
                }
                (cells[row], aheads[row]) = (row::store(worth), row::store(ahead));
            }
        }
    }
}

#[inline(always)]
fn rescaled<S: Simd>(simd: S, values: Floats<S>, scale: f32) -> Floats<S> {
    let mut lanes = (values * Floats::splat(simd, scale)).to_array();
    for lane in &mut lanes {
        *lane = if *lane < MOST_BACKWARD {
            *lane
        } else {
            MOST_BACKWARD
        };
    }
    Floats::load(simd, &lanes)
}

impl Band {
    /// The binary log of the summed weight of the alignments that end within so many rows.
    fn log2_total(&self, rows: usize) -> f64 {
        let blocks = self.sums[..rows].chunks(BLOCK).zip(&self.blocks);
        let highest = (blocks.clone().map(|(_, block)| block.1).max()).unwrap_or(0);
        let scaled = |(sums, block): (&[f32], &(usize, i32))| {
            libm::ldexp(sums.iter().sum::<f32>().into(), block.1 - highest)
        };
        libm::log2(blocks.map(scaled).sum()) + f64::from(highest)
    }

    fn first_column(&self, row: usize) -> usize {
        self.blocks[row / BLOCK].0 + row % BLOCK
    }

    /// One value of a stored matrix, if the band holds it.
    #[inline]
    fn at(&self, matrix: &[StoredRow], row: usize, column: usize) -> Option<f32> {
        let cell = column.wrapping_sub(self.first_column(row));
        Some(*matrix[row][cell % STRIPES].get(cell / STRIPES)?)
    }

    /// After [`Return`]: the pairs of the best path.
    fn best_path(&self, course: Course) -> Vec<DecodedPair> {
        let (worth, ahead) = (&self.cells[..course.rows], &self.ahead[..course.rows]);
        let origin = self.first_column(0) + BAND_WIDTH / 2;
        let mut pairs = Vec::with_capacity(course.rows);
        let mut next = Some((0, origin));
        while let Some((row, column)) = next {
            let [here, wanted] = [worth, ahead].map(|it| self.at(it, row, column).unwrap_or(0.0));
            let query = match course.direction {
                Direction::Left => course.anchor.query - (column - origin),
                Direction::Right => course.anchor.query + (column - origin),
            };
            let target = course.position(row);
            pairs.push(DecodedPair {
                at: Point { query, target },
                posterior: here - wanted,
            });
            let (row, column) = (row + 1, column + 1);
            next = match wanted > 0.0 {
                true if self.at(worth, row, column) == Some(wanted) => Some((row, column)),
                true => self.best_after_gap(worth, row, column),
                false => None,
            };
        }
        pairs
    }

    /// The best cell that a gap from this one leads to. Searching is cheaper than storing pointers.
    fn best_after_gap(
        &self,
        worth: &[StoredRow],
        row: usize,
        column: usize,
    ) -> Option<(usize, usize)> {
        let cell = |row, column| Some((self.at(worth, row, column)?, (row, column)));
        let band = self.first_column(row)..self.first_column(row) + BAND_WIDTH;
        let deletions =
            (band.start.max(column + 1)..band.end).filter_map(|column| cell(row, column));
        let insertions = (row + 1..worth.len()).map_while(|row| cell(row, column));
        let best = (deletions.chain(insertions))
            .reduce(|best, other| if other.0 > best.0 { other } else { best })?;
        (best.0 > 0.0).then_some(best.1)
    }
}
