//! The Forward sum over the alignments that pass through one pair, the anchor (Frith 2024).
//!
//! ```text
//! M[j][i] = odds[i][x_j] * weight[j] * (M[j-1][i-1] + I[j-1][i-1] + D[j-1][i-1])
//! I[j][i] = open[i] * M[j-1][i] + extend * I[j-1][i]
//! D[j][i] = open[i-1] * M[j][i-1] + extend * D[j][i-1]
//! ```
//!
//! The recurrence runs outward from the anchor in both directions, and the two sums multiply. It
//! keeps a band of 64 diagonals.
//!
//! After every eight rows the band is centred on its best cell and divided by a power of two, which
//! is exact. Odds below 10^4 cannot overflow in between. [`decoding`] reads an alignment from it.

pub(super) mod decoding;
mod row;
mod table;
mod targets;

use std::f64::consts::LN_2;
use std::ops::Range;

use self::row::{Decay, StoredRow, centred, from_next};
pub(crate) use self::table::Position;
use self::table::{BAND_WIDTH, BLOCK, LANES, MARGIN, STRIPES, Table, load};
pub(crate) use self::targets::{ProfileTarget, Rows, WeightedTarget};
use super::alignment::Point;
use crate::simd::{Aligned, Backend, Floats, Kernel, Simd};
use crate::units::Nats;

/// Which way a sweep leaves the anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Left,
    Right,
}

/// A profile laid out for both directions.
pub(crate) struct ForwardModel {
    backend: Backend,
    /// By [`Direction`].
    tables: [Table; 2],
    columns: usize,
    /// The weight of each gap position after the first.
    extend: f32,
}

/// What one sweep leaves behind. Reused, it spares the allocations.
#[derive(Default)]
pub(crate) struct Band {
    /// For each block of rows, the first row's first column and the power of two that its cells lack.
    blocks: Vec<(usize, i32)>,
    /// The weight of the alignments that end in each row.
    sums: Vec<f32>,
    /// Each row's matches, if the sweep keeps them. Decoding overwrites them.
    cells: Aligned<StoredRow>,
    /// For decoding: the worth of the best path on from each cell.
    ahead: Aligned<StoredRow>,
}

impl Band {
    /// For each row, the log of the summed weight of the alignments that end there.
    pub(crate) fn end_scores(&self) -> impl Iterator<Item = f32> {
        let blocks = self.sums.chunks(BLOCK).zip(&self.blocks);
        blocks.flat_map(|(sums, &(_, exponent))| {
            sums.iter()
                .map(move |&sum| (rough_log2(sum) + exponent as f32) * LN_2 as f32)
        })
    }

    /// The row in which the most weight ends.
    pub(crate) fn best_row(&self) -> usize {
        // Only the best row of each block is worth a logarithm.
        let best_of = |(block, sums): (usize, &[f32])| {
            let (row, sum) = (sums.iter().enumerate().max_by_key(|it| it.1.to_bits()))?;
            let height = rough_log2(*sum) + self.blocks[block].1 as f32;
            Some((height, block * BLOCK + row))
        };
        let blocks = self.sums.chunks(BLOCK).enumerate().filter_map(best_of);
        blocks
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |it| it.1)
    }

    /// About how many columns the band's centre has advanced by this row.
    pub(crate) fn columns_at(&self, row: usize) -> usize {
        (self.blocks[row / BLOCK].0 + row % BLOCK).saturating_sub(self.blocks[0].0)
    }
}

/// Within 0.01, and several times as fast as the exact one.
#[inline]
pub(crate) fn rough_log2(value: f32) -> f32 {
    let bits = value.to_bits();
    let fraction = (bits & 0x7f_ffff) as f32 / (1 << 23) as f32;
    (bits >> 23) as f32 - 127.0 + fraction * (1.346 - 0.346 * fraction)
}

