//! The Forward score: the odds of a target, summed over all its local alignments (Eddy 2008).
//!
//! ```text
//! M[j][i] = odds[i][x_j] * (entry + M[j-1][i-1] + I[j-1][i-1] + D[j-1][i-1])
//! I[j][i] = open * M[j-1][i] + extend * I[j-1][i]
//! D[j][i] = open * M[j][i-1] + extend * D[j][i-1]          Z = sum of all M * exit
//! ```
//!
//! Columns are striped over sixteen lanes, as in the scan. A row's deletions are summed within each
//! lane; what crosses from lane to lane is summed afterwards and added as the next row reads it.
//! The recurrence is its own mirror image, so Backward is the same code run from the other corner.
//!
//! Nothing is rescaled. Every cell is at least its entry weight times its odds, far above the
//! denormals, and a sum past 2^127 comes out as infinity or NaN, which callers take as "too strong
//! to need Forward".

use crate::alphabet::{CODES, Residue};
use crate::simd::{Aligned, Backend, Floats, Kernel, Simd};

pub(super) const LANES: usize = 16;

pub(super) type Line = [f32; LANES];

/// The weights of gaps, relative to going on with a match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GapWeights {
    pub open: f32,
    pub extend: f32,
}

/// One profile position as Forward sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub odds: [f32; CODES],
    /// The weight of starting an alignment here.
    pub entry: f32,
    /// The weight of ending one here.
    pub exit: f32,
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

/// A profile laid out for Forward and Backward.
pub(crate) struct ForwardModel {
    pub(super) backend: Backend,
    /// Vectors per row.
    pub(super) stripes: usize,
    odds: Aligned<Line>,
    entries: Aligned<Line>,
    exits: Aligned<Line>,
    gaps: GapWeights,
    /// `extend` to the power of each index.
    decay: Vec<f32>,
}

/// One row of the recurrence. Reused, it spares the allocations.
#[derive(Default)]
pub(crate) struct ForwardRow {
    cells: Aligned<[Line; 2]>,
}

/// `extend` to a power, or zero once it is too small to matter: denormals are slow.
fn decayed(extend: f32, columns: usize) -> f32 {
    let decay = f64::from(extend).powi(columns as i32);
    if decay < 1e-12 { 0.0 } else { decay as f32 }
}

impl ForwardModel {
    pub(crate) fn new(backend: Backend, positions: &[Position], gaps: GapWeights) -> Self {
        let stripes = positions.len().div_ceil(LANES).max(1);
        let mut odds = Aligned::filled(CODES * stripes, [0.0; LANES]);
        let mut entries = Aligned::filled(stripes, [0.0; LANES]);
        let mut exits = entries.clone();
        for (column, position) in positions.iter().enumerate() {
            let (stripe, lane) = (column % stripes, column / stripes);
            for (code, &value) in position.odds.iter().enumerate() {
                odds[code * stripes + stripe][lane] = value;
            }
            (entries[stripe][lane], exits[stripe][lane]) = (position.entry, position.exit);
        }
        let decay = (0..stripes)
            .map(|stripe| decayed(gaps.extend, stripe))
            .collect();
        Self {
            backend,
            stripes,
            odds,
            entries,
            exits,
            gaps,
            decay,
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
    /// `reached` sums the paths up to these cells; `matched` takes them on through the cells.
    fn visit<S: Simd>(
        &mut self,
        simd: S,
        site: usize,
        stripe: usize,
        reached: Floats<S>,
        matched: Floats<S>,
    );
}

struct Ignore;

impl Visitor for Ignore {
    #[inline(always)]
    fn visit<S: Simd>(&mut self, _: S, _: usize, _: usize, _: Floats<S>, _: Floats<S>) {}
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
    fn run<S: Simd>(mut self, simd: S) -> f32 {
        let Self { model, sites, .. } = self;
        let stripes = model.stripes;
        let behind = if BACKWARD { 1 } else { -1 };
        let (entries, exits) = (&model.entries[..stripes], &model.exits[..stripes]);
        let (entries, exits) = if BACKWARD {
            (exits, entries)
        } else {
            (entries, exits)
        };
        let (all_odds, decay) = (&model.odds[..], &model.decay[..stripes]);
        self.row.cells.reset(stripes, [[0.0; LANES]; 2]);
        let cells = &mut self.row.cells[..stripes];

        let zero = Floats::splat(simd, 0.0);
        let (open, extend) = (
            Floats::splat(simd, model.gaps.open),
            Floats::splat(simd, model.gaps.extend),
        );
        let lane_decay = [1, 2, 4, 8].map(|lanes| decayed(model.gaps.extend, lanes * stripes));
        // The deletions that enter each lane of the previous row, and that row's last vector.
        let (mut crossing, mut last, mut total) = (zero, zero, zero);
        for step in 0..sites.len() {
            let index = if BACKWARD {
                sites.len() - 1 - step
            } else {
                step
            };
            let site = sites[index];
            let (entry, exit) = if BACKWARD {
                (site.exit, site.entry)
            } else {
                (site.entry, site.exit)
            };
            let (entry, weight) = (Floats::splat(simd, entry), Floats::splat(simd, site.weight));
            let odds = &all_odds[site.residue.index() * stripes..][..stripes];

            let mut diagonal =
                (last + crossing * Floats::splat(simd, decay[stripes - 1])).shifted(behind);
            let (mut deletion, mut ended) = (zero, zero);
            for (distance, &decay) in decay.iter().enumerate() {
                let stripe = if BACKWARD {
                    stripes - 1 - distance
                } else {
                    distance
                };
                let [cell, inserted] = &mut cells[stripe];
                let reached = diagonal + entry * Floats::load(simd, &entries[stripe]);
                let matched = reached * (weight * Floats::load(simd, &odds[stripe]));
                self.visitor.visit(simd, index, stripe, reached, matched);

                let (insertion, opened) = (Floats::load(simd, inserted), open * matched);
                diagonal = Floats::load(simd, cell) + crossing * Floats::splat(simd, decay);
                last = matched + insertion + deletion;
                *cell = last.to_array();
                *inserted = (opened + extend * insertion).to_array();
                deletion = opened + extend * deletion;
                ended = ended + matched * Floats::load(simd, &exits[stripe]);
            }
            total = total + ended * Floats::splat(simd, exit);

            crossing = deletion.shifted(behind);
            crossing = crossing + crossing.shifted(behind) * Floats::splat(simd, lane_decay[0]);
            if lane_decay[1] > 0.0 {
                crossing =
                    crossing + crossing.shifted(2 * behind) * Floats::splat(simd, lane_decay[1]);
                crossing =
                    crossing + crossing.shifted(4 * behind) * Floats::splat(simd, lane_decay[2]);
                crossing =
                    crossing + crossing.shifted(8 * behind) * Floats::splat(simd, lane_decay[3]);
            }
        }
        total.sum()
    }
}
