//! The alignments of a query with one profile, by the anchors and the band that sequences get.

use std::ops::Range;

use super::filter::{Filter, UNIT};
use super::model::{ENDS, Model};
use super::tuning::{FITTED, X_DROP};
use crate::align::{Alignment, Band, ForwardModel, Point, Position, ProfileColumn, ProfileTarget};
use crate::alphabet::{CODES, Residue};
use crate::db::{Rounded, StoredProfile};
use crate::method::forward::{Envelope, swept_region};
use crate::method::{Anchors, EndEvidence, Extension, Scratch};
use crate::simd::Backend;
use crate::units::Nats;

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
    /// Any but the best alignment needs this score to be traced.
    pub wanted: Nats,
    /// From this score on, no better alignment is looked for in the same place.
    pub clear: Nats,
}

/// An alignment with its score.
pub(super) struct Traced {
    pub score: Nats,
    pub alignment: Alignment,
}

/// Where an extension started, and the residues that it could use.
struct Start {
    anchor: Point,
    room: Range<usize>,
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

    /// The target's distinct alignments and their Forward sums, best first. `peak` is a pair of the
    /// best alignment.
    pub(super) fn align(
        &self,
        profile: StoredProfile,
        peak: Option<Point>,
        thresholds: Thresholds,
        scratch: &mut Scratch,
    ) -> Vec<Traced> {
        let Scratch {
            diagonals, bands, ..
        } = scratch;
        let frequencies = profile
            .columns
            .iter()
            .map(|column| column.frequencies.map(Rounded::positive));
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
        // The types are coarse, so a weak hit's best alignment may hold none of the types' best segments.
        if let Some(peak) = peak.filter(|_| !found.iter().any(|found| found.is_clear)) {
            let new = extend(peak, 0..profile.types.len());
            if found.first().is_none_or(|best| best.score < new.score) {
                found = vec![new];
            }
        }
        let wanted = (found.into_iter().enumerate())
            .filter(|(rank, found)| *rank == 0 || found.score >= thresholds.wanted.0);
        let trace = |(_, found): (usize, Extension<Start>)| {
            let Start { anchor, room } = found.detail;
            let envelope = Envelope::trace(&self.forward, target, anchor, room, X_DROP, bands);
            Traced {
                score: Nats(found.score),
                alignment: envelope.trim(&self.depth),
            }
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
    ) -> Extension<Start> {
        let sum = (self.forward).sum_through(target, anchor, room.clone(), X_DROP, bands);
        Extension {
            region: swept_region(self.depth.len(), anchor, bands),
            score: sum.0,
            is_clear: sum >= clear,
            detail: Start { anchor, room },
        }
    }
}
