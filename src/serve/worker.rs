//! The thread that takes jobs through the batchers.

use std::collections::VecDeque;
use std::fs;
use std::io::{Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};

use rayon::prelude::*;

use super::archive::{self, Found, Rows};
use super::cache::{Cache, Key};
use super::jobs::Job;
use super::request::{Product, Request};
use super::templates;
use crate::alphabet::spell;
use crate::batch::{Batcher, Engine, Gathering, Outcome, Query, Update};
use crate::complex::{Relatives, thin};
use crate::db::Database;
use crate::error::Result;
use crate::files::{Text, warn};
use crate::profile::FrequencyProfile;
use crate::search::{Cancellation, CheckpointData};
use crate::sequence::Sequence;
use crate::settings::{Plan, Reporting, RoundLimit, SearchSettings};

/// What the server searches, and how.
pub(crate) struct Searches {
    pub first: Database,
    pub environmental: Option<Database>,
    pub templates: Option<Database>,
    pub settings: SearchSettings,
    pub rounds: RoundLimit,
}

impl Searches {
    /// All that a result depends on besides its request. A database's identity leaves out the taxids
    /// that it stores apart from the titles, so the dates of its files count too.
    pub(super) fn fingerprint(&self) -> String {
        let describe = |database: &Database| {
            let date = |file| fs::metadata(file).and_then(|it| it.modified()).ok();
            let dates = Vec::from_iter(database.files().into_iter().map(date));
            (database.identity(), dates)
        };
        let databases = [
            Some(&self.first),
            self.environmental.as_ref(),
            self.templates.as_ref(),
        ];
        let (databases, version) = (
            databases.map(|it| it.map(describe)),
            env!("CARGO_PKG_VERSION"),
        );
        format!(
            "{version} {databases:?} {:?} {:?}",
            self.rounds, self.settings
        )
    }
}

/// The searches of a chain, in their order. The later ones take one round with the first's profile.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    First,
    Environmental,
    Templates,
}

/// One distinct chain of a job.
struct Chain {
    job: Arc<(Job, Gathering<Found>)>,
    place: usize,
    found: Found,
    /// Where the checkpoint of its first search goes, unless it came from there.
    to_cache: Option<Key>,
}

pub(super) struct Worker<'a> {
    searches: &'a Searches,
    cache: &'a Cache,
    cancellation: &'a Cancellation,
    /// One for each database that the server has.
    batchers: Vec<(Stage, Batcher<Chain>)>,
    /// The chains that have found no room in the first batch yet.
    waiting: VecDeque<Chain>,
    pairs_in_environmental: bool,
}

impl<'a> Worker<'a> {
    pub(super) fn new(
        searches: &'a Searches,
        cache: &'a Cache,
        cancellation: &'a Cancellation,
    ) -> Result<Self> {
        let mut batchers = Vec::new();
        for (stage, database) in [
            (Stage::First, Some(&searches.first)),
            (Stage::Environmental, searches.environmental.as_ref()),
            (Stage::Templates, searches.templates.as_ref()),
        ] {
            let engine = database.map(|it| Engine::new(it, stage.plan(searches.rounds)));
            batchers.extend(engine.transpose()?.map(|it| (stage, Batcher::new(it))));
        }
        Ok(Self {
            searches,
            cache,
            cancellation,
            batchers,
            waiting: VecDeque::new(),
            pairs_in_environmental: searches.environmental.iter().any(Database::has_species),
        })
    }

    /// Works until it is cancelled, or no more jobs can come. A bug fails the jobs of one batch.
    pub(super) fn run(&mut self, arrivals: mpsc::Receiver<Job>) {
        while !self.cancellation.is_requested() {
            let is_idle = self.waiting.is_empty() && self.batchers.iter().all(|it| it.1.is_empty());
            let Ok(first) = is_idle.then(|| arrivals.recv()).transpose() else {
                return;
            };
            let work = || {
                (first.into_iter().chain(arrivals.try_iter())).for_each(|job| self.accept(job));
                self.step();
            };
            if catch_unwind(AssertUnwindSafe(work)).is_err() {
                self.batchers.iter_mut().for_each(|it| it.1.clear());
            }
        }
    }

    fn accept(&mut self, job: Job) {
        let count = job.request.chains.len();
        let job = Arc::new((job, Gathering::of(count)));
        let chains = (0..count).map(|place| Chain {
            job: job.clone(),
            place,
            found: Found::default(),
            to_cache: None,
        });
        match (job.0.request.product, job.0.request.queries.len()) {
            // A lone chain has nothing to pair with.
            (Product::Paired(_), 1) => chains.for_each(|chain| chain.finish(self.cache)),
            _ => self.waiting.extend(chains),
        }
    }

    /// One round in the first database. The chains that end in it go through the other stages.
    fn step(&mut self) {
        while self.batchers[0].1.room() > 0
            && let Some(mut chain) = self.waiting.pop_front()
        {
            let query = self.start(&mut chain);
            self.add(0, query, chain);
        }
        self.step_at(0);
        for at in 1..self.batchers.len() {
            while !self.batchers[at].1.is_empty() {
                self.step_at(at);
            }
        }
    }

