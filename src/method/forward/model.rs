//! What the Forward method makes of a profile: match odds, gap weights, and weights for the ends.

use std::f64::consts::LN_2;
use std::ops::Range;
use std::sync::LazyLock;

use super::bias::{self, Odds};
use super::composition::{Composition, NEIGHBOURS};
use super::tuning::{END_REACH, FITTED, GAP_PRIOR, LEAST_ODDS, MOST_EXTENSION, MOST_OPENING};
use crate::align::{Band, ForwardModel, Point, Position, WeightedTarget};
use crate::alphabet::{Frequencies, Residue};
use crate::matrix::ScoreRow;
use crate::profile::{FrequencyProfile, implied_weights};
use crate::settings::{Part, SearchSettings};
use crate::simd::Backend;
use crate::stats::Neighbours;
use crate::units::Nats;

/// Units per nat of the filters' scores: third bits, so that a byte holds 85 bits.
pub(super) const FILTER_UNIT: f64 = 3.0 / LN_2;

static NO_NEIGHBOURS: LazyLock<Neighbours> = LazyLock::new(|| Neighbours::discounting(0.0));

/// Related domains tend to align from end to end, so stopping near an end of a sequence has extra
/// weight.
pub(crate) struct Ends {
    /// By the distance from the end.
    pub bonus: Vec<f32>,
}

impl Ends {
    pub(crate) fn new(bonus: f64) -> Self {
        let by_distance = (0..).map(|distance| bonus * (-f64::from(distance) / END_REACH).exp());
        Self {
            bonus: by_distance
                .take_while(|&bonus| bonus > 0.05)
                .map(|bonus| bonus as f32)
                .collect(),
        }
    }

    pub(crate) fn weight(&self, distance: usize) -> f64 {
        1.0 + self
            .bonus
            .get(distance)
            .map_or(0.0, |&bonus| f64::from(bonus))
    }

    /// The summed weight of the places for `span` residues in a sequence of this length. A span that
    /// does not fit counts as one that just fits.
    pub(super) fn places(&self, length: usize, span: usize) -> f64 {
        let (spare, reach) = (length.saturating_sub(span), self.bonus.len());
        if spare >= 2 * reach {
            return (spare + 1) as f64 + 2.0 * f64::from(self.bonus.iter().sum::<f32>());
        }
        let both = |start: usize| self.weight(start) * self.weight(spare - start);
        if length < span {
            1.0
        } else {
            (0..=spare).map(both).sum()
        }
    }
}

pub(super) struct Model {
    forward: ForwardModel,
    /// The profile's own odds, without any correction.
    pub uncorrected: ForwardModel,
    /// For each position, the frequencies in relatives that its odds imply.
    pub frequencies: Vec<Frequencies>,
    /// The filters cannot see a target's composition, so their scores discount the profile's.
    pub filter_scores: Vec<ScoreRow>,
    composition: Composition,
    neighbours: &'static Neighbours,
    opening: Vec<f64>,
    pub extension: f64,
    pub ends: Ends,
}

