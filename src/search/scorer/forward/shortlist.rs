//! Which candidates are worth scoring, when there are many thousands.

use std::cmp::Reverse;
use std::collections::HashMap;

use rayon::prelude::*;

use super::model::FILTER_UNIT;
use crate::align::{ByteScore, Segment};
use crate::db::Database;
use crate::search::filter::Candidate;
use crate::search::scorer::anchors::Anchors;
use crate::search::scorer::{Scratch, Shortlist};
use crate::settings::Reporting;

/// From this filter score up, a candidate is a strong one.
const STRONG: ByteScore = ByteScore(200);

/// The depth divided by this is the room for weak members, and for the closest strong candidates.
const RESERVE_SHARE: usize = 10;

/// The query is cut into parts of this many positions, which share the depth.
const PART: usize = 100;

/// Chooses about twice `depth` candidates at most, whatever the report wants.
pub(super) struct Shortlister<'a> {
    pub anchors: &'a Anchors,
    pub database: &'a Database,
    pub depth: usize,
}

impl Shortlister<'_> {
    /// A sample of the strong candidates, and the best weak ones. A weak member adds little to a
    /// profile that has its representative, so representatives go first. The report gets the best of
    /// the rest.
    pub(super) fn choose(&self, candidates: &[Candidate], reporting: Reporting) -> Shortlist {
        let (strong, mut weak): (Vec<Candidate>, Vec<_>) =
            candidates.iter().partition(|it| it.score >= STRONG);
        let merit = |it: &Candidate| {
            let length = self.database.residues(it.ordinal).len() as f64;
            Reverse((16.0 * (f64::from(it.score.0) - FILTER_UNIT * length.ln())) as i32)
        };
        weak.sort_by_cached_key(merit);
        let mut chosen = self.sample(strong);

        let representatives: Vec<_> = weak.iter().filter(|it| !it.is_member).copied().collect();
        let mut room_for_members =
            (self.depth / RESERVE_SHARE).saturating_sub(representatives.len());
        let mut is_kept = match representatives.len() > self.depth {
            true => self.share_out(self.outlines(&representatives).iter()),
            false => vec![true; representatives.len()],
        }
        .into_iter();
        for candidate in weak {
            let is_eligible = match candidate.is_member {
                true => room_for_members
                    .checked_sub(1)
                    .map(|left| room_for_members = left)
                    .is_some(),
                false => is_kept.next() == Some(true),
            };
            chosen.push((candidate, is_eligible));
        }

        let extra = chosen
            .iter()
            .take(reporting.working_list())
            .filter(|it| !it.1);
        Shortlist {
            extra: extra.map(|it| it.0).collect(),
            eligible: chosen.iter().filter(|it| it.1).map(|it| it.0).collect(),
        }
    }

    /// The strong candidates, each with whether it is eligible. If they are too many they come
    /// closest first, and the sample is one that changes little from round to round.
    fn sample(&self, mut strong: Vec<Candidate>) -> Vec<(Candidate, bool)> {
        if strong.len() <= self.depth {
            return strong.into_iter().map(|it| (it, true)).collect();
        }
        strong.par_sort_unstable_by_key(|it| (it.is_member, it.ordinal.scattered()));
        let outlines = self.outlines(&strong);
        let is_kept = self.share_out(outlines.iter());
        let mut order: Vec<usize> = (0..strong.len()).collect();
        order.par_sort_by_key(|&at| Reverse(outlines[at].score));
        let closest = self.depth.div_ceil(RESERVE_SHARE);
        let judge = |(rank, at): (usize, usize)| (strong[at], is_kept[at] || rank < closest);
        order.into_iter().enumerate().map(judge).collect()
    }

    fn outlines(&self, candidates: &[Candidate]) -> Vec<Segment> {
        let outline = |it: &Candidate| {
            let target = self.database.residues(it.ordinal);
            Scratch::with(|scratch| self.anchors.outline(target, &mut scratch.diagonals))
        };
        candidates.par_iter().map(outline).collect()
    }

    /// Which `depth` stay, if the query's parts take turns and each picks its earliest candidate.
    fn share_out<'a>(&self, outlines: impl Iterator<Item = &'a Segment>) -> Vec<bool> {
        let mut taken = HashMap::new();
        let turn = |(at, outline): (usize, &Segment)| {
            let taken: &mut usize = taken.entry(outline.anchor.query / PART).or_default();
            *taken += 1;
            (*taken, at)
        };
        let mut turns: Vec<_> = outlines.enumerate().map(turn).collect();
        let mut is_kept = vec![false; turns.len()];
        let (first, ..) = turns.select_nth_unstable(self.depth);
        first.iter().for_each(|&(_, at)| is_kept[at] = true);
        is_kept
    }
}
