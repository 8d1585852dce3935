//! The best ungapped segments between a profile and one target, from which alignments are extended.
//!
//! A kernel finds each diagonal's best score in 8 bits, with one diagonal in each lane and -128 for
//! zero. Only the few diagonals that stand out are walked again, one cell at a time.

use std::cmp::Reverse;
use std::ops::Range;

use super::alignment::Point;
use super::byte_score::ByteScore;
use crate::alphabet::{CODES, Residue};
use crate::matrix::ScoreRow;
use crate::simd::{Aligned, Backend, Kernel, Lane, Simd, Vector};

/// Barrier columns on either side of the profile: as many as the widest pass has diagonals.
const MARGIN: usize = 256;

/// From this many columns on, a wider pass over the target saves more than its idle lanes cost.
const LONG_PROFILE: usize = 1024;

/// The pairs around an anchor that vouch for it.
const WINDOW: usize = 11;

/// The pairs of a segment among which its anchor is sought.
const ANCHOR_SEARCH: usize = 64;

/// An ungapped local alignment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Segment {
    pub score: i32,
    pub columns: Range<usize>,
    /// The middle of its best few pairs, which a gapped alignment is likeliest to share.
    pub anchor: Point,
}

/// A profile laid out for finding segments.
pub(crate) struct SegmentFinder {
    backend: Backend,
    columns: usize,
    /// By residue, then column. A table of rows spares the inner loop its multiplications.
    scores: [Box<[i8]>; CODES],
}

/// The best score of each diagonal of one target. Reused, it spares the allocations.
#[derive(Default)]
pub(crate) struct Diagonals {
    /// Diagonal d holds the pairs whose column minus row is d + 1 minus the target's length.
    best: Aligned<i8>,
    leading: Vec<(ByteScore, usize)>,
}

impl Diagonals {
    /// The diagonals that the latest [`SegmentFinder::scan`] found, each with its score, best first.
    pub(crate) fn leading(&self) -> &[(ByteScore, usize)] {
        &self.leading
    }

    /// Those of them that score at least `least`.
    pub(crate) fn reaching(&self, least: i32) -> &[(ByteScore, usize)] {
        let is_enough = |(score, _): &(ByteScore, usize)| i32::from(score.0) >= least;
        &self.leading[..self.leading.partition_point(is_enough)]
    }
}

impl SegmentFinder {
    pub(crate) fn new(backend: Backend, columns: &[ScoreRow]) -> Self {
        let scores = std::array::from_fn(|code| {
            let margin = [i8::MIN; MARGIN].into_iter();
            let own = columns.iter().map(|row| i8::clamped(row[code]));
            margin.clone().chain(own).chain(margin).collect()
        });
        Self {
            backend,
            columns: columns.len(),
            scores,
        }
    }

    /// Finds the diagonals that score at least `floor`, or else those that tie for the best.
    pub(crate) fn scan(&self, target: &[Residue], floor: ByteScore, diagonals: &mut Diagonals) {
        self.backend.run(Scan {
            finder: self,
            target,
            floor,
            diagonals,
        });
        diagonals
            .leading
            .sort_unstable_by_key(|&(score, diagonal)| (Reverse(score), diagonal));
    }

