//! The alignments of one profile along a query, by the band that sequences get.
//!
//! The library's profile gives the band its columns, and the query its rows. So each residue of the
//! query joins at most one alignment, while the profile may be used any number of times.

use std::ops::Range;

use super::model::ENDS;
use super::tuning::{FITTED, X_DROP};
use crate::align::{Alignment, Band, ForwardModel, Point, Position, Region, Rows, Segment};
use crate::method::EndEvidence;
use crate::method::forward::{Envelope, swept_region};
use crate::simd::Backend;
use crate::units::Nats;

/// The depth that every position is given when ends are trimmed. It is even and very great, so that
/// the scores alone decide where an alignment stops.
const DEPTH: u32 = u32::MAX;

pub(super) struct Aligner {
    forward: ForwardModel,
    depth: Vec<u32>,
}

/// A pair that an alignment is extended from.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub residue: usize,
    pub column: usize,
}

/// An alignment with its score.
pub(super) struct Traced {
    pub score: Nats,
    pub alignment: Alignment,
}

/// The alignments through an anchor. Its coordinates are the band's.
struct Extension {
    anchor: Point,
    sum: Nats,
    region: Region,
}

impl Anchor {
    /// The anchors of some segments, best first. `of` says which way round their pairs are.
    pub(super) fn of_segments(mut segments: Vec<Segment>, of: impl Fn(Point) -> Self) -> Vec<Self> {
        segments.sort_by_key(|segment| std::cmp::Reverse(segment.score));
        segments.iter().map(|segment| of(segment.anchor)).collect()
    }

    /// A pair of the query's profile and a target.
    pub(super) fn of_comparison(pair: Point) -> Self {
        Self {
            residue: pair.query,
            column: pair.target,
        }
    }

    fn in_band(self) -> Point {
        Point {
            query: self.column,
            target: self.residue,
        }
    }
}

impl Aligner {
    pub(super) fn new(backend: Backend, positions: &[Position]) -> Self {
        let extend = FITTED.columns.gap_extension as f32;
        Self {
            forward: ForwardModel::new(backend, positions, extend, &ENDS.bonus),
            depth: vec![DEPTH; positions.len()],
        }
    }

    /// The Forward sum over the alignments through an anchor.
    pub(super) fn sum(&self, query: impl Rows, anchor: Anchor, bands: &mut [Band; 2]) -> Nats {
        (self.forward).sum_through(query, anchor.in_band(), 0..query.count(), X_DROP, bands)
    }

    /// The alignments that share no residue of the query, and their sums, about best first.
    /// `is_wanted` is asked about each sum and told how many alignments precede it.
    pub(super) fn align(
        &self,
        query: impl Rows,
        anchors: &[Anchor],
        is_wanted: impl Fn(Nats, usize) -> bool,
        bands: &mut [Band; 2],
    ) -> Vec<Traced> {
        let mut extensions: Vec<Extension> = Vec::new();
        for anchor in anchors.iter().map(|anchor| anchor.in_band()) {
            if !extensions.iter().any(|it| it.region.passes_through(anchor)) {
                extensions.push(self.extend(query, anchor, 0..query.count(), bands));
            }
        }
        extensions.sort_by(|a, b| a.sum.0.total_cmp(&b.sum.0));

        let mut found: Vec<Traced> = Vec::new();
        while let Some(best) = extensions.pop().filter(|it| is_wanted(it.sum, found.len())) {
            let Some(room) = free_stretch(&found, best.anchor.target, query.count()) else {
                continue;
            };
            let residues = &best.region.target;
            if residues.start < room.start || residues.end > room.end {
                // Without the residues that a better alignment has taken, it must wait its turn.
                let cut = self.extend(query, best.anchor, room, bands);
                let place = extensions.partition_point(|other| other.sum < cut.sum);
                extensions.insert(place, cut);
                continue;
            }
            found.push(self.trace(query, &best, room, bands));
        }
        found
    }

    /// The one alignment through an anchor, within `room` of the query.
    pub(super) fn align_within(
        &self,
        query: impl Rows,
        anchor: Anchor,
        room: Range<usize>,
        bands: &mut [Band; 2],
    ) -> Traced {
        let extension = self.extend(query, anchor.in_band(), room.clone(), bands);
        self.trace(query, &extension, room, bands)
    }

    fn trace(
        &self,
        query: impl Rows,
        extension: &Extension,
        room: Range<usize>,
        bands: &mut [Band; 2],
    ) -> Traced {
        let envelope = Envelope::trace(&self.forward, query, extension.anchor, room, X_DROP, bands);
        Traced {
            score: extension.sum,
            alignment: envelope.trim(&self.depth).transposed(),
        }
    }

    fn extend(
        &self,
        query: impl Rows,
        anchor: Point,
        room: Range<usize>,
        bands: &mut [Band; 2],
    ) -> Extension {
        Extension {
            anchor,
            sum: (self.forward).sum_through(query, anchor, room, X_DROP, bands),
            region: swept_region(self.depth.len(), anchor, bands),
        }
    }
}

/// The residues around one that no alignment has taken, unless it is taken itself.
fn free_stretch(found: &[Traced], residue: usize, length: usize) -> Option<Range<usize>> {
    let mut taken = found.iter().map(|traced| &traced.alignment.query);
    taken.try_fold(0..length, |free, taken| match residue {
        _ if taken.end <= residue => Some(free.start.max(taken.end)..free.end),
        _ if residue < taken.start => Some(free.start..free.end.min(taken.start)),
        _ => None,
    })
}
