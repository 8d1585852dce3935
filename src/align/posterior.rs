//! Posterior decoding: the alignment with the most pairs expected to be right (Holmes and Durbin 1998).

use super::alignment::{Alignment, Point, Step};
use super::forward::{ForwardModel, ForwardRow, LANES, Line, Site, Sweep, Visitor};
use crate::simd::{Aligned, Floats, Simd};

/// The largest matrix that is decoded: 16 MB.
const MAX_CELLS: usize = 4 << 20;

/// How far back among the likely pairs a pair looks for its predecessor.
const LOOK_BACK: usize = 48;

/// What a pair and a gap must earn, in probability.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decoding {
    /// Lower gives longer alignments.
    pub threshold: f32,
    /// For each position passed over between two likely pairs.
    pub skip: f32,
}

/// A pair and the probability that it is aligned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LikelyPair {
    pub at: Point,
    pub probability: f32,
}

/// The Forward matrix. Reused, it spares the allocations.
#[derive(Default)]
pub(crate) struct ForwardMatrix {
    pub row: ForwardRow,
    matched: Aligned<Line>,
}

impl ForwardModel {
    /// The pairs more probable than `floor`, in target order. `None` if the matrix is too large
    /// or overflows.
    pub(crate) fn likely_pairs(
        &self,
        sites: &[Site],
        floor: f32,
        matrix: &mut ForwardMatrix,
    ) -> Option<Vec<LikelyPair>> {
        let (model, stripes) = (self, self.stripes);
        if sites.len() * stripes * LANES > MAX_CELLS {
            return None;
        }
        let ForwardMatrix { row, matched } = matrix;
        matched.set_len(sites.len() * stripes);
        let sum = self.backend.run(Sweep::<_, false> {
            model,
            sites,
            row,
            visitor: Keep { stripes, matched },
        });
        if !sum.is_normal() {
            return None;
        }
        let mut pairs = Vec::new();
        let visitor = Combine {
            stripes,
            matched,
            sum,
            floor: floor * sum,
            pairs: &mut pairs,
        };
        self.backend.run(Sweep::<_, true> {
            model,
            sites,
            row,
            visitor,
        });
        pairs.sort_unstable_by_key(|pair| (pair.at.target, pair.at.query));
        Some(pairs)
    }
}

struct Keep<'a> {
    stripes: usize,
    matched: &'a mut [Line],
}

impl Visitor for Keep<'_> {
    #[inline(always)]
    fn visit<S: Simd>(
        &mut self,
        _: S,
        site: usize,
        stripe: usize,
        _: Floats<S>,
        matched: Floats<S>,
    ) {
        self.matched[site * self.stripes + stripe] = matched.to_array();
    }
}

struct Combine<'a> {
    stripes: usize,
    matched: &'a [Line],
    sum: f32,
    floor: f32,
    pairs: &'a mut Vec<LikelyPair>,
}

impl Visitor for Combine<'_> {
    #[inline(always)]
    fn visit<S: Simd>(
        &mut self,
        simd: S,
        site: usize,
        stripe: usize,
        reached: Floats<S>,
        _: Floats<S>,
    ) {
        let through = reached * Floats::load(simd, &self.matched[site * self.stripes + stripe]);
        if through.any_above(Floats::splat(simd, self.floor)) {
            for (lane, odds) in through.to_array().into_iter().enumerate() {
                if odds > self.floor {
                    let at = Point {
                        query: lane * self.stripes + stripe,
                        target: site,
                    };
                    self.pairs.push(LikelyPair {
                        at,
                        probability: odds / self.sum,
                    });
                }
            }
        }
    }
}

impl Decoding {
    /// The colinear chain of `pairs` that earns most. `pairs` are in target order.
    pub(crate) fn chain(self, pairs: &[LikelyPair]) -> Vec<LikelyPair> {
        let mut links: Vec<(f32, Option<usize>)> = Vec::with_capacity(pairs.len());
        for (index, pair) in pairs.iter().enumerate() {
            let mut best = (0.0, None);
            for earlier in (index.saturating_sub(LOOK_BACK)..index).rev() {
                let from = pairs[earlier].at;
                if from.query < pair.at.query && from.target < pair.at.target {
                    let skipped = pair.at.query - from.query + pair.at.target - from.target - 2;
                    let earned = links[earlier].0 - self.skip * skipped as f32;
                    if earned > best.0 {
                        best = (earned, Some(earlier));
                    }
                }
            }
            links.push((best.0 + pair.probability - self.threshold, best.1));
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
