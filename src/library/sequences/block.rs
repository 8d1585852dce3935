//! The first filter for bare sequences: ungapped segments with many profiles at once.

use std::ops::Range;

use super::profile::{UNIT, scores};
use crate::align::{ByteScore, Diagonals, Segment, SegmentFinder};
use crate::alphabet::{CODES, Residue};
use crate::db::ScoredColumn;
use crate::library::aligner::Anchor;
use crate::library::tuning::{FITTED, STRETCH};
use crate::matrix::ScoreRow;
use crate::simd::Backend;

/// It takes two such columns to bring 255 down to zero.
const BARRIER: [ScoreRow; 2] = [[i8::MIN as i32; CODES]; 2];

/// A fall by this much ends a segment. It is less than a barrier costs.
const X_DROP: i32 = 45;

/// Profiles end to end, so that no lane of the scan idles at their ends.
pub(super) struct Block {
    finder: SegmentFinder,
    /// Where each profile lies.
    spans: Vec<Range<usize>>,
}

impl Block {
    pub(super) fn new<'a>(
        backend: Backend,
        profiles: impl IntoIterator<Item = &'a [ScoredColumn]>,
    ) -> Self {
        let (mut columns, mut spans) = (Vec::new(), Vec::new());
        for profile in profiles {
            spans.push(columns.len()..columns.len() + profile.len());
            columns.extend(profile.iter().map(scores).chain(BARRIER));
        }
        let finder = SegmentFinder::new(backend, &columns);
        Self { finder, spans }
    }

    /// For each profile, the anchors of its segments with `query`, best first. Chance gives a profile
    /// about `rate` of them in each [`STRETCH`] of the query, whatever else the query holds.
    pub(super) fn anchors(
        &self,
        query: &[Residue],
        rate: f64,
        diagonals: &mut Diagonals,
    ) -> Vec<Vec<Anchor>> {
        let least = |span: &Range<usize>| {
            let cells = (span.len() * query.len().min(STRETCH)) as f64;
            let nats = libm::log(FITTED.search.segment_density * cells / rate);
            ((UNIT * nats) as i32).clamp(1, u8::MAX.into())
        };
        let least = Vec::from_iter(self.spans.iter().map(least));
        let floor = least.iter().copied().min().unwrap_or(1);
        self.finder.scan(query, ByteScore(floor as u8), diagonals);
        let mut segments = Vec::new();
        for &(score, diagonal) in diagonals.leading() {
            if i32::from(score.0) >= floor {
                (self.finder).walk(query, diagonal, [floor, X_DROP], &mut segments);
            }
        }
        let anchors = |(span, least): (&Range<usize>, i32)| {
            let is_own = |it: &mut Segment| span.contains(&it.anchor.query) && it.score >= least;
            Anchor::of_segments(segments.extract_if(.., is_own).collect(), |pair| Anchor {
                residue: pair.target,
                column: pair.query - span.start,
            })
        };
        self.spans.iter().zip(least).map(anchors).collect()
    }
}
