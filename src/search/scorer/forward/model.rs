//! What the Forward method makes of a profile: match odds, gap weights, and weights for the ends.
//!
//! The constants were fitted together; `docs/sensitivity.md` says how, and what each part gives.

use std::collections::BTreeSet;

use crate::align::{Position, Site};
use crate::alphabet::{BACKGROUND, CODES, Residue};
use crate::profile::{Column, Profile};
use crate::search::settings::Part;
use crate::stats::Scoring;

/// Odds are raised to this power. A sum over alignments does best with flatter odds than the best
/// alignment alone.
const SOFTENING: f64 = 0.84;

/// No match is rarer than this, whatever the profile says.
const LEAST_ODDS: f64 = 1e-4;

/// The weight of opening a gap, as a share of what its cost says.
const OPENING: f64 = 0.8;

/// The most say that the rows' own gaps have in where gaps open.
const GAP_TRUST: f64 = 0.8;

/// The observations, beyond the first, at which they have half of that.
const GAP_PRIOR: f64 = 5.0;

/// The share of a composition's advantage that is taken away. All of it costs true hits, since
/// relatives do share their composition.
const COMPOSITION: f32 = 0.65;

/// The residues on either side whose composition counts.
const WINDOW: usize = 20;

/// Related domains tend to align from end to end, so starting or stopping near an end of either
/// sequence has extra weight.
#[derive(Clone, Copy)]
struct Ends {
    /// At the very end.
    bonus: f64,
    /// The positions over which it falls by a factor of e.
    reach: f64,
}

const QUERY_ENDS: Ends = Ends {
    bonus: 20.0,
    reach: 8.0,
};
const TARGET_ENDS: Ends = Ends {
    bonus: 20.0,
    reach: 5.0,
};
const NO_ENDS: Ends = Ends {
    bonus: 0.0,
    reach: 1.0,
};

impl Ends {
    fn weight(self, distance: usize) -> f32 {
        (1.0 + self.bonus * (-(distance as f64) / self.reach).exp()) as f32
    }

    /// The weight of all the places where an alignment may lie in a sequence.
    fn effective_length(self, length: usize) -> f64 {
        length as f64 + 2.0 * self.bonus * self.reach
    }
}

pub(super) struct Model {
    /// Each position's softened odds, whose mean over the background is at most 1.
    pub odds: Vec<[f64; CODES]>,
    /// For each residue, how far its mean odds over the profile exceed 1, times [`COMPOSITION`].
    advantage: [f32; CODES],
    opening: Vec<f64>,
    pub extension: f64,
    query_ends: Ends,
    target_ends: Ends,
    /// The weights of `target_ends` by distance, until they are all but 1.
    target_end_weights: [f32; 64],
}

impl Model {
    pub(super) fn new(profile: &Profile, scoring: &Scoring, without: &BTreeSet<Part>) -> Self {
        let uses = |part| !without.contains(&part);
        let softening = if uses(Part::Softening) {
            SOFTENING
        } else {
            1.0
        };
        let odds: Vec<_> = profile
            .odds(&scoring.matrix)
            .iter()
            .map(|row| softened(row, softening))
            .collect();
        let composition = if uses(Part::Composition) {
            COMPOSITION
        } else {
            0.0
        };
        let advantage = std::array::from_fn(|code| {
            let mean = odds.iter().map(|row| row[code]).sum::<f64>() / odds.len() as f64;
            composition * (mean as f32 - 1.0)
        });
        let weight = |cost: i32| (-scoring.matrix.ungapped.lambda * f64::from(cost)).exp();
        let (open, extension) = match scoring.gaps {
            Some(gaps) => (
                OPENING * weight(gaps.open + gaps.extend),
                weight(gaps.extend).min(0.95),
            ),
            None => (0.0, 0.0),
        };
        let trust = if uses(Part::ColumnGaps) {
            GAP_TRUST
        } else {
            0.0
        };
        let (query_ends, target_ends) = if uses(Part::Ends) {
            (QUERY_ENDS, TARGET_ENDS)
        } else {
            (NO_ENDS, NO_ENDS)
        };
        Self {
            odds,
            advantage,
            opening: gap_preferences(profile, trust)
                .map(|preference| (open * preference).min(0.5))
                .collect(),
            extension,
            query_ends,
            target_ends,
            target_end_weights: std::array::from_fn(|distance| target_ends.weight(distance)),
        }
    }