/// Where a sweep starts, and how far it may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Course {
    pub anchor: Point,
    pub direction: Direction,
    /// The most rows, the anchor's among them.
    pub rows: usize,
}

impl Course {
    /// To the left and to the right of an anchor, within `room` of the target.
    fn both(anchor: Point, room: Range<usize>) -> [Self; 2] {
        let course = |direction, rows| Self {
            anchor,
            direction,
            rows,
        };
        [
            course(Direction::Left, anchor.target + 1 - room.start),
            course(Direction::Right, room.end - anchor.target),
        ]
    }

    /// The weight of stopping in a row, by its distance from the target's end.
    #[inline(always)]
    fn exit(self, target: impl Rows, row: usize) -> f32 {
        let distance = match self.direction {
            Direction::Left => self.anchor.target - row,
            Direction::Right => target.count() - 1 - self.anchor.target - row,
        };
        1.0 + target.end_bonus().get(distance).unwrap_or(&0.0)
    }

    /// The target position of a row.
    #[inline(always)]
    fn position(self, row: usize) -> usize {
        match self.direction {
            Direction::Left => self.anchor.target - row,
            Direction::Right => self.anchor.target + row,
        }
    }
}

impl ForwardModel {
    /// `end_bonus` is the extra weight of stopping at each distance from an end of the profile.
    pub(crate) fn new(
        backend: Backend,
        positions: &[Position],
        extend: f32,
        end_bonus: &[f32],
    ) -> Self {
        let rightward = positions.iter().map(|position| (position, position.open));
        // Going left, the gap that follows a column is the one that its left neighbour opens.
        let leftward = (0..positions.len()).rev();
        let leftward = leftward.map(|at| (&positions[at], positions[at.saturating_sub(1)].open));
        Self {
            backend,
            tables: [
                Table::new(leftward, end_bonus),
                Table::new(rightward, end_bonus),
            ],
            columns: positions.len(),
            extend,
        }
    }

    /// The log of the summed weight of all alignments that lead from the anchor in one direction.
    /// The sweep ends once its best cell has fallen by `x_drop`.
    pub(crate) fn sweep<const KEEPS_CELLS: bool>(
        &self,
        target: impl Rows,
        course: Course,
        x_drop: Nats,
        band: &mut Band,
    ) -> Nats {
        Nats(self.backend.run(Sweep::<_, KEEPS_CELLS> {
            model: self,
            target,
            course,
            x_drop: (x_drop.0 / LN_2) as f32,
            band,
        }))
    }

    /// The log of the summed weight of the alignments through `anchor`, within `room` of the target.
    /// The first band is left with the leftward sweep and the last with the rightward one.
    pub(crate) fn sum_through<const BANDS: usize>(
        &self,
        target: impl Rows,
        anchor: Point,
        room: Range<usize>,
        x_drop: Nats,
        bands: &mut [Band; BANDS],
    ) -> Nats {
        let [left, right] = Course::both(anchor, room);
        let left = self.sweep::<false>(target, left, x_drop, &mut bands[0]);
        let right = self.sweep::<false>(target, right, x_drop, &mut bands[BANDS - 1]);
        // The sums of both directions hold the anchor's odds.
        let table = &self.tables[Direction::Right as usize];
        let odds = target.pair_odds(table, anchor.target, anchor.query + MARGIN);
        Nats(left.0 + right.0 - f64::from(odds).ln())
    }

    /// The same sweeps, which keep their cells for [`Self::decode`].
    pub(crate) fn explore(
        &self,
        target: impl Rows,
        anchor: Point,
        room: Range<usize>,
        x_drop: Nats,
        bands: &mut [Band; 2],
    ) {
        for (course, band) in Course::both(anchor, room).into_iter().zip(bands) {
            self.sweep::<true>(target, course, x_drop, band);
        }
    }