    /// Adds a diagonal's segments that score at least `least`. A fall by `x_drop` ends a segment.
    pub(crate) fn walk(
        &self,
        target: &[Residue],
        diagonal: usize,
        [least, x_drop]: [i32; 2],
        segments: &mut Vec<Segment>,
    ) {
        let first = Point {
            query: (diagonal + 1).saturating_sub(target.len()),
            target: target.len().saturating_sub(diagonal + 1),
        };
        let residues = &target[first.target..];
        let residues = &residues[..residues.len().min(self.columns - first.query)];
        let start = MARGIN + first.query;
        let score = |at: usize| i32::from(self.scores[residues[at].index()][start + at]);
        let mut add = |best: i32, span: Range<usize>| {
            // The middle of a long segment has good pairs enough.
            let start = span.start + span.len().saturating_sub(ANCHOR_SEARCH) / 2;
            let middle = start + best_window(span.len().min(ANCHOR_SEARCH), |at| score(start + at));
            let anchor = Point {
                query: first.query + middle,
                target: first.target + middle,
            };
            segments.push(Segment {
                score: best,
                columns: first.query + span.start..first.query + span.end,
                anchor,
            });
        };
        // Until a segment is in sight, a fall to zero is the only event, and needs no branch.
        let mut at = 0;
        loop {
            let (mut sum, mut start) = (0, at);
            while at < residues.len() && sum < least.max(1) {
                sum = (sum + score(at)).max(0);
                at += 1;
                start = if sum == 0 { at } else { start };
            }
            if sum < least.max(1) {
                return;
            }
            let (mut best, mut end) = (sum, at);
            while at < residues.len() && sum > (best - x_drop).max(0) {
                sum += score(at);
                at += 1;
                (best, end) = if sum > best { (sum, at) } else { (best, end) };
            }
            add(best, start..end);
        }
    }
}

/// The middle of the best few among `count` pairs, of which there is at least one.
pub(crate) fn best_window(count: usize, score: impl Fn(usize) -> i32) -> usize {
    let width = count.min(WINDOW);
    let mut sum: i32 = (0..width).map(&score).sum();
    let mut best = (sum, 0);
    for start in 1..=count - width {
        sum += score(start + width - 1) - score(start - 1);
        best = if sum >= best.0 { (sum, start) } else { best };
    }
    best.1 + width / 2
}

struct Scan<'a> {
    finder: &'a SegmentFinder,
    target: &'a [Residue],
    floor: ByteScore,
    diagonals: &'a mut Diagonals,
}

impl Kernel for Scan<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        match self.finder.columns >= LONG_PROFILE && 8 * S::BYTES <= MARGIN {
            true => self.in_passes::<S, 8>(simd),
            false => self.in_passes::<S, 4>(simd),
        }
    }
}

impl Scan<'_> {
    /// So many vectors of diagonals share each pass over the target.
    #[inline(always)]
    fn in_passes<S: Simd, const VECTORS: usize>(self, simd: S) {
        let Self {
            finder,
            target,
            floor,
            diagonals: Diagonals { best, leading },
        } = self;
        let width = VECTORS * S::BYTES;
        best.set_len((finder.columns + target.len()).next_multiple_of(width));
        let zero = Vector::splat(simd, i8::MIN);
        let mut overall = zero;
        for (pass, best) in best.chunks_exact_mut(width).enumerate() {
            let first = pass * width;
            let rows = target.len().saturating_sub(first + width)
                ..(finder.columns + target.len())
                    .saturating_sub(first + 1)
                    .min(target.len());
            let start = MARGIN + first + 1 + rows.start - target.len();
            let (mut running, mut peaks) = ([zero; VECTORS], [zero; VECTORS]);
            for (start, residue) in (start..).zip(&target[rows]) {
                let scores = &finder.scores[residue.index()][start..start + width];
                for vector in 0..VECTORS {
                    running[vector] =
                        running[vector] + Vector::load(simd, &scores[vector * S::BYTES..]);
                    peaks[vector] = peaks[vector].max(running[vector]);
                }
            }
            for (vector, peak) in peaks.into_iter().enumerate() {
                peak.store(&mut best[vector * S::BYTES..]);
                overall = overall.max(peak);
            }
        }

        leading.clear();
        let least = floor
            .min(ByteScore::of_lane(overall.max_lane()))
            .max(ByteScore(1));
        let below = Vector::splat(simd, (i32::from(least.0) - 129) as i8);
        for (vector, lanes) in best.chunks_exact(S::BYTES).enumerate() {
            if Vector::load(simd, lanes).any_above(below) {
                for (lane, &score) in lanes.iter().enumerate() {
                    if ByteScore::of_lane(score) >= least {
                        leading.push((ByteScore::of_lane(score), vector * S::BYTES + lane));
                    }
                }
            }
        }
    }
}