    /// The weights out of each position sum to 1, which gives chance scores a tail of slope 1
    /// (Eddy 2008).
    pub(super) fn positions(&self) -> Vec<Position> {
        let position = |(column, (odds, &open)): (usize, (&[f64; CODES], &f64))| {
            let onward = 1.0 / (1.0 + 2.0 * open / (1.0 - self.extension));
            Position {
                odds: odds.map(|odds| (onward * odds) as f32),
                entry: self.query_ends.weight(column),
                exit: self.query_ends.weight(self.odds.len() - 1 - column),
                open: open as f32,
            }
        };
        self.odds
            .iter()
            .zip(&self.opening)
            .enumerate()
            .map(position)
            .collect()
    }

    /// Fills `sites` with a target's. A residue counts for less where those around it would suit
    /// the profile in any order.
    pub(super) fn sites(&self, target: &[Residue], sites: &mut Vec<Site>) {
        let advantage = |place: usize| {
            target
                .get(place)
                .map_or(0.0, |residue| f64::from(self.advantage[residue.index()]))
        };
        let end_weight = |distance: usize| {
            self.target_end_weights
                .get(distance)
                .copied()
                .unwrap_or(1.0)
        };
        let mut nearby: f64 = (0..WINDOW).map(advantage).sum();
        sites.clear();
        sites.extend(target.iter().enumerate().map(|(place, &residue)| {
            nearby += advantage(place + WINDOW) - advantage(place.wrapping_sub(WINDOW + 1));
            Site {
                residue,
                weight: 1.0 / (1.0 + nearby as f32 / (2 * WINDOW + 1) as f32),
                entry: end_weight(place),
                exit: end_weight(target.len() - 1 - place),
            }
        }));
    }

    /// The weight of all the places where an alignment with a target of this length may lie.
    pub(super) fn area(&self, length: usize) -> f64 {
        self.query_ends.effective_length(self.odds.len())
            * self.target_ends.effective_length(length)
    }
}

fn softened(odds: &[f64; CODES], power: f64) -> [f64; CODES] {
    let odds = odds.map(|odds| odds.max(LEAST_ODDS).powf(power));
    let mean: f64 = Residue::amino_acids()
        .zip(BACKGROUND)
        .map(|(residue, p)| p * odds[residue.index()])
        .sum();
    // A position that favours no residue, such as an X, stays a poor match for all.
    let favours_any = Residue::amino_acids().any(|residue| odds[residue.index()] > 1.0);
    if favours_any {
        odds.map(|odds| odds / mean)
    } else {
        odds
    }
}

/// How many times likelier a gap is after each position than after the average one.
fn gap_preferences(profile: &Profile, trust: f64) -> impl Iterator<Item = f64> {
    let columns = &profile.columns[..];
    let mean = |columns: &[Column]| {
        columns
            .iter()
            .map(|column| column.evidence.gap_opening)
            .sum::<f64>()
            / columns.len() as f64
    };
    let overall = mean(columns);
    columns.iter().enumerate().map(move |(index, column)| {
        if overall <= 0.0 {
            return 1.0;
        }
        // An aligner places a gap only to within a column or so.
        let nearby = mean(&columns[index.saturating_sub(1)..columns.len().min(index + 2)]);
        let data = (column.evidence.observations - 1.0).max(0.0);
        1.0 + trust * data / (data + GAP_PRIOR) * (nearby / overall - 1.0)
    })
}
