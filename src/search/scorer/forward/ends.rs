//! Where an alignment stops.
//!
//! Forward gives the odds of each end against a flank of unrelated residues. The best end still lies
//! in the flank whenever chance has put some good pairs there, and among a hundred hits it always
//! has. Once those residues are in the profile they draw their own family after them (Gonzalez and
//! Pearson 2010). So the prior comes from the other hits: going on where all but one in n of them
//! have stopped must be n times as likely as stopping.

use std::ops::Range;

use crate::align::{Alignment, Point};
use crate::search::fitted::FITTED;

/// The evidence for the ends of one alignment.
#[derive(Clone, Debug)]
pub(in crate::search) struct Envelope {
    pub(super) anchor: Point,
    /// The residues between the best ends.
    pub(super) span: Range<usize>,
    /// For each of them, the log odds of the alignments that lead from the anchor to it.
    pub(super) end_scores: Vec<f32>,
}

impl Envelope {
    pub(in crate::search) fn anchor(&self) -> Point {
        self.anchor
    }

    /// The part of `alignment` that the evidence supports. `depth` counts the alignments over each
    /// position of the query.
    pub(in crate::search) fn trim(
        &self,
        alignment: &Alignment,
        depth: &[u32],
        margin: f64, crossing: f64,
    ) -> Alignment {
        let pairs: Vec<Point> = alignment.matches().collect();
        let middle = pairs.partition_point(|at| at.target < self.anchor.target);
        let first = pairs[middle - self.kept(pairs[..=middle].iter().rev(), depth, margin, crossing)];
        let last = pairs[middle + self.kept(pairs[middle..].iter(), depth, margin, crossing)];
        alignment.between(first, last)
    }

    /// How many of the pairs that lead away from the anchor, which comes first, stay beside it.
    fn kept<'a>(
        &self,
        pairs: impl Iterator<Item = &'a Point>,
        depth: &[u32],
        margin: f64, crossing: f64,
    ) -> usize {
        let mut fewest = 1;
        let (mut owed, mut paid) = (0.0, 0.0);
        let mut score = |at: &Point| {
            // The Kaplan-Meier estimate of getting this far, taken over each fall in depth as a whole.
            let here = depth[at.query].max(1);
            if here < fewest {
                owed += crossing as f32 * (fewest as f32 / here as f32).ln();
            }
            fewest = here;
            // It is paid by degrees, since a few pairs too many bring in no other domain.
            paid = f32::min(owed, paid + FITTED.crossing_slope as f32);
            self.end_scores[at.target - self.span.start] - paid
        };
        let scores: Vec<f32> = pairs.map(&mut score).collect();
        let best = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        let best = best.expect("the anchor is a pair");
        let is_as_good = |&end: &usize| {
            let asked = margin.min(FITTED.end_slope * (best - end) as f64);
            f64::from(scores[best] - scores[end]) < asked
        };
        (0..best).find(is_as_good).unwrap_or(best)
    }
}