    /// A chain that an earlier job has searched goes on from its checkpoint, and so needs no pass.
    fn start(&self, chain: &mut Chain) -> Query {
        let (job, engine) = (&chain.job.0, &self.batchers[0].1.engine);
        job.begin();
        let residues = &job.request.chains[chain.place];
        let key = self.cache.key(&spell(residues));
        let resumed = self.cache.take(key).and_then(|mut file| {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes).ok()?;
            let saved = Text::from_bytes("cache", bytes).and_then(CheckpointData::read);
            Query::resume(saved.ok()?, engine.database(), engine.plan()).ok()
        });
        resumed.unwrap_or_else(|| {
            chain.to_cache = Some(key);
            // Warnings quote the title, and the log must have nothing of the client's.
            let query = Sequence::new("query".into(), residues.clone());
            let settings = self.searches.settings.clone();
            Query::new(
                FrequencyProfile::of_query(query),
                settings,
                engine.database(),
            )
        })
    }

    fn add(&mut self, at: usize, mut query: Query, chain: Chain) {
        query.cancellation = self.cancellation.clone();
        self.batchers[at].1.add(query, chain);
    }

    /// Runs a round of one batcher, and hands the chains that end on to their next stage.
    fn step_at(&mut self, at: usize) {
        let (cache, batcher) = (self.cache, &mut self.batchers[at].1);
        let database = batcher.engine.database().clone();
        let ended = batcher.step(|chain, update| match update.is_last() {
            true => (chain.note(update, &database, cache))
                .inspect_err(|fault| chain.job.0.end(Err(fault.clone()))),
            false => Ok(()),
        });
        let mut finished = Vec::new();
        for Outcome {
            ticket: chain,
            checkpoint,
            ..
        } in ended.into_iter().flatten()
        {
            let is_wanted = |&next: &usize| self.wants(&chain.job.0.request, self.batchers[next].0);
            let Some(next) = (at + 1..self.batchers.len()).find(is_wanted) else {
                finished.push(chain);
                continue;
            };
            let (settings, database) =
                (checkpoint.settings, self.batchers[next].1.engine.database());
            let settings = match database.is_library() {
                true => settings.for_library(),
                false => settings,
            };
            self.add(
                next,
                Query::new(checkpoint.state.profile, settings, database),
                chain,
            );
        }
        finished
            .into_par_iter()
            .for_each(|chain| chain.finish(cache));
    }

    fn wants(&self, request: &Request, stage: Stage) -> bool {
        match (request.product, stage) {
            (Product::Unpaired { templates, .. }, Stage::Templates) => templates,
            (Product::Unpaired { .. }, _) => request.environmental,
            (Product::Paired(_), Stage::Templates) => false,
            (Product::Paired(_), _) => request.environmental && self.pairs_in_environmental,
        }
    }
}

impl Stage {
    /// Only the first stage builds a profile, so the others hand on the one that they were given.
    fn plan(self, rounds: RoundLimit) -> Plan {
        let is_first = self == Self::First;
        Plan {
            rounds: if is_first {
                rounds
            } else {
                RoundLimit::After(1)
            },
            reporting: match self {
                Self::Templates => templates::reporting(),
                _ => Reporting {
                    family: true,
                    ..Reporting::new(None, 0)
                },
            },
            report_every_round: false,
            final_profile: is_first,
            advises_index: true,
        }
    }
}

impl Chain {
    /// Keeps what its job needs of a stage's last round. Only the templates give no family.
    fn note(&mut self, update: &mut Update, database: &Database, cache: &Cache) -> Result<()> {
        if let Some(key) = self.to_cache.take()
            && let Err(fault) = cache.insert(key, false, |out| update.checkpoint.write(out))
        {
            warn(format_args!("a checkpoint is not kept: {fault}"));
        }
        let found = &mut self.found;
        match (update.round.family.take(), self.job.0.request.product) {
            (Some(msa), Product::Paired(_)) => found.relatives.push(Relatives::new(msa, database)),
            (Some(msa), Product::Unpaired { is_thinned, .. }) => {
                let places = match is_thinned {
                    true => thin(&msa)?,
                    false => Vec::from_iter(0..msa.rows.len()),
                };
                (found.hits).push(Rows::of(places[1..].iter().map(|&it| &msa.rows[it])));
            }
            (None, _) => {
                let line = |hit| templates::line(hit, update.checkpoint, database);
                found.templates = update.round.hits.iter().map(line).collect();
            }
        }
        Ok(())
    }

    /// The last chain of a job writes the archive.
    fn finish(self, cache: &Cache) {
        let (job, gathering) = &*self.job;
        if let Some(found) = gathering.put(self.place, self.found) {
            let name = format!("job {}", job.number);
            let write = |out: &mut dyn Write| archive::write(&name, &job.request, &found, out);
            job.end(cache.insert(job.ticket, true, write));
        }
    }
}
