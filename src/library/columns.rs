//! From a profile to the columns that are compared. Query and target are treated alike.

use super::tuning::FITTED;
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, CODES, Residue};
use crate::db::{Rounded, ScoredColumn, SourceColumn};
use crate::matrix::Matrix;
use crate::method::forward::bias::{self, Odds};
use crate::method::forward::{GapEvidence, gap_preferences};
use crate::profile::{Column, FrequencyProfile, implied_weights, normalised};

/// What a library keeps of a profile. `matrix` stands in where a position has no data.
pub(super) fn sources(profile: &FrequencyProfile, matrix: &Matrix) -> Vec<SourceColumn> {
    let source = |((column, letter), odds): ((&Column, &Residue), Odds)| {
        let evidence = &column.evidence;
        let mut target = implied_weights(&odds);
        // A position that favours no residue, such as an X, stays a poor match for all.
        if target.iter().zip(BACKGROUND).any(|(&q, p)| q > p) {
            target = normalised(target);
        }
        let (observed, observations) = match (column.target, letter.amino()) {
            (None, Some(own)) => (std::array::from_fn(|amino| f64::from(amino == own)), 1.0),
            (Some(_), _) if evidence.observed.iter().any(|&share| share > 0.0) => {
                (normalised(evidence.observed), evidence.observations)
            }
            _ => (target, 0.0),
        };
        SourceColumn {
            target: target.map(Rounded::new),
            observed: observed.map(Rounded::new),
            observations: Rounded::new(observations),
            gap_opening: Rounded::new(evidence.gap_opening),
        }
    };
    let positions = profile.columns.iter().zip(&profile.query.residues);
    positions.zip(profile.odds(matrix)).map(source).collect()
}

/// The columns as they are compared.
pub(super) fn scored(sources: &[SourceColumn]) -> Vec<ScoredColumn> {
    let fitted = &FITTED.columns;
    let blend = |source: &SourceColumn| {
        let (observations, mut odds) = (source.observations.get(), [1.0; CODES]);
        let share = fitted.observed_share * observations / (observations + fitted.observed_prior);
        for (amino, residue) in Residue::amino_acids().enumerate() {
            let [target, observed] = [source.target, source.observed].map(|all| all[amino].get());
            odds[residue.index()] = (target + share * (observed - target)) / BACKGROUND[amino];
        }
        odds
    };
    let odds: Vec<_> = sources.iter().map(blend).collect();
    let discounted = bias::discounted(&odds, |advantage| {
        let by_bias = bias::share_beyond(fitted.biased_stretch, advantage);
        fitted.composition + (1.0 - fitted.composition) * by_bias
    });
    let gaps = sources.iter().map(|source| GapEvidence {
        opening: source.gap_opening.get(),
        observations: source.observations.get(),
    });
    let preferences = gap_preferences(&Vec::from_iter(gaps), fitted.gap_trust);

    let column = |((odds, discounted), preference): ((&Odds, Odds), f64)| {
        // Each side pays for the gaps that it allows, so that gaps add no weight by themselves.
        let gaps = fitted.gap_opening * preference / (1.0 - fitted.gap_extension);
        let weight = (fitted.pair_bonus / 2.0).exp() / (1.0 + gaps) * bias::background_mean(odds);
        let frequencies = normalised(implied_weights(&discounted));
        ScoredColumn {
            frequencies: frequencies.map(|share| Rounded::new(weight * share)),
            gap_preference: Rounded::new(preference),
        }
    };
    odds.iter()
        .zip(discounted)
        .zip(preferences)
        .map(column)
        .collect()
}

/// A profile's own sequence as columns, with the profile's weights and gaps.
pub(super) fn of_sequence(residues: &[Residue], profile: &[ScoredColumn]) -> Vec<ScoredColumn> {
    let own = |(residue, column): (&Residue, &ScoredColumn)| {
        let Some(amino) = residue.amino() else {
            return *column;
        };
        let mut frequencies = [Rounded::default(); AMINO_ACIDS];
        frequencies[amino] = Rounded::new(column.frequencies.iter().map(|share| share.get()).sum());
        ScoredColumn {
            frequencies,
            ..*column
        }
    };
    residues.iter().zip(profile).map(own).collect()
}
