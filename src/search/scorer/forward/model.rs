//! What the Forward method makes of a profile: match odds, gap weights, and weights for the ends.
//!
//! The constants were fitted together; `docs/sensitivity.md` says how, and what each part gives.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::bias::{self, Odds, WINDOW};
use crate::align::{Position, Site};
use crate::alphabet::{CODES, Residue};
use crate::profile::{Column, Profile};
use crate::search::settings::Part;
use crate::stats::{Neighbours, Scoring};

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
const COMPOSITION: f64 = 0.45;

/// Relatives share their secondary structure too, so it keeps a part of its credit.
static NEIGHBOURS: LazyLock<Neighbours> = LazyLock::new(|| Neighbours::discounting(0.82));
static NO_NEIGHBOURS: LazyLock<Neighbours> = LazyLock::new(|| Neighbours::discounting(0.0));

/// A target's mean weight can be left a little over 1, which adds up along thousands of pairs. So
/// the longer a profile is than this, the more of its composition's advantage goes, and of [`PAIR_PENALTY`].
const LONG: f64 = 400.0;

/// What each pair loses in an endless profile.
const PAIR_PENALTY: f64 = 0.015;

/// Related domains tend to align from end to end, so starting or stopping near an end of either
/// sequence has extra weight.
#[derive(Clone, Copy)]
pub(super) struct Ends {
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

    /// The extra weight of both ends, in positions.
    pub(super) fn extra_length(self) -> f64 {
        2.0 * self.bonus * self.reach
    }
}

pub(super) struct Model {
    /// Each position's softened odds, whose mean over the background is at most 1.
    pub odds: Vec<Odds>,
    /// The same before biased stretches lost their advantage.
    pub plain_odds: Vec<Odds>,
    /// For each residue, how far its mean odds over the profile exceed 1, times the share that goes.
    advantage: [f32; CODES],
    neighbours: &'static Neighbours,
    opening: Vec<f64>,
    pub extension: f64,
    pub query_ends: Ends,
    pub target_ends: Ends,
    /// The weights of `target_ends` by distance, until they are all but 1.
    target_end_weights: [f32; 64],
}

impl Model {
    pub(super) fn new(profile: &Profile, scoring: &Scoring, without: &BTreeSet<Part>) -> Self {
        let uses = |part| !without.contains(&part);
        let if_used = |part, value: f64, otherwise| if uses(part) { value } else { otherwise };

        let softening = if_used(Part::Softening, SOFTENING, 1.0);
        let soften = |row: Odds| normalised(row.map(|odds| odds.max(LEAST_ODDS).powf(softening)));
        let plain_odds: Vec<_> = profile
            .odds(&scoring.matrix)
            .into_iter()
            .map(soften)
            .collect();
        let odds = if uses(Part::LowComplexity) {
            let discounted = bias::discounted(&plain_odds, bias::share_by_bias);
            discounted.into_iter().map(normalised).collect()
        } else {
            plain_odds.clone()
        };
        let share = COMPOSITION + (1.0 - COMPOSITION) * beyond_long(odds.len());
        let composition = if_used(Part::Composition, share, 0.0);
        let advantage = std::array::from_fn(|code| {
            let mean = odds.iter().map(|row| row[code]).sum::<f64>() / odds.len() as f64;
            (composition * (mean - 1.0)) as f32
        });

        let weight = |cost: i32| (-scoring.matrix.ungapped.lambda * f64::from(cost)).exp();
        let (open, extension) = match scoring.gaps {
            Some(gaps) => (
                OPENING * weight(gaps.open + gaps.extend),
                weight(gaps.extend).min(0.95),
            ),
            None => (0.0, 0.0),
        };
        let trust = if_used(Part::ColumnGaps, GAP_TRUST, 0.0);
        let (query_ends, target_ends) = if uses(Part::Ends) {
            (QUERY_ENDS, TARGET_ENDS)
        } else {
            (NO_ENDS, NO_ENDS)
        };
        Self {
            odds,
            plain_odds,
            advantage,
            neighbours: if uses(Part::Neighbours) {
                &NEIGHBOURS
            } else {
                &NO_NEIGHBOURS
            },
            opening: gap_preferences(profile, trust)
                .map(|preference| (open * preference).min(0.5))
                .collect(),
            extension,
            query_ends,
            target_ends,
            target_end_weights: std::array::from_fn(|distance| target_ends.weight(distance)),
        }
    }

    /// The weights out of each position sum to 1 at most, which gives chance scores a tail of slope 1
    /// (Eddy 2008).
    pub(super) fn positions(&self) -> Vec<Position> {
        let penalty = PAIR_PENALTY * beyond_long(self.odds.len());
        let position = |(column, (odds, &open)): (usize, (&Odds, &f64))| {
            let onward = (1.0 - penalty) / (1.0 + 2.0 * open / (1.0 - self.extension));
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
    /// the profile in any order, and where those before it predict it.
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
        let residues = target.iter().zip(self.neighbours.factors(target));
        sites.extend(residues.enumerate().map(|(place, (&residue, factor))| {
            nearby += advantage(place + WINDOW) - advantage(place.wrapping_sub(WINDOW + 1));
            Site {
                residue,
                weight: factor / (1.0 + nearby as f32 / (2 * WINDOW + 1) as f32),
                entry: end_weight(place),
                exit: end_weight(target.len() - 1 - place),
            }
        }));
    }
}

/// The share of a profile's columns that are beyond [`LONG`].
fn beyond_long(columns: usize) -> f64 {
    (1.0 - LONG / columns as f64).max(0.0)
}

/// Odds whose mean over the background is 1. A position that favours no residue, such as an X,
/// stays a poor match for all.
fn normalised(odds: Odds) -> Odds {
    let favours_any = Residue::amino_acids().any(|residue| odds[residue.index()] > 1.0);
    let mean = if favours_any {
        bias::background_mean(&odds)
    } else {
        1.0
    };
    odds.map(|odds| odds / mean)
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
