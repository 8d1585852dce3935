//! The Forward sum over all local alignments of two profiles, with one target in each lane.
//!
//! ```text
//! odds    = sum over the amino acids a of query[i][a] * target[j][a]
//! M[j][i] = odds * (start[i] * start[j] + M[j-1][i-1] + I[j-1][i-1] + D[j-1][i-1])
//! I[j][i] = open[i] * open[j-1] * M[j-1][i] + extend * I[j-1][i]
//! D[j][i] = open[i-1] * open[j] * M[j][i-1] + extend * D[j][i-1]
//! sum     = sum over all cells of M[j][i] * end[i] * end[j]
//! ```
//!
//! Nothing is rescaled, so sums stop at [`GREATEST`]. Such relatives have a clear alignment, which
//! the band of [`super::forward`] scores.

use super::alignment::Point;
use crate::alphabet::AMINO_ACIDS;
use crate::simd::{Aligned, Backend, Floats, Kernel, Simd};
use crate::units::Nats;

/// The targets that are compared at once.
pub(crate) const PROFILE_LANES: usize = 16;

type Line = [f32; PROFILE_LANES];

/// Below this sum no cell has overflowed, whatever the other lanes hold.
const GREATEST: f32 = 1e30;

/// One position of either profile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProfileColumn {
    /// Odds in a query, and frequencies in a target.
    pub values: [f32; AMINO_ACIDS],
    /// Its factor on the weight of opening a gap after it.
    pub open: f32,
    /// Its factors on the weights of starting and of ending here.
    pub start: f32,
    pub end: f32,
}

/// The places in a row of [`ProfileLanes`] after the values.
const OPEN: usize = AMINO_ACIDS;
const START: usize = OPEN + 1;
const END: usize = START + 1;

/// What follows a short target. No alignment ends there, and its cells stay clear of the denormals,
/// which are slow.
const PADDING: ProfileColumn = ProfileColumn {
    values: [1e-4; AMINO_ACIDS],
    open: 1e-2,
    start: 1e-2,
    end: 0.0,
};

/// What the alignments of two profiles come to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Comparison {
    /// The log of their summed weight.
    pub sum: Nats,
    /// The pair in which the most weight ends. There is none if the sum has reached its limit.
    pub peak: Option<Point>,
}

/// Up to [`PROFILE_LANES`] targets, by position and then by lane.
#[derive(Default)]
pub(crate) struct ProfileLanes {
    rows: Aligned<Line>,
    lengths: Vec<usize>,
}

impl ProfileLanes {
    /// Takes these targets in place of the earlier ones. They should be of much the same length.
    pub(crate) fn fill<T>(&mut self, targets: impl Iterator<Item = T> + Clone)
    where
        T: ExactSizeIterator<Item = ProfileColumn>,
    {
        self.lengths.clear();
        self.lengths.extend(targets.clone().map(|it| it.len()));
        let longest = self.lengths.iter().copied().max().unwrap_or(0);
        self.rows.set_len(longest * (END + 1));
        let mut targets: Vec<_> = targets.collect();
        for row in self.rows.as_chunks_mut::<{ END + 1 }>().0 {
            for lane in 0..PROFILE_LANES {
                let column = targets.get_mut(lane).and_then(Iterator::next);
                let column = column.unwrap_or(PADDING);
                for (line, value) in row.iter_mut().zip(column.values) {
                    line[lane] = value;
                }
                (row[OPEN][lane], row[START][lane]) = (column.open, column.start);
                row[END][lane] = column.end;
            }
        }
    }

    /// Compares each target with `query`. `extend` is the weight of each gap position after the first.
    pub(crate) fn compare(
        &self,
        backend: Backend,
        query: &[ProfileColumn],
        extend: f32,
    ) -> Vec<Comparison> {
        let (mut cells, mut row_peaks) = (Aligned::default(), Vec::new());
        cells.reset(query.len(), [[0.0; PROFILE_LANES]; 3]);
        let sums = backend.run(Fill {
            query,
            rows: self.rows.as_chunks().0,
            extend,
            cells: &mut cells,
            row_peaks: &mut row_peaks,
        });
        let comparison = |(lane, &length): (usize, &usize)| {
            let peak = || {
                let rows = row_peaks[..length].iter().map(|line: &Line| line[lane]);
                let (target, best) = rows.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
                let query = cells.iter().position(|[.., peak]| peak[lane] == best)?;
                Some(Point { query, target })
            };
            // An overflow can leave no number at all, which `min` passes over.
            Comparison {
                sum: Nats(f64::from(sums[lane].min(GREATEST)).ln()),
                peak: (sums[lane] < GREATEST).then(peak).flatten(),
            }
        };
        self.lengths.iter().enumerate().map(comparison).collect()
    }
}

struct Fill<'a> {
    query: &'a [ProfileColumn],
    rows: &'a [[Line; END + 1]],
    extend: f32,
    /// For each column: the paths that leave the last row's cell, the insertions that go on into the
    /// next row, and the most weight that has ended there.
    cells: &'a mut [[Line; 3]],
    /// The most weight that ends in a cell of each row.
    row_peaks: &'a mut Vec<Line>,
}

impl Kernel for Fill<'_> {
    type Output = Line;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Line {
        let (zero, extend) = (Floats::splat(simd, 0.0), Floats::splat(simd, self.extend));
        let mut total = zero;
        for row in self.rows {
            let mut target = [zero; END + 1];
            for (value, line) in target.iter_mut().zip(row) {
                *value = Floats::load(simd, line);
            }
            let (mut diagonal, mut deleted, mut ended, mut best) = (zero, zero, zero, zero);
            for (column, [left, insertion, peak]) in self.query.iter().zip(&mut *self.cells) {
                // Four chains of additions hide each other's latency.
                let mut parts = [zero; 4];
                for amino in 0..AMINO_ACIDS {
                    let term = target[amino] * Floats::splat(simd, column.values[amino]);
                    parts[amino % 4] = if amino < 4 {
                        term
                    } else {
                        parts[amino % 4] + term
                    };
                }
                let odds = (parts[0] + parts[1]) + (parts[2] + parts[3]);
                let matched = odds * (diagonal + target[START] * Floats::splat(simd, column.start));
                let opened = matched * (target[OPEN] * Floats::splat(simd, column.open));
                let inserted = Floats::load(simd, insertion);
                diagonal = Floats::load(simd, left);
                *left = (matched + inserted + deleted).to_array();
                *insertion = (opened + inserted * extend).to_array();
                deleted = opened + deleted * extend;

                let ending = matched * (target[END] * Floats::splat(simd, column.end));
                *peak = Floats::load(simd, peak).max(ending).to_array();
                (ended, best) = (ended + ending, best.max(ending));
            }
            total = total + ended;
            self.row_peaks.push(best.to_array());
        }
        total.to_array()
    }
}
