//! The profile that a round's hits make, with its doubt and its tentative twin.

use super::rank::{Ranker, Ranking};
use super::stack::stack;
use crate::msa::Msa;
use crate::profile::{FrequencyProfile, Recipe};
use crate::units::EValue;

/// The alignment of the included hits, and its profile. Only a profile that may be saved has any
/// use for a twin.
pub(super) fn rebuild(ranking: &mut Ranking, wants_twin: bool) -> (Msa, FrequencyProfile) {
    let ranker = ranking.ranker;
    let (query, settings) = (&ranker.input.state.profile.query, ranker.input.settings);
    let rows = ranking.rows(wants_twin);
    let msa = stack(query, &rows.included, ranker.database);
    let build =
        |msa: &Msa, recipe: &Recipe| FrequencyProfile::build(msa, &settings.scoring.matrix, recipe);
    let has_twin = (ranker.rules).is_worth_a_twin(rows.included.len(), rows.marginal.len());
    let twin = || {
        // No PSSM is exported from a twin, so it needs no estimate by psiblast's pseudocounts.
        let recipe = Recipe {
            exports_blend: true,
            ..settings.recipe.clone()
        };
        let msa = stack(query, &rows.with_marginal(), ranker.database);
        build(&msa, &recipe).columns
    };
    let (profile, tentative) =
        rayon::join(|| build(&msa, &settings.recipe), || has_twin.then(twin));
    let profile = FrequencyProfile {
        tentative,
        doubt: doubt(ranking),
        ..profile
    };
    (msa, profile)
}

/// Copies of the query vouch for nothing, and a hit that the user forces is beyond doubt.
fn doubt(ranking: &Ranking) -> Option<EValue> {
    let Ranker { input, rules, .. } = ranking.ranker;
    let best = ranking.included().find(|entry| !entry.is_exact)?;
    let doubt = rules.doubt(&input.state.profile, best.best().evalue);
    doubt.filter(|_| input.privileged.forced.is_empty())
}
