//! Posterior decoding: the alignment with the most pairs expected to be right (Holmes and Durbin 1998).

use super::alignment::{Alignment, Point, Step};
use super::forward::{ForwardModel, ForwardRow, LANES, Line, Site, Sweep, Visitor};
use crate::simd::{Aligned, Floats, Kernel, Simd};

/// The largest matrix that is decoded: 1 MB. Beyond the cache, decoding takes several times as long.
const MAX_CELLS: usize = 1 << 18;

/// How far back among the likely pairs a pair looks for its predecessor.
const LOOK_BACK: usize = 16;

/// The costs, in units of probability, that are set against the pairs' posteriors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decoding {
    /// The cost of each aligned pair. A lower one gives longer alignments.
    pub threshold: f32,
    /// The cost of each position passed over between two likely pairs.
    pub skip: f32,
}

/// A pair and the probability that it is aligned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LikelyPair {
    pub at: Point,
    pub probability: f32,
}

/// The Forward matrix. It is reused between targets to avoid allocating.
#[derive(Default)]
pub(crate) struct ForwardMatrix {
    pub row: ForwardRow,
    matched: Aligned<Line>,
}

impl ForwardModel {
    /// The pairs more probable than `floor`, in target order. `None` if the matrix is too large, or
    /// its sum overflows.
    pub(crate) fn likely_pairs(
        &self,
        sites: &[Site],
        floor: f32,
        matrix: &mut ForwardMatrix,
    ) -> Option<Vec<LikelyPair>> {
        if sites.len() * self.stripes * LANES > MAX_CELLS {
            return None;
        }
        let ForwardMatrix { row, matched } = matrix;
        matched.set_len(sites.len() * self.stripes);
        let sum = self.backend.run(Sweep::<_, false> {
            model: self,
            sites,
            row,
            visitor: Keep(matched),
        });
        if !sum.is_normal() {
            return None;
        }
        self.backend.run(Sweep::<_, true> {
            model: self,
            sites,
            row,
            visitor: Combine(matched),
        });
        Some(self.backend.run(Collect {
            stripes: self.stripes,
            through: matched,
            sum,
            floor,
        }))
    }
}

struct Keep<'a>(&'a mut [Line]);

impl Visitor for Keep<'_> {
    #[inline(always)]
    fn visit<S: Simd>(&mut self, _: S, index: usize, _: Floats<S>, matched: Floats<S>) {
        self.0[index] = matched.to_array();
    }
}

/// Multiplies the kept Forward matrix by Backward's, which leaves the paths through each cell.
struct Combine<'a>(&'a mut [Line]);

impl Visitor for Combine<'_> {
    #[inline(always)]
    fn visit<S: Simd>(&mut self, simd: S, index: usize, reached: Floats<S>, _: Floats<S>) {
        self.0[index] = (reached * Floats::load(simd, &self.0[index])).to_array();
    }
}

/// Picks the likely pairs out of the matrix.
struct Collect<'a> {
    stripes: usize,
    through: &'a [Line],
    sum: f32,
    floor: f32,
}

impl Kernel for Collect<'_> {
    type Output = Vec<LikelyPair>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<LikelyPair> {
        let (mut pairs, least) = (Vec::new(), self.floor * self.sum);
        for (target, row) in self.through.chunks_exact(self.stripes).enumerate() {
            for (stripe, line) in row.iter().enumerate() {
                if Floats::load(simd, line).any_above(Floats::splat(simd, least)) {
                    let mut lanes = 0u32;
                    for (lane, &odds) in line.iter().enumerate() {
                        lanes |= u32::from(odds > least) << lane;
                    }
                    while lanes != 0 {
                        let lane = lanes.trailing_zeros() as usize;
                        let at = Point {
                            query: lane * self.stripes + stripe,
                            target,
                        };
                        pairs.push(LikelyPair {
                            at,
                            probability: line[lane] / self.sum,
                        });
                        lanes &= lanes - 1;
                    }
                }
            }
        }
        pairs
    }
}

impl Decoding {
    /// The colinear chain of `pairs` with the highest score. `pairs` are in target order.
    pub(crate) fn chain(self, pairs: &[LikelyPair]) -> Vec<LikelyPair> {
        // For each pair: the score of its best chain, that chain's previous pair, and the highest
        // score of any chain up to it.
        let mut links: Vec<(f32, Option<usize>, f32)> = Vec::with_capacity(pairs.len());
        for (index, pair) in pairs.iter().enumerate() {
            let mut best = (0.0, None);
            for earlier in (index.saturating_sub(LOOK_BACK)..index).rev() {
                let (from, (earned, _, record)) = (pairs[earlier].at, links[earlier]);
                if record <= best.0 {
                    break;
                }
                if from.query < pair.at.query && from.target < pair.at.target {
                    let skipped = pair.at.query - from.query + pair.at.target - from.target - 2;
                    let earned = earned - self.skip * skipped as f32;
                    if earned > best.0 {
                        best = (earned, Some(earlier));
                    }
                }
            }
            let earned = best.0 + pair.probability - self.threshold;
            links.push((
                earned,
                best.1,
                links.last().map_or(earned, |link| earned.max(link.2)),
            ));
        }
        let end = (0..links.len()).max_by(|&a, &b| links[a].0.total_cmp(&links[b].0));
        let mut chain: Vec<_> = std::iter::successors(end, |&index| links[index].1)
            .map(|index| pairs[index])
            .collect();
        chain.reverse();
        chain
    }
}

/// The alignment through a chain of pairs. Between two of them, it puts one gap in the middle.
pub(crate) fn connect(chain: &[LikelyPair], target_offset: usize) -> Option<Alignment> {
    let start = chain.first()?.at;
    let between = chain.windows(2).flat_map(|link| {
        let (columns, residues) = (
            link[1].at.query - link[0].at.query,
            link[1].at.target - link[0].at.target,
        );
        let (matches, gap) = (
            columns.min(residues),
            if columns > residues {
                Step::Delete
            } else {
                Step::Insert
            },
        );
        let before = (matches - 1) / 2;
        let runs = [
            (Step::Match, before),
            (gap, columns.abs_diff(residues)),
            (Step::Match, matches - before),
        ];
        runs.into_iter()
            .flat_map(|(step, count)| std::iter::repeat_n(step, count))
    });
    Some(Alignment::from_steps(
        start.query,
        target_offset + start.target,
        [Step::Match].into_iter().chain(between),
    ))
}
