//! The values that a checkpoint may hold. A right checksum says nothing about who wrote it.

use std::fmt::Display;

use super::CheckpointData;
use crate::alphabet::{CODES, Residue};
use crate::formats::frequencies::{are_fractions, is_distribution};
use crate::matrix::{FORBIDDEN, Karlin, Matrix};
use crate::profile::{Column, FrequencyProfile};
use crate::search::State;
use crate::sequence::{Flanks, MAX_QUERY_LENGTH};
use crate::stats::Scoring;
use crate::{Error, Result};

pub(super) fn invalid(cause: impl Display) -> Error {
    Error::input(format!("the checkpoint is invalid: {cause}"))
}

fn require(holds: bool, part: &str) -> Result<()> {
    if holds {
        return Ok(());
    }
    Err(invalid(format!("impossible values in its {part}")))
}

pub(super) fn check(checkpoint: &CheckpointData) -> Result<()> {
    check_state(&checkpoint.state)?;
    checkpoint.settings.recipe.check().map_err(invalid)?;
    check_scoring(&checkpoint.settings.scoring)
}

fn check_state(state: &State) -> Result<()> {
    check_profile(&state.profile)?;
    if let Some(first) = &state.first_profile {
        require(first.query == state.profile.query, "rounds")
            .and_then(|()| check_profile(first))?;
    }
    let mut evalues = state.discovered.values().filter_map(|it| it.evalue);
    require(evalues.all(|it| it.0 >= 0.0), "hits")?;
    let mut numbered = state.history.iter().zip(1..);
    let is_in_order = numbered.all(|(round, number)| {
        round.number == number && round.hits.checked_add(round.included).is_some()
    });
    require(is_in_order, "rounds")?;
    match &state.last_round {
        None => require(state.history.is_empty(), "rounds"),
        Some(last) => {
            let fits = !state.history.is_empty() && last.profile.query == state.profile.query;
            require(fits, "rounds").and_then(|()| check_profile(&last.profile))
        }
    }
}

fn check_profile(profile: &FrequencyProfile) -> Result<()> {
    let residues = &profile.query.residues;
    let Flanks { before, after } = profile.query.flanks;
    let is_letter = |&r: &Residue| r != Residue::GAP && Residue::all().any(|known| known == r);
    require(
        (1..=MAX_QUERY_LENGTH).contains(&residues.len())
            && before.max(after) < MAX_QUERY_LENGTH
            && residues.iter().all(is_letter),
        "query",
    )?;
    let fits =
        |columns: &Vec<Column>| columns.len() == residues.len() && columns.iter().all(is_column);
    require(
        fits(&profile.columns)
            && profile.tentative.iter().all(fits)
            && profile
                .doubt
                .is_none_or(|it| it.0.is_normal() && it.0 > 0.0),
        "profile",
    )
}

fn is_column(Column { target, evidence }: &Column) -> bool {
    target.as_ref().is_none_or(is_distribution)
        && are_fractions(&evidence.observed)
        && evidence.observations.is_finite()
        && (0.0..=1.0).contains(&evidence.gap_opening)
        && evidence
            .gap_share
            .is_none_or(|share| (0.0..=1.0).contains(&share))
        && evidence.relative_weight.is_finite()
        && (evidence.exported.as_ref())
            .is_none_or(|it| is_distribution(&it.target) && it.relative_weight.is_finite())
}

fn check_scoring(scoring: &Scoring) -> Result<()> {
    require(is_matrix(&scoring.matrix), "matrix")?;
    let gaps_fit = scoring.gaps.is_none_or(|gaps| {
        (0..-FORBIDDEN).contains(&gaps.open) && (1..-FORBIDDEN).contains(&gaps.extend)
    });
    require(gaps_fit, "gap costs")?;
    let edges = [scoring.edge, scoring.ungapped_edge];
    let mut edges = edges.iter().flat_map(|e| [e.a, e.beta, e.alpha, e.sigma]);
    require(
        is_karlin(scoring.karlin) && edges.all(f64::is_finite),
        "statistics",
    )
}

fn is_matrix(matrix: &Matrix) -> bool {
    let mut scores = matrix.scores.iter().flatten();
    let mut odds = matrix.odds.iter().flatten();
    (matrix.scores.len(), matrix.odds.len()) == (CODES, CODES)
        && scores.all(|score| (FORBIDDEN..-FORBIDDEN).contains(score))
        && odds.all(|odds| (0.0..1e12).contains(odds))
        && is_distribution(&matrix.background)
        && is_karlin(matrix.ungapped)
        && is_moderate(matrix.units_per_bit)
}

fn is_karlin(Karlin { lambda, k, h }: Karlin) -> bool {
    [lambda, k, h].into_iter().all(is_moderate)
}

fn is_moderate(parameter: f64) -> bool {
    (1e-6..1e3).contains(&parameter)
}
