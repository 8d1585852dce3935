//! The Forward score: the odds of a target, summed over all its local alignments (Eddy 2008).
//!
//! ```text
//! M[j][i] = odds[i][x_j] * (entry + M[j-1][i-1] + I[j-1][i-1] + D[j-1][i-1])
//! I[j][i] = open[i] * M[j-1][i] + extend * I[j-1][i]
//! D[j][i] = open[i-1] * M[j][i-1] + extend * D[j][i-1]          Z = sum of all M * exit
//! ```
//!
//! Columns are striped over sixteen lanes, as in the scan. A row's deletions are summed within each
//! lane; what crosses from lane to lane is summed afterwards and added as the next row reads it.
//! Backward is the same sweep from the other corner, which meets a gap's opening weight at its end.
//!
//! Nothing is rescaled. Every cell is at least its entry weight times its odds, far above the
//! denormals, and a sum past 2^127 comes out as infinity or NaN, which callers take as "too strong
//! to need Forward".

use bytemuck::{Pod, Zeroable};

use crate::alphabet::{CODES, Residue};
use crate::simd::{Aligned, Backend, Floats, Kernel, Simd};

pub(super) const LANES: usize = 16;

pub(super) type Line = [f32; LANES];

/// One profile position as Forward sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub odds: [f32; CODES],
    /// The weight of starting an alignment here.
    pub entry: f32,
    /// The weight of ending one here.
    pub exit: f32,
    /// The weight of opening a gap of either kind after it, relative to going on with a match.
    pub open: f32,
}

/// One target residue as Forward sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub residue: Residue,
    /// A factor on the odds of every match with it.
    pub weight: f32,
    pub entry: f32,
    pub exit: f32,
}

/// The weights of one vector of columns, for one direction.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Stripe {
    entry: Line,
    exit: Line,
    /// The weight of opening a gap after the column. In Backward, which meets a gap from its far
    /// end, it is that of opening one after the column before.
    gap: Line,
    /// The factor by which a deletion that crossed into the lane has decayed at this column.
    crossed: Line,
}

/// A profile laid out for Forward and Backward.
pub(crate) struct ForwardModel {
    pub(super) backend: Backend,
    /// Vectors per row.
    pub(super) stripes: usize,
    odds: Aligned<Line>,
    forward: Aligned<Stripe>,
    backward: Aligned<Stripe>,
    extend: f32,
    /// The factors by which a deletion decays over 1, 2, 4 and 8 whole lanes.
    lane_decay: [f32; 4],
}

/// One row of the recurrence. It is reused between targets to avoid allocating.
#[derive(Default)]
pub(crate) struct ForwardRow {
    cells: Aligned<[Line; 2]>,
}

/// `extend` to a power, or zero once it is too small to matter: denormals are slow.
fn decayed(extend: f32, columns: usize) -> f32 {
    let decay = f64::from(extend).powi(columns as i32);
    if decay < 1e-9 { 0.0 } else { decay as f32 }
}

impl ForwardModel {
    /// `extend` is the weight of each gap position after the first.
    pub(crate) fn new(backend: Backend, positions: &[Position], extend: f32) -> Self {
        let stripes = positions.len().div_ceil(LANES).max(1);
        let mut odds = Aligned::filled(CODES * stripes, [0.0; LANES]);
        let mut forward = Aligned::filled(stripes, Stripe::zeroed());
        let mut backward = forward.clone();
        for (column, position) in positions.iter().enumerate() {
            let (stripe, lane) = (column % stripes, column / stripes);
            for (code, &value) in position.odds.iter().enumerate() {
                odds[code * stripes + stripe][lane] = value;
            }
            let (ahead, back) = (&mut forward[stripe], &mut backward[stripe]);
            (ahead.entry[lane], ahead.exit[lane]) = (position.entry, position.exit);
            (back.entry[lane], back.exit[lane]) = (position.exit, position.entry);
            ahead.gap[lane] = position.open;
            back.gap[lane] = positions[..column]
                .last()
                .map_or(0.0, |previous| previous.open);
            ahead.crossed[lane] = decayed(extend, stripe);
            back.crossed[lane] = decayed(extend, stripes - 1 - stripe) * back.gap[lane];
        }
        let lane_decay = [1, 2, 4, 8].map(|lanes| decayed(extend, lanes * stripes));
        Self {
            backend,
            stripes,
            odds,
            forward,
            backward,
            extend,
            lane_decay,
        }
    }

