//! One distinct chain of a job, from its first search to the job's archive.

use std::io::{Read, Write};
use std::sync::Arc;

use super::archive::{self, Found, Rows};
use super::cache::{Cache, Key};
use super::jobs::Job;
use super::request::Product;
use super::templates;
use crate::alphabet::spell;
use crate::batch::{Engine, Gathering, Query, Update};
use crate::complex::{Relatives, thin};
use crate::db::Database;
use crate::error::Result;
use crate::files::{Text, warn};
use crate::profile::FrequencyProfile;
use crate::search::CheckpointData;
use crate::sequence::Sequence;
use crate::settings::SearchSettings;

/// A job ends when the last of its chains is dropped.
pub(super) struct Chain {
    job: Arc<(Job, Gathering<Found>)>,
    place: usize,
    found: Found,
    /// Where the checkpoint of its first search goes, unless it came from there.
    to_cache: Option<Key>,
}

impl Chain {
    pub(super) fn all_of(job: Job) -> impl Iterator<Item = Self> {
        let count = job.request.chains.len();
        let job = Arc::new((job, Gathering::of(count)));
        (0..count).map(move |place| Self {
            job: job.clone(),
            place,
            found: Found::default(),
            to_cache: None,
        })
    }

    pub(super) fn job(&self) -> &Job {
        &self.job.0
    }

    /// Its first search. If an earlier job has had the chain, that goes on from its checkpoint, and
    /// so needs no pass.
    pub(super) fn start(
        &mut self,
        engine: &Engine,
        settings: &SearchSettings,
        cache: &Cache,
    ) -> Query {
        self.job().begin();
        let residues = self.job().request.chains[self.place].clone();
        let key = cache.key(&spell(&residues));
        let resumed = cache.take(key).and_then(|mut file| {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes).ok()?;
            let saved = Text::from_bytes("cache", bytes).and_then(CheckpointData::read);
            Query::resume(saved.ok()?, engine.database(), engine.plan()).ok()
        });
        resumed.unwrap_or_else(|| {
            self.to_cache = Some(key);
            // Warnings quote the title, and the log must have nothing of the client's.
            let start = FrequencyProfile::of_query(Sequence::new("query".into(), residues));
            Query::new(start, settings.clone(), engine.database())
        })
    }

    /// Keeps what its job needs of a stage's last round. Only the templates give no family.
    pub(super) fn note(
        &mut self,
        update: &mut Update,
        database: &Database,
        cache: &Cache,
    ) -> Result<()> {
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
    pub(super) fn finish(self, cache: &Cache) {
        let (job, gathering) = &*self.job;
        if let Some(found) = gathering.put(self.place, self.found) {
            let name = format!("job {}", job.number);
            let write = |out: &mut dyn Write| archive::write(&name, &job.request, &found, out);
            job.end(cache.insert(job.ticket, true, write));
        }
    }
}
