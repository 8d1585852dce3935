//! The first half of a round: finding each query's candidates.

use rayon::prelude::*;

use super::context::{Context, RoundInput};
use super::filter::{Filtered, Filters, PassRates, Request};
use crate::error::{Error, Result};
use crate::method::{self, Candidate, Scorer};

/// A search of this many residues says so if it has no index.
const WORTH_INDEXING: u64 = 100_000_000;

/// One query's scorer, and the candidates that it is to score.
pub(crate) struct Pending {
    pub(super) scorer: Box<dyn Scorer>,
    /// In the database's order.
    pub(super) candidates: Vec<Candidate>,
}

/// One pass over the database, for all these queries. Only a cancelled query gets an error.
pub(crate) fn shared_pass(context: &Context, inputs: &[RoundInput]) -> Vec<Result<Pending>> {
    let database = &context.database;
    let scorers: Vec<_> = (inputs.par_iter().map(|&input| scorer(context, input))).collect();
    let requests = inputs.iter().zip(&scorers);
    let requests = requests.map(|(&input, scorer)| request(context, input, &**scorer));
    let requests = &Vec::from_iter(requests);
    if context.plan.advises_index
        && database.representative_residues() >= WORTH_INDEXING
        && database.index().is_none()
        && requests.iter().any(|request| request.rates.uses_seeds())
    {
        context.index_advice.call_once(|| {
            log::info!(
                "{} has no seed index; `psifer makedb --index` makes one, for faster searches",
                database.name()
            );
        });
    }
    let filters = Filters {
        backend: context.backend,
        database,
        requests,
    };
    let results = filters.run().into_iter().zip(scorers).zip(inputs);
    let pending = results.map(|((filtered, scorer), input)| {
        let Filtered { candidates, counts } = filtered?;
        let (id, number) = (
            input.state.profile.query.id(),
            input.state.history.len() + 1,
        );
        for count in counts {
            log::debug!("{id:.80}: round {number}: {count}");
        }
        Ok(Pending { scorer, candidates })
    });
    pending.collect()
}

/// In place of a pass, the candidates that a checkpoint records for the round after `input`.
pub(crate) fn recorded_candidates(
    context: &Context,
    input: RoundInput,
    candidates: &[Candidate],
) -> Result<Pending> {
    if (candidates.iter()).any(|candidate| candidate.ordinal.0 >= context.database.len()) {
        let cause = "the checkpoint names a sequence that the database does not have";
        return Err(Error::input(cause));
    }
    Ok(Pending {
        scorer: scorer(context, input),
        candidates: Candidate::distinct(candidates.to_vec()),
    })
}

fn scorer(context: &Context, input: RoundInput) -> Box<dyn Scorer> {
    method::rules(input.settings).scorer(&input.state.profile, context.setup(input.state))
}

/// The last round's candidates are carried over, so that none is lost for want of a seed.
fn request<'a>(context: &Context, input: RoundInput<'a>, scorer: &'a dyn Scorer) -> Request<'a> {
    let (database, state) = (&context.database, input.state);
    let carried = state.last_round.iter().flat_map(|last| &last.candidates);
    let carried = carried
        .filter(|old| old.ordinal.0 < database.len())
        .map(|old| Candidate::unscored(old.ordinal, old.is_member));
    let partial = input.privileged.matches.partial.iter();
    let partial = partial.map(|&ordinal| Candidate::unscored(ordinal, true));
    Request {
        scores: scorer.filter_scores(),
        rates: PassRates::new(database, input.settings, state.profile.columns.len()),
        known: carried.chain(partial).collect(),
        cancellation: input.cancellation,
    }
}
