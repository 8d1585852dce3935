//! One more round for each query of a batch.

use std::sync::Once;

use rayon::prelude::*;

use super::query::Query;
use super::update::Update;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::library::{Library, library_pass, library_round};
use crate::search::{
    Context, RoundInput, RoundOutput, finish_round, recorded_candidates, shared_pass,
};
use crate::settings::{Plan, RoundLimit, ordinals_of};
use crate::simd::Backend;

/// A database that is ready to be searched by one plan.
pub(crate) struct Engine {
    context: Context,
    /// The database's profiles, if it has any.
    library: Option<Library>,
}

/// A query, with whatever its front end keeps for it.
pub(crate) struct Slot<T> {
    pub query: Query,
    pub ticket: T,
}

/// Hears of each round, on whichever thread finished it.
type Observer<'a, T> = &'a (dyn Fn(&mut T, Update) -> Result<()> + Sync);

impl Engine {
    pub(crate) fn new(database: &Database, plan: Plan) -> Result<Self> {
        if database.is_library() && plan.rounds != RoundLimit::After(1) {
            let cause = "a library is searched for one round; to build the profile first, \
                         search sequences with -d and name the library with --library";
            return Err(Error::usage(cause).in_file(database.name()));
        }
        let backend = Backend::selected()?;
        Ok(Self {
            library: Library::of(database, backend),
            context: Context {
                database: database.clone(),
                plan,
                backend,
                index_advice: Once::new(),
            },
        })
    }

    pub(crate) fn database(&self) -> &Database {
        &self.context.database
    }

    pub(crate) fn plan(&self) -> Plan {
        self.context.plan
    }

    /// Sets whether the rounds before a query's last are reported.
    pub(crate) fn report_every_round(&mut self, is_wanted: bool) {
        self.context.plan.report_every_round = is_wanted;
    }

    /// Gives each query that is due a new round, or else a fault. Each query's result is the same
    /// as if it ran alone.
    pub(crate) fn step<T: Send>(&self, batch: &mut [&mut Slot<T>], observer: Observer<T>) {
        let accept = |slot: &mut Slot<T>, result: Result<RoundOutput>| {
            let told = result.and_then(|output| {
                let update = slot.query.accept(output, self.library.is_some());
                update.warn_of_cuts();
                observer(&mut slot.ticket, update)
            });
            slot.query.fault = told.err();
        };
        if let Some(library) = &self.library {
            let slots = due(batch);
            let inputs = Vec::from_iter(slots.iter().map(|slot| slot.query.input()));
            let bare = library_pass(library, self.plan(), &inputs);
            let rounds = slots.into_par_iter().zip(bare).with_max_len(1);
            return rounds.for_each(|(slot, bare)| {
                let search = |input: RoundInput| library_round(library, self.plan(), input, &bare);
                let repeated = slot
                    .query
                    .repeat(self.plan(), self.database(), |input, _| search(input));
                accept(slot, repeated.unwrap_or_else(|| search(slot.query.input())));
            });
        }

        self.find_forced(due(batch).into_iter().map(|slot| &mut slot.query).collect());
        let context = &self.context;
        // A query that has been rewound takes several passes to catch up.
        while !due(batch).is_empty() {
            due(batch).into_par_iter().for_each(|slot| {
                let repeated =
                    slot.query
                        .repeat(self.plan(), self.database(), |input, candidates| {
                            let pending = recorded_candidates(context, input, candidates)?;
                            finish_round(context, input, pending)
                        });
                repeated.into_iter().for_each(|result| accept(slot, result));
            });
            let slots = due(batch);
            if slots.is_empty() {
                return;
            }
            let inputs = Vec::from_iter(slots.iter().map(|slot| slot.query.input()));
            let pending = shared_pass(context, &inputs);
            let rounds = slots.into_par_iter().zip(pending).with_max_len(1);
            rounds.for_each(|(slot, pending)| {
                let output = pending.and_then(|mut pending| {
                    if let Some(matches) = pending.matches.take() {
                        let privileged = &mut slot.query.privileged;
                        (privileged.matches, privileged.lacks_matches) = (matches, false);
                    }
                    finish_round(context, slot.query.input(), pending)
                });
                accept(slot, output);
            });
        }
    }

    /// Finds the targets that the user forces, for the queries whose lists have changed.
    fn find_forced(&self, queries: Vec<&mut Query>) {
        let mut previous: Option<&Query> = None;
        for query in queries {
            let ids = &query.checkpoint.settings.steering.include;
            if *ids != query.forced_ids {
                // The queries of a batch mostly have the same list, which then takes one pass.
                query.privileged.forced = match previous.filter(|other| other.forced_ids == *ids) {
                    Some(other) => other.privileged.forced.clone(),
                    None => ordinals_of(self.database(), &ids.iter().collect()),
                };
                query.forced_ids = ids.clone();
            }
            previous = Some(query);
        }
    }
}

fn due<'a, T>(batch: &'a mut [&mut Slot<T>]) -> Vec<&'a mut Slot<T>> {
    let slots = batch.iter_mut().map(|slot| &mut **slot);
    slots.filter(|slot| slot.query.is_due()).collect()
}