    /// The anchor's column in its direction's table.
    fn first_column(&self, course: Course) -> usize {
        MARGIN
            + match course.direction {
                Direction::Left => self.columns - 1 - course.anchor.query,
                Direction::Right => course.anchor.query,
            }
    }
}

/// Fills the band, and gives the log of its sum.
struct Sweep<'a, T, const KEEPS_CELLS: bool> {
    model: &'a ForwardModel,
    target: T,
    course: Course,
    /// In bits.
    x_drop: f32,
    band: &'a mut Band,
}

impl<T: Rows, const KEEPS_CELLS: bool> Kernel for Sweep<'_, T, KEEPS_CELLS> {
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> f64 {
        let Self {
            model,
            target,
            course,
            x_drop,
            band,
        } = self;
        let table = &model.tables[course.direction as usize];
        let (openings, bonuses) = (table.row(Table::OPEN), table.row(Table::END_BONUS));
        let (zero, decay) = (Floats::splat(simd, 0.0), Decay::new(simd, model.extend));
        let mut anchor = [0.0; LANES];
        anchor[LANES / 2] = 1.0;
        // The paths that reach each cell of the next row, and the insertions that go on into it.
        let (mut reached, mut inserted) = (
            [Floats::load(simd, &anchor), zero, zero, zero],
            [zero; STRIPES],
        );
        let mut column = model.first_column(course) - BAND_WIDTH / 2;
        let (mut total, mut exponent, mut record) = (0.0, 0, f32::MIN);
        band.blocks.clear();
        band.sums.clear();

        for first in (0..course.rows).step_by(BLOCK) {
            let rows = first..course.rows.min(first + BLOCK);
            band.blocks.push((column, exponent));
            if KEEPS_CELLS {
                band.cells.set_len(rows.end);
            }
            let (mut peak, mut ended) = (zero, zero);
            for row in rows {
                let odds = target.odds(simd, table, course.position(row), column);
                let (mut matched, mut opened, mut bonus) = ([zero; STRIPES], [zero; STRIPES], zero);
                for stripe in 0..STRIPES {
                    let place = table.place(column + stripe);
                    matched[stripe] = reached[stripe] * odds[stripe];
                    opened[stripe] = matched[stripe] * load(simd, openings, place);
                    if column >= table.first_with_bonus {
                        bonus = bonus + matched[stripe] * load(simd, bonuses, place);
                    }
                }
                let deleted = decay.sums_before(opened);
                for stripe in 0..STRIPES {
                    reached[stripe] = matched[stripe] + inserted[stripe] + deleted[stripe];
                    opened[stripe] = opened[stripe] + inserted[stripe] * decay.by[0];
                }
                // An insertion stays in its column, while the band moves one to the right.
                inserted = from_next(opened);
                column += 1;

                let [a, b, c, d] = matched;
                let lanes = (a + b) + (c + d);
                peak = peak.max(lanes);
                let ending = (lanes + bonus) * Floats::splat(simd, course.exit(target, row));
                ended = ended + ending;
                band.sums.push(ending.sum());
                if KEEPS_CELLS {
                    band.cells[row] = row::store(matched);
                }
            }

            total += f64::from(ended.sum());
            let (best, lane) = peak.greatest();
            let height = rough_log2(best) + exponent as f32;
            record = record.max(height);
            if !best.is_normal() || height < record - x_drop {
                break;
            }
            let power = (best.to_bits() >> 23) as i32 - 127;
            let scale = f32::from_bits(((127 - power) as u32) << 23);
            (total, exponent) = (total * f64::from(scale), exponent + power);
            for stripe in 0..STRIPES {
                reached[stripe] = centred(simd, reached[stripe], lane) * Floats::splat(simd, scale);
                inserted[stripe] =
                    centred(simd, inserted[stripe], lane) * Floats::splat(simd, scale);
            }
            column = column + lane * STRIPES - BAND_WIDTH / 2;
        }
        total.ln() + f64::from(exponent) * LN_2
    }
}
