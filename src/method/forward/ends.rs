//! Where an alignment stops.
//!
//! Forward gives the odds of each end against a flank of unrelated residues, and an alignment goes
//! on while its pairs are likely enough to be right. Chance still puts some good pairs into a flank
//! now and then, and among a hundred hits it always does. Once such a flank is in the profile, it
//! draws in its own family (Gonzalez and Pearson 2010). So the prior comes from the other hits:
//! going on where all but one in n hits have stopped is n times less likely.

use std::ops::Range;

use super::tuning::{FITTED, LEAST_REACH};
use crate::align::{Alignment, Band, ForwardModel, Point, Rows};
use crate::method::EndEvidence;
use crate::units::Nats;

/// An end this many nats below the best is not worth its exponential.
const FAR_BELOW: f32 = 12.0;

/// The longest path through an anchor that has any support, with the evidence for its ends.
#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    anchor: Point,
    path: Alignment,
    /// Its pairs to the left and to the right, each from the anchor outward.
    sides: [Vec<End>; 2],
}

/// A pair of the path, as a place to stop.
#[derive(Clone, Copy, Debug)]
struct End {
    query: u32,
    /// Its distance from the anchor in the target.
    row: u32,
    /// The log odds of the alignments that lead from the anchor to its residue.
    score: f32,
    /// The probability that the pair is right, if the alignment gets as far.
    accuracy: f32,
}

impl Envelope {
    /// Decodes the alignment through `anchor`, within `room` of the target.
    pub(crate) fn trace(
        model: &ForwardModel,
        target: impl Rows,
        anchor: Point,
        room: Range<usize>,
        x_drop: Nats,
        bands: &mut [Band; 2],
    ) -> Self {
        model.explore(target, anchor, room, x_drop, bands);
        let scores = bands
            .each_ref()
            .map(|band| Vec::from_iter(band.end_scores()));
        let reached = scores.each_ref().map(|scores| reached(scores));
        let [left, right] =
            (reached.each_ref()).map(|side| side.partition_point(|&p| p >= LEAST_REACH).max(1));
        let span = anchor.target + 1 - left..anchor.target + right;
        let (path, decoded) = model.decode(target, anchor, span, bands);
        let sides = [0, 1].map(|side| {
            let ends = decoded[side].iter().map(|pair| {
                let row = pair.at.target.abs_diff(anchor.target);
                End {
                    query: pair.at.query as u32,
                    row: row as u32,
                    score: scores[side][row],
                    accuracy: (pair.posterior / reached[side][row]).min(1.0),
                }
            });
            ends.collect()
        });
        Self {
            anchor,
            path,
            sides,
        }
    }
}

impl EndEvidence for Envelope {
    fn trim(&self, depth: &[u32]) -> Alignment {
        let [first, last] = (self.sides.each_ref()).map(|side| side[best_end(side, depth)]);
        let at = |end: End, target| Point {
            query: end.query as usize,
            target,
        };
        self.path.between(
            at(first, self.anchor.target - first.row as usize),
            at(last, self.anchor.target + last.row as usize),
        )
    }
}

/// The end that maximises the sum of each pair's probability of being right, less the probability
/// that a pair needs.
fn best_end(ends: &[End], depth: &[u32]) -> usize {
    let [crossing, slope] = [FITTED.crossing, FITTED.crossing_slope].map(|value| value as f32);
    let (mut before, mut owed, mut paid, mut drawn_out) = (1, 0.0, 0.0, 0.0);
    let score = |end: &End| {
        // The log of the Kaplan-Meier estimate of getting this far.
        let here = depth[end.query as usize].max(1);
        if here < before {
            owed += crossing * (before as f32 / here as f32).ln();
        }
        before = here;
        // The prior is charged by degrees, since a few pairs too many bring in no other domain.
        paid = f32::min(owed, paid + slope);
        // A long stretch that neither gains nor loses is likelier to be unrelated than related.
        drawn_out += FITTED.length_penalty as f32;
        end.score - paid - drawn_out
    };
    let scores = Vec::from_iter(ends.iter().map(score));
    let needed = FITTED.pair_probability as f32;
    let (mut gain, mut best_gain, mut best) = (0.0, 0.0, 0);
    for (place, (end, reached)) in ends.iter().zip(reached(&scores)).enumerate().skip(1) {
        gain += reached * end.accuracy - needed;
        // An alignment ends on a pair that raises its score.
        if gain > best_gain && scores[place] > scores[place - 1] {
            (best_gain, best) = (gain, place);
        }
    }
    best
}

/// For each of some ends, given by their log odds, the probability of getting at least as far.
fn reached(scores: &[f32]) -> Vec<f32> {
    let higher = |best: f32, &score: &f32| if score > best { score } else { best };
    let best = scores.iter().fold(f32::MIN, higher);
    let (mut tails, mut total) = (vec![0.0; scores.len()], 0.0);
    for (tail, &score) in tails.iter_mut().zip(scores).rev() {
        if score > best - FAR_BELOW {
            total += (score - best).exp();
        }
        *tail = total;
    }
    tails.iter_mut().for_each(|tail| *tail /= total);
    tails
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of 100 pairs stay, if the first 60 gain a nat each, and the others gain `gain` in
    /// all after a dip and have this accuracy.
    fn kept(gain: f32, accuracy: f32, depth: &[u32]) -> usize {
        let end = |pair: u32| End {
            query: pair,
            row: pair,
            score: match pair {
                ..60 => pair as f32,
                60..64 => 59.0 - (pair - 59) as f32,
                _ => {
                    55.0 + (4.0 + gain + 40.0 * FITTED.length_penalty as f32) * (pair - 63) as f32
                        / 36.0
                }
            },
            accuracy: if pair < 60 { 1.0 } else { accuracy },
        };
        1 + best_end(&Vec::from_iter((0..100).map(end)), depth)
    }

    #[test]
    fn going_on_where_the_others_stop_takes_more_evidence() {
        let (among_many, alone) = ([500; 100], [&[500; 60][..], &[1; 40]].concat());
        assert!(kept(-5.0, 1.0, &among_many) <= 60 && kept(2.0, 1.0, &among_many) > 90);
        assert!(kept(2.0, 1.0, &alone) <= 60 && kept(14.0, 1.0, &alone) > 90);
    }

    #[test]
    fn an_end_that_could_pair_in_many_ways_is_left_out() {
        assert_eq!(kept(14.0, 0.05, &[500; 100]), 60);
    }
}
