//! One local alignment with a target, from its score to its pairs.

use std::ops::Range;

use super::anchors::room_beside;
use super::score::Score;
use crate::align::{Alignment, Point, Region};

/// Many domains reach neither a report nor a profile, so a scorer may align them only on demand.
pub(crate) struct Domain {
    pub score: Score,
    /// Where its score was earned, to within a few positions.
    pub region: Region,
    path: Path,
}

enum Path {
    /// Not aligned yet. The alignment will pass through this pair.
    Anchored(Point),
    /// With the evidence for its ends, if the profile may get other ends than the report.
    Aligned(Alignment, Option<Box<dyn EndEvidence>>),
    /// A better alignment of the same target runs through its anchor.
    Absorbed,
}

/// What lets an alignment's ends be chosen again.
pub(crate) trait EndEvidence: Send + Sync {
    /// The supported part of the alignment. `depth` counts the alignments over each position of
    /// the query.
    fn trim(&self, depth: &[u32]) -> Alignment;
}

impl Domain {
    pub(super) fn anchored(score: Score, region: Region, anchor: Point) -> Self {
        Self {
            score,
            region,
            path: Path::Anchored(anchor),
        }
    }

    pub(crate) fn aligned(score: Score, alignment: Alignment) -> Self {
        Self {
            score,
            region: Region::of(&alignment),
            path: Path::Aligned(alignment, None),
        }
    }

    /// Whether its anchor is among these residues of the target.
    pub(crate) fn lies_within(&self, residues: Range<usize>) -> bool {
        matches!(self.path, Path::Anchored(anchor) if residues.contains(&anchor.target))
    }

    /// The alignment that a report shows, once [`align_all`] has traced it.
    pub(crate) fn alignment(&self) -> Option<&Alignment> {
        match &self.path {
            Path::Aligned(alignment, _) => Some(alignment),
            Path::Anchored(_) | Path::Absorbed => None,
        }
    }

    /// The alignment that a profile gets. `depth` is as for [`EndEvidence::trim`].
    pub(crate) fn row(&self, depth: &[u32]) -> Option<Alignment> {
        match &self.path {
            Path::Aligned(_, Some(evidence)) => Some(evidence.trim(depth)),
            _ => self.alignment().cloned(),
        }
    }

    /// Frees what only a profile needs.
    pub(crate) fn drop_evidence(&mut self) {
        if let Path::Aligned(_, evidence) = &mut self.path {
            *evidence = None;
        }
    }
}

/// Aligns the domains of a target of this length, which come best first. `trace` is given an anchor,
/// and the residues that the better alignments have left free.
pub(super) fn align_all<E: EndEvidence + 'static>(
    domains: &mut [Domain],
    length: usize,
    mut trace: impl FnMut(Point, Range<usize>) -> (Alignment, E),
) {
    let mut taken: Vec<Region> = Vec::new();
    for domain in domains {
        if let Path::Anchored(anchor) = domain.path {
            let is_new =
                |(new, _): &(Alignment, _)| !taken.iter().any(|old| old.repeats(&Region::of(new)));
            let traced = room_beside(&taken, anchor, length).map(|room| trace(anchor, room));
            domain.path = match traced.filter(is_new) {
                Some((alignment, evidence)) => Path::Aligned(alignment, Some(Box::new(evidence))),
                None => Path::Absorbed,
            };
        }
        taken.extend(domain.alignment().map(Region::of));
    }
}
