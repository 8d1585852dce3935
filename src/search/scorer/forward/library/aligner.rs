//! The alignments of a query with one profile, by the anchors and the band that sequences get.

use std::ops::Range;

use super::filter::{Filter, UNIT};
use super::fitted::FITTED;
use super::model::{ENDS, Model};
use crate::align::{Alignment, Band, ForwardModel, Point, Position, ProfileColumn, ProfileTarget};
use crate::alphabet::{CODES, Residue};
use crate::db::{Rounded, StoredProfile};
use crate::search::scorer::Scratch;
use crate::search::scorer::anchors::{Anchors, Extension};
use crate::search::scorer::ends::Envelope;
use crate::search::scorer::forward::region;
use crate::simd::Backend;
use crate::units::Nats;

/// How far a sweep's best cell may fall.
const X_DROP: Nats = Nats(8.0);

/// The depth that every position is given when ends are trimmed. It is even and very great, so that
/// the scores alone decide where an alignment stops.
const DEPTH: u32 = u32::MAX;

pub(super) struct Aligner {
    forward: ForwardModel,
    anchors: Anchors,
    depth: Vec<u32>,
}

/// The scores from which an alignment counts.
#[derive(Clone, Copy)]
pub(super) struct Thresholds {
    /// Any but the best alignment needs this to be traced.
    pub wanted: Nats,
    /// From this on, no better alignment is looked for in the same place.
    pub clear: Nats,
}

impl Aligner {
    pub(super) fn new(backend: Backend, model: &Model, filter: &Filter) -> Self {
        let position = |column: &ProfileColumn| {
            let mut odds = [0.0; CODES];
            for (residue, value) in Residue::amino_acids().zip(column.values) {
                odds[residue.index()] = value;
            }
            Position {
                odds,
                open: column.open,
            }
        };
        let positions: Vec<_> = model.columns.iter().map(position).collect();
        let extend = FITTED.columns.gap_extension as f32;
        Self {
            forward: ForwardModel::new(backend, &positions, extend, &ENDS.bonus),
            anchors: Anchors::new(backend, &filter.scores, UNIT),
            depth: vec![DEPTH; positions.len()],
        }
    }

    /// The target's distinct alignments and their scores, best first. `peak` is a pair of the best.
    pub(super) fn align(
        &self,
        profile: StoredProfile,
        peak: Option<Point>,
        thresholds: Thresholds,
        scratch: &mut Scratch,
    ) -> Vec<(Nats, Alignment)> {
        let Scratch {
            diagonals, bands, ..
        } = scratch;
        let frequencies = profile
            .columns
            .iter()
            .map(|it| it.frequencies.map(Rounded::positive));
        let target = ProfileTarget {
            frequencies: &Vec::from_iter(frequencies),
            end_bonus: &ENDS.bonus,
        };
        let mut extend = |anchor, room| self.extend(target, anchor, room, thresholds.clear, bands);
        let mut found = self
            .anchors
            .extend_all(profile.types, diagonals, |anchor, room| {
                Some(extend(anchor, room))
            });
        // The types are coarse, so a weak hit's best alignment may have none of their best segments.
        if let Some(peak) = peak.filter(|_| !found.iter().any(|it| it.is_clear)) {
            let new = extend(peak, 0..profile.types.len());
            if found.first().is_none_or(|best| best.score < new.score) {
                found = vec![new];
            }
        }
        let wanted = (found.iter().enumerate())
            .filter(|(rank, it)| *rank == 0 || it.score >= thresholds.wanted.0);
        let trace = |(_, found): (usize, &Extension<(Point, Range<usize>)>)| {
            let (anchor, room) = found.detail.clone();
            let envelope = Envelope::trace(&self.forward, target, anchor, room, X_DROP, bands);
            (Nats(found.score), envelope.trim(&self.depth))
        };
        wanted.map(trace).collect()
    }

    fn extend(
        &self,
        target: ProfileTarget,
        anchor: Point,
        room: Range<usize>,
        clear: Nats,
        bands: &mut [Band; 2],
    ) -> Extension<(Point, Range<usize>)> {
        let sum = (self.forward).sum_through(target, anchor, room.clone(), X_DROP, bands);
        let (region, detail) = (region(self.depth.len(), anchor, bands), (anchor, room));
        Extension {
            region,
            score: sum.0,
            is_clear: sum >= clear,
            detail,
        }
    }
}
