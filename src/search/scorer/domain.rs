//! One local alignment with a target, from its score to its pairs.

use std::ops::Range;

use super::anchors::{Region, room_beside};
use super::ends::Envelope;
use crate::align::{Alignment, Point};
use crate::search::hit::Score;

/// Many are neither reported nor stacked, so the Forward method aligns them only on demand.
pub(in crate::search) struct Domain {
    pub score: Score,
    /// Where its score was earned, to within a few positions.
    pub region: Region,
    path: Path,
}

enum Path {
    /// It is yet to be aligned, through this pair.
    Anchored(Point),
    /// With the evidence for its ends, if they may be judged again.
    Aligned(Alignment, Option<Box<Envelope>>),
    /// A better alignment of its target runs through it.
    Absorbed,
}

impl Domain {
    pub(super) fn anchored(score: Score, region: Region, anchor: Point) -> Self {
        Self {
            score,
            region,
            path: Path::Anchored(anchor),
        }
    }

    pub(super) fn aligned(score: Score, alignment: Alignment) -> Self {
        Self {
            score,
            region: Region::of(&alignment),
            path: Path::Aligned(alignment, None),
        }
    }

    /// Whether it was extended from within these residues of its target.
    pub(in crate::search) fn lies_within(&self, residues: Range<usize>) -> bool {
        matches!(self.path, Path::Anchored(anchor) if residues.contains(&anchor.target))
    }

    /// What a report shows, once [`align_all`] has been there.
    pub(in crate::search) fn alignment(&self) -> Option<&Alignment> {
        match &self.path {
            Path::Aligned(alignment, _) => Some(alignment),
            Path::Anchored(_) | Path::Absorbed => None,
        }
    }

    /// What a profile gets, if so many alignments lie over each position of the query.
    pub(in crate::search) fn row(&self, depth: &[u32]) -> Option<Alignment> {
        match &self.path {
            Path::Aligned(_, Some(envelope)) => Some(envelope.trim(depth)),
            _ => self.alignment().cloned(),
        }
    }

    /// Frees what only a profile needs.
    pub(in crate::search) fn drop_envelope(&mut self) {
        if let Path::Aligned(_, envelope) = &mut self.path {
            *envelope = None;
        }
    }
}

/// Aligns the domains of a target of this length, which come best first. `trace` is given an anchor,
/// and the residues that the better alignments leave to it.
pub(super) fn align_all(
    domains: &mut [Domain],
    length: usize,
    mut trace: impl FnMut(Point, Range<usize>) -> (Alignment, Envelope),
) {
    let mut taken: Vec<Region> = Vec::new();
    for domain in domains {
        if let Path::Anchored(anchor) = domain.path {
            let is_new =
                |(new, _): &(Alignment, _)| !taken.iter().any(|old| old.repeats(&Region::of(new)));
            let traced = room_beside(&taken, anchor, length).map(|room| trace(anchor, room));
            domain.path = match traced.filter(is_new) {
                Some((alignment, envelope)) => Path::Aligned(alignment, Some(Box::new(envelope))),
                None => Path::Absorbed,
            };
        }
        taken.extend(domain.alignment().map(Region::of));
    }
}
