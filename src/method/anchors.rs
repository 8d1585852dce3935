//! Finding all of a target's alignments, by extending its best ungapped segments as BLAST does.
//!
//! Alignments may share residues of either sequence, so each copy of a repeat gets its own.

use std::cmp::Reverse;
use std::ops::Range;

use crate::align::{ByteScore, Diagonals, Point, Region, Segment, SegmentFinder};
use crate::alphabet::Residue;
use crate::matrix::ScoreRow;
use crate::simd::Backend;
use crate::units::Nats;

/// A segment this far below significance is still extended, if the target has few better ones.
const LENIENCE: Nats = Nats(4.0);

/// Weak segments are tried until this many diagonals have had their turn.
pub(super) const TRIES: usize = 2;

/// The diagonals whose scores [`Anchors::outline`] adds up.
const OUTLINED_DIAGONALS: usize = 8;

/// What a scorer has made of an anchor.
pub(super) struct Extension<T> {
    pub region: Region,
    /// In any unit, for comparing the extensions of one target.
    pub score: f64,
    /// Whether the alignment is so good that weak segments need not be tried.
    pub is_clear: bool,
    pub detail: T,
}

/// About where a target aligns, and how well.
pub(crate) struct Outline {
    /// The summed score of its best few segments.
    pub score: i32,
    /// The columns of the best one; never empty.
    pub columns: Range<usize>,
}

pub(super) struct Anchors {
    finder: SegmentFinder,
    columns: usize,
    /// The scores' units in a nat.
    unit: f64,
}

impl Anchors {
    pub(super) fn new(backend: Backend, scores: &[ScoreRow], unit: f64) -> Self {
        Self {
            finder: SegmentFinder::new(backend, scores),
            columns: scores.len(),
            unit,
        }
    }

    /// An estimate of a target's alignment, at a tenth of the cost.
    pub(super) fn outline(&self, target: &[Residue], diagonals: &mut Diagonals) -> Outline {
        let significant = self.score_of(self.significant(target));
        self.finder.scan(target, significant, diagonals);
        let mut segments = Vec::new();
        for &(score, diagonal) in diagonals.leading().iter().take(OUTLINED_DIAGONALS) {
            let limits = [score.min(significant), significant].map(|limit| limit.0.into());
            self.finder.walk(target, diagonal, limits, &mut segments);
        }
        let best = segments.iter().max_by_key(|segment| segment.score);
        Outline {
            score: segments.iter().map(|segment| segment.score).sum(),
            columns: best.map_or(0..1, |best| best.columns.clone()),
        }
    }

    /// Chance gives about one target in ten a segment of this score.
    fn significant(&self, target: &[Residue]) -> Nats {
        Nats(((self.columns * target.len().max(1)) as f64).ln() - 1.0)
    }

    fn score_of(&self, nats: Nats) -> ByteScore {
        ByteScore(((self.unit * nats.0) as u8).max(1))
    }

    /// The distinct alignments of a target, best first. `extend` is given an anchor, and the
    /// residues that are free of the clear alignments before and after that anchor.
    pub(super) fn extend_all<T>(
        &self,
        target: &[Residue],
        diagonals: &mut Diagonals,
        mut extend: impl FnMut(Point, Range<usize>) -> Option<Extension<T>>,
    ) -> Vec<Extension<T>> {
        let nats = self.significant(target);
        let significant = i32::from(self.score_of(nats).0);
        self.finder
            .scan(target, self.score_of(Nats(nats.0 - LENIENCE.0)), diagonals);
        let strong = diagonals.reaching(significant);
        let weak = &diagonals.leading()[strong.len()..];

        let mut found: Vec<Extension<T>> = Vec::new();
        let mut segments = Vec::new();
        for &(_, diagonal) in strong {
            self.finder
                .walk(target, diagonal, [significant; 2], &mut segments);
        }
        segments.sort_by_key(|segment| Reverse(segment.score));
        for segment in segments.drain(..) {
            try_segment(segment, target.len(), &mut found, &mut extend);
        }
        for &(score, diagonal) in weak.iter().take(TRIES.saturating_sub(strong.len())) {
            if found.iter().any(|extension| extension.is_clear) {
                break;
            }
            self.finder.walk(
                target,
                diagonal,
                [score.0.into(), significant],
                &mut segments,
            );
            for segment in segments.drain(..).take(1) {
                try_segment(segment, target.len(), &mut found, &mut extend);
            }
        }
        found.sort_by(|a, b| b.score.total_cmp(&a.score));
        found
    }
}

/// The residues that an alignment through `anchor` may use without running into one of `others`
/// before or after the anchor. `None` if one of `others` holds the anchor.
pub(super) fn room_beside<'a>(
    others: impl IntoIterator<Item = &'a Region>,
    anchor: Point,
    length: usize,
) -> Option<Range<usize>> {
    let mut room = 0..length;
    for region in others {
        if region.contains(anchor) {
            return None;
        } else if region.query.end <= anchor.query && region.target.end <= anchor.target {
            room.start = room.start.max(region.target.end);
        } else if region.query.start > anchor.query && region.target.start > anchor.target {
            room.end = room.end.min(region.target.start);
        }
    }
    Some(room)
}

/// Extends a segment, unless a clear alignment has it already, and keeps the better of any two
/// extensions that repeat each other.
fn try_segment<T>(
    Segment { anchor, .. }: Segment,
    length: usize,
    found: &mut Vec<Extension<T>>,
    extend: &mut impl FnMut(Point, Range<usize>) -> Option<Extension<T>>,
) {
    let clear = found
        .iter()
        .filter(|old| old.is_clear)
        .map(|old| &old.region);
    let Some(room) = room_beside(clear, anchor, length) else {
        return;
    };
    let Some(new) = extend(anchor, room) else {
        return;
    };
    if !found
        .iter()
        .any(|old| old.score >= new.score && old.region.repeats(&new.region))
    {
        found.retain(|old| !old.region.repeats(&new.region));
        found.push(new);
    }
}
