//! The first filter for bare sequences: ungapped segments with many profiles at once.

use std::ops::Range;

use super::profile::{UNIT, scores};
use crate::align::{ByteScore, Diagonals, Point, Segment, SegmentFinder};
use crate::alphabet::{CODES, Residue};
use crate::db::ScoredColumn;
use crate::library::aligner::Anchor;
use crate::library::tuning::{SEGMENT_DENSITY, STRETCH};
use crate::matrix::ScoreRow;
use crate::simd::Backend;

/// It takes two such columns to bring 255 down to zero.
const BARRIER: [ScoreRow; 2] = [[i8::MIN as i32; CODES]; 2];

/// A fall by this much ends a segment. It is less than a barrier costs.
const X_DROP: i32 = 45;

/// Profiles end to end, so that no lane of the scan idles at their ends.
pub(super) struct Block {
    finder: SegmentFinder,
    /// Where each profile lies, and the log of its length.
    profiles: Vec<(Range<usize>, f64)>,
}

impl Block {
    pub(super) fn new(backend: Backend, profiles: &[&[ScoredColumn]]) -> Self {
        let mut columns = Vec::new();
        let place = |profile: &&[ScoredColumn]| {
            let start = columns.len();
            columns.extend(profile.iter().map(scores).chain(BARRIER));
            (
                start..start + profile.len(),
                libm::log(profile.len() as f64),
            )
        };
        Self {
            profiles: profiles.iter().map(place).collect(),
            finder: SegmentFinder::new(backend, &columns),
        }
    }

    /// The places of the profiles that have segments with `query`, and those segments' anchors, best
    /// first. Chance gives a profile about `rate` in each [`STRETCH`] of the query, whatever else the
    /// query holds.
    pub(super) fn anchors(
        &self,
        query: &[Residue],
        rate: f64,
        diagonals: &mut Diagonals,
    ) -> Vec<(usize, Vec<Anchor>)> {
        let rarity = libm::log(SEGMENT_DENSITY * query.len().min(STRETCH) as f64 / rate);
        let least =
            |log_length: f64| ((UNIT * (rarity + log_length)) as i32).clamp(1, u8::MAX.into());
        let floor = (self.profiles.iter().map(|it| least(it.1)).min()).unwrap_or(1);
        self.finder.scan(query, ByteScore(floor as u8), diagonals);
        let mut segments = Vec::new();
        for &(_, diagonal) in diagonals.reaching(floor) {
            (self.finder).walk(query, diagonal, [floor, X_DROP], &mut segments);
        }
        let anchors = |(place, (span, log_length)): (usize, &(Range<usize>, f64))| {
            let is_own = |it: &mut Segment| {
                span.contains(&it.anchor.query) && it.score >= least(*log_length)
            };
            let own = Vec::from_iter(segments.extract_if(.., is_own));
            let anchor = |pair: Point| Anchor {
                residue: pair.target,
                column: pair.query - span.start,
            };
            (!own.is_empty()).then(|| (place, Anchor::of_segments(own, anchor)))
        };
        self.profiles
            .iter()
            .enumerate()
            .filter_map(anchors)
            .collect()
    }
}