    /// The sum Z, which is not finite if it overflowed.
    pub(crate) fn sum(&self, sites: &[Site], row: &mut ForwardRow) -> f32 {
        self.backend.run(Sweep::<_, false> {
            model: self,
            sites,
            row,
            visitor: Ignore,
        })
    }
}

/// Sees each vector of a sweep.
pub(super) trait Visitor {
    /// `reached` sums the paths up to the cells of vector `index`; `matched` takes them on through.
    fn visit<S: Simd>(&mut self, simd: S, index: usize, reached: Floats<S>, matched: Floats<S>);
}

struct Ignore;

impl Visitor for Ignore {
    #[inline(always)]
    fn visit<S: Simd>(&mut self, _: S, _: usize, _: Floats<S>, _: Floats<S>) {}
}

/// One pass over the matrix, from the first corner or, if `BACKWARD`, from the last.
pub(super) struct Sweep<'a, V, const BACKWARD: bool> {
    pub model: &'a ForwardModel,
    pub sites: &'a [Site],
    pub row: &'a mut ForwardRow,
    pub visitor: V,
}

impl<V: Visitor, const BACKWARD: bool> Kernel for Sweep<'_, V, BACKWARD> {
    type Output = f32;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> f32 {
        let Self {
            model,
            sites,
            row,
            mut visitor,
        } = self;
        let (count, all_odds) = (model.stripes, &model.odds[..]);
        let (stripes, last_stripe, behind) = match BACKWARD {
            false => (&model.forward[..count], count - 1, -1),
            true => (&model.backward[..count], 0, 1),
        };
        row.cells.reset(count, [[0.0; LANES]; 2]);
        let cells = &mut row.cells[..count];

        let (zero, extend) = (Floats::splat(simd, 0.0), Floats::splat(simd, model.extend));
        // The deletions that cross into each lane of the previous row, and that row's last vector.
        let (mut crossing, mut last, mut total) = (zero, zero, zero);
        for step in 0..sites.len() {
            let place = if BACKWARD {
                sites.len() - 1 - step
            } else {
                step
            };
            let site = sites[place];
            let (entry, exit) = if BACKWARD {
                (site.exit, site.entry)
            } else {
                (site.entry, site.exit)
            };
            let (entry, weight) = (Floats::splat(simd, entry), Floats::splat(simd, site.weight));
            let odds = &all_odds[site.residue.index() * count..][..count];

            let mut diagonal = (last
                + crossing * Floats::load(simd, &stripes[last_stripe].crossed))
            .shifted(behind);
            let (mut deletion, mut ended) = (zero, zero);
            for distance in 0..count {
                let index = if BACKWARD {
                    count - 1 - distance
                } else {
                    distance
                };
                let (stripe, [cell, inserted]) = (&stripes[index], &mut cells[index]);
                let reached = diagonal + entry * Floats::load(simd, &stripe.entry);
                let matched = reached * (weight * Floats::load(simd, &odds[index]));
                visitor.visit(simd, place * count + index, reached, matched);

                let (insertion, gap) = (
                    Floats::load(simd, inserted),
                    Floats::load(simd, &stripe.gap),
                );
                let (opened, gapped) = match BACKWARD {
                    false => (gap * matched, insertion + deletion),
                    true => (matched, gap * (insertion + deletion)),
                };
                diagonal =
                    Floats::load(simd, cell) + crossing * Floats::load(simd, &stripe.crossed);
                last = matched + gapped;
                *cell = last.to_array();
                *inserted = (opened + extend * insertion).to_array();
                deletion = opened + extend * deletion;
                ended = ended + matched * Floats::load(simd, &stripe.exit);
            }
            total = total + ended * Floats::splat(simd, exit);

            let [one, two, four, eight] = model.lane_decay;
            crossing = deletion.shifted(behind);
            crossing = crossing + crossing.shifted(behind) * Floats::splat(simd, one);
            crossing = crossing + crossing.shifted(2 * behind) * Floats::splat(simd, two);
            if four > 0.0 {
                crossing = crossing + crossing.shifted(4 * behind) * Floats::splat(simd, four);
                crossing = crossing + crossing.shifted(8 * behind) * Floats::splat(simd, eight);
            }
        }
        total.sum()
    }
}