impl Model {
    pub(super) fn new(
        backend: Backend,
        profile: &FrequencyProfile,
        settings: &SearchSettings,
    ) -> Self {
        let (scoring, uses) = (&settings.scoring, |part| settings.uses(part));
        let if_used = |part, value: f64| if uses(part) { value } else { 0.0 };

        let bounded = |odds: f64| odds.clamp(LEAST_ODDS, LEAST_ODDS.recip());
        let odds = profile.odds(&scoring.matrix).into_iter();
        let uncorrected: Vec<_> = odds.map(|row| normalised(row.map(bounded))).collect();
        let with_query = |(odds, letter): (&Odds, &Residue)| {
            let own = scoring.matrix.odds[letter.index()].map(bounded);
            let mixed = |code: usize| odds[code] + FITTED.query_share * (own[code] - odds[code]);
            normalised(std::array::from_fn(mixed))
        };
        let positions = uncorrected.iter().zip(&profile.query.residues);
        let mut odds: Vec<_> = positions.map(with_query).collect();
        if uses(Part::LowComplexity) {
            odds = bias::discounted(&odds, bias::share_by_bias)
                .into_iter()
                .map(normalised)
                .collect();
        }
        let mean = |code: usize| odds.iter().map(|row| row[code]).sum::<f64>() / odds.len() as f64;
        let composition = match uses(Part::Composition) {
            true => Composition::new(std::array::from_fn(mean), odds.len()),
            false => Composition::default(),
        };

        let weight = |cost: i32| (-scoring.matrix.ungapped.lambda * f64::from(cost)).exp();
        let (open, extension) = scoring.gaps.map_or((0.0, 0.0), |gaps| {
            (
                FITTED.gap_opening * weight(gaps.open + gaps.extend),
                weight(gaps.extend).min(MOST_EXTENSION),
            )
        });
        let gaps = Vec::from_iter(profile.columns.iter().map(|column| GapEvidence {
            opening: column.evidence.gap_opening,
            observations: column.evidence.observations,
        }));
        let opening: Vec<_> = gap_preferences(&gaps, if_used(Part::ColumnGaps, FITTED.gap_trust))
            .into_iter()
            .map(|preference| (open * preference).min(MOST_OPENING))
            .collect();
        // The weights out of each position sum to 1, which makes the model one of probabilities.
        let position = |(odds, &open): (&Odds, &f64)| Position {
            odds: odds.map(|odds| (odds / (1.0 + 2.0 * open / (1.0 - extension))) as f32),
            open: open as f32,
        };
        let positions = |odds: &[Odds]| Vec::from_iter(odds.iter().zip(&opening).map(position));
        let ends = Ends::new(if_used(Part::Ends, FITTED.end_bonus));

        let frequencies = |odds: &Odds| {
            let mean = bias::background_mean(odds);
            implied_weights(odds).map(|weight| weight / mean)
        };
        let filter_score = |odds: f64| {
            (FILTER_UNIT * (f64::from((odds as f32).ln()) - FITTED.filter_penalty)).round() as i32
        };
        let discounted = bias::discounted(&odds, |_| FITTED.composition);
        Self {
            forward: ForwardModel::new(backend, &positions(&odds), extension as f32, &ends.bonus),
            uncorrected: ForwardModel::new(
                backend,
                &positions(&uncorrected),
                extension as f32,
                &ends.bonus,
            ),
            frequencies: odds.iter().map(frequencies).collect(),
            filter_scores: discounted.iter().map(|row| row.map(filter_score)).collect(),
            composition,
            neighbours: if uses(Part::Neighbours) {
                &NEIGHBOURS
            } else {
                &NO_NEIGHBOURS
            },
            opening,
            extension,
            ends,
        }
    }

    pub(super) fn columns(&self) -> usize {
        self.opening.len()
    }

    /// The probability of an insertion after a column, and likewise of a deletion.
    pub(super) fn gap_probability(&self, column: usize) -> f64 {
        let gaps = self.opening[column] / (1.0 - self.extension);
        gaps / (1.0 + 2.0 * gaps)
    }

    /// The log of the summed weight of the alignments through `anchor`, within `room` of the target.
    pub(super) fn score<const BANDS: usize>(
        &self,
        target: WeightedTarget,
        anchor: Point,
        room: Range<usize>,
        bands: &mut [Band; BANDS],
    ) -> Nats {
        (self.forward).sum_through(target, anchor, room, Nats(FITTED.x_drop), bands)
    }

    /// Gives each residue of a target its weight. A residue counts for less where the stretch around
    /// it would suit the profile in any order, and where the preceding residues predict it.
    pub(super) fn weigh(&self, target: &[Residue], weights: &mut Vec<f32>) {
        weights.clear();
        weights.extend(self.neighbours.factors(target));
        self.composition.correct(target, weights);
    }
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

/// What the rows show of gaps after one position.
pub(crate) struct GapEvidence {
    /// The share of the rows that open a gap.
    pub opening: f64,
    pub observations: f64,
}

/// How many times likelier a gap is after each position than after the average position.
pub(crate) fn gap_preferences(columns: &[GapEvidence], trust: f64) -> Vec<f64> {
    let mean = |columns: &[GapEvidence]| {
        columns.iter().map(|column| column.opening).sum::<f64>() / columns.len() as f64
    };
    let overall = mean(columns);
    let preference = |(index, column): (usize, &GapEvidence)| {
        if overall <= 0.0 {
            return 1.0;
        }
        // An aligner places a gap only to within a column or so.
        let nearby = mean(&columns[index.saturating_sub(1)..columns.len().min(index + 2)]);
        let data = (column.observations - 1.0).max(0.0);
        1.0 + trust * data / (data + GAP_PRIOR) * (nearby / overall - 1.0)
    };
    columns.iter().enumerate().map(preference).collect()
}
