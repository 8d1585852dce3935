//! The profile that a round's hits make, with its doubt and its tentative twin.

use super::rank::{Ranker, Ranking};
use super::stack::stack;
use crate::msa::Msa;
use crate::profile::{FrequencyProfile, Recipe};
use crate::settings::MethodSettings;
use crate::units::EValue;

/// Doubt below this is not worth a second scorer.
const CERTAIN: EValue = EValue(1e-6);

/// The alignment of the hits that `searched` has found, and their profile. Only a profile that may
/// be saved has any use for a twin.
pub(super) fn rebuild(
    ranking: &mut Ranking,
    searched: &FrequencyProfile,
    wants_twin: bool,
) -> (Msa, FrequencyProfile) {
    let Ranker {
        database, settings, ..
    } = ranking.ranker;
    let rows = ranking.rows(wants_twin);
    let msa = stack(&searched.query, &rows.included, database);
    let build =
        |msa: &Msa, recipe: &Recipe| FrequencyProfile::build(msa, &settings.scoring.matrix, recipe);
    let twin = || {
        // No file is written from it, so it needs no second estimate.
        let recipe = Recipe {
            exports_blend: true,
            ..settings.recipe.clone()
        };
        let msa = stack(&searched.query, &rows.with_marginal()?, database);
        Some(build(&msa, &recipe).columns)
    };
    let (profile, tentative) = rayon::join(|| build(&msa, &settings.recipe), twin);
    let profile = FrequencyProfile {
        tentative,
        doubt: doubt(ranking, searched),
        ..profile
    };
    (msa, profile)
}

/// If nothing but the query is certain, the hits can be no surer than the best of them.
fn doubt(ranking: &Ranking, searched: &FrequencyProfile) -> Option<EValue> {
    let Ranker {
        settings,
        privileged,
        ..
    } = ranking.ranker;
    let is_bare = searched.columns.iter().all(|it| it.target.is_none());
    let is_open = settings.method == MethodSettings::Forward
        && (is_bare || searched.doubt.is_some())
        && privileged.forced.is_empty();
    let mut included = ranking.included();
    let best = included.find(|it| !privileged.exact.contains_key(&it.candidate.ordinal))?;
    Some(best.best().evalue).filter(|&evalue| is_open && evalue > CERTAIN)
}
