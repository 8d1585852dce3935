//! The first half of a round: finding each query's candidates.

use rayon::prelude::*;

use super::context::{Context, RoundInput};
use super::filter::{self, Filtered, PassRates, Request};
use super::lookup::ExactMatches;
use crate::error::{Error, Result};
use crate::method::{self, Candidate, Scorer};

/// A search of this many residues says so if it has no index.
const WORTH_INDEXING: u64 = 100_000_000;

/// One query's scorer, and the candidates that it is to score.
pub(crate) struct Pending {
    pub(super) scorer: Box<dyn Scorer>,
    /// In the database's order.
    pub(super) candidates: Vec<Candidate>,
    /// The query's exact matches, if the pass has looked them up.
    pub matches: Option<ExactMatches>,
}

/// One pass over the database, for all these queries. Only a cancelled query gets an error.
pub(crate) fn shared_pass(context: &Context, inputs: &[RoundInput]) -> Vec<Result<Pending>> {
    let database = &context.database;
    let scorers: Vec<_> = (inputs.par_iter().map(|&input| scorer(context, input))).collect();
    let requests = inputs.par_iter().zip(&scorers);
    let requests = requests.map(|(&input, scorer)| request(context, input, &**scorer));
    let requests: &Vec<_> = &requests.collect();
    if requests.iter().any(|request| request.rates.uses_seeds()) {
        context.index_advice.call_once(|| advise_index(context));
    }
    let results = filter::run(context.backend, database, requests);
    let results = results.into_iter().zip(scorers).zip(inputs);
    let pending = results.map(|((filtered, scorer), input)| {
        let Filtered {
            candidates,
            matches,
            counts,
        } = filtered?;
        let (id, number) = (input.state.profile.query.id(), input.state.next_round());
        for count in counts {
            log::debug!("{id:.80}: round {number}: {count}");
        }
        Ok(Pending {
            scorer,
            candidates,
            matches,
        })
    });
    pending.collect()
}

fn advise_index(Context { database, plan, .. }: &Context) {
    let name = database.name();
    if database.has_outdated_index() {
        log::info!(
            "{name} has the index of an earlier psifer; `psifer makedb --index` makes one that is \
             about half as large, for faster searches"
        );
    } else if plan.advises_index
        && !database.is_indexed()
        && database.representative_residues() >= WORTH_INDEXING
    {
        log::info!(
            "{name} has no seed index; `psifer makedb --index` makes one, for faster searches"
        );
    }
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
        matches: None,
    })
}

fn scorer(context: &Context, input: RoundInput) -> Box<dyn Scorer> {
    method::rules(input.settings).scorer(&input.state.profile, context.setup(input.state))
}

/// The last round's candidates are carried over, so that none is lost for want of a seed.
fn request<'a>(context: &Context, input: RoundInput<'a>, scorer: &'a dyn Scorer) -> Request<'a> {
    let (state, privileged) = (input.state, input.privileged);
    Request {
        scorer,
        rates: PassRates::new(
            context.backend,
            &context.database,
            input.settings,
            scorer.filter_scores(),
        ),
        known: state
            .last_round
            .as_ref()
            .map_or(&[], |last| &last.candidates),
        to_look_up: (privileged.lacks_matches).then_some(&state.profile.query.residues),
        matches: &privileged.matches,
        cancellation: input.cancellation,
    }
}
