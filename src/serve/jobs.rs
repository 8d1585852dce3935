//! The queue, and what has become of each ticket.

use std::collections::{HashMap, VecDeque};
use std::fs::File;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::time::Instant;

use tokio::sync::watch;

use super::cache::{Cache, Key};
use super::request::Request;
use crate::error::Result;

/// So many failures are remembered. The client of an older one submits its job again.
const REMEMBERED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Pending,
    Running,
    Complete,
    Failed,
}

/// Follows the status of one job.
pub(super) type Watch = watch::Receiver<Status>;

/// All jobs, as the routes see them.
pub(super) struct Jobs {
    cache: Arc<Cache>,
    queue: mpsc::Sender<Job>,
    table: Arc<Mutex<Table>>,
    max_queue: usize,
    submitted: AtomicU64,
}

/// The jobs that the cache does not know of.
#[derive(Default)]
struct Table {
    open: HashMap<Key, Watch>,
    failed: VecDeque<Key>,
}

/// One request on its way. However its work ends, dropping it tells the clients and the log.
pub(super) struct Job {
    pub ticket: Key,
    pub request: Request,
    /// The log goes by this, since a ticket gives access to the result.
    pub number: u64,
    arrival: Instant,
    status: watch::Sender<Status>,
    /// The number of rows in its archive, or its first fault.
    outcome: OnceLock<Result<usize>>,
    table: Arc<Mutex<Table>>,
}

impl Jobs {
    pub(super) fn new(cache: Arc<Cache>, queue: mpsc::Sender<Job>, max_queue: usize) -> Self {
        Self {
            cache,
            queue,
            table: Arc::default(),
            max_queue,
            submitted: AtomicU64::new(0),
        }
    }

    /// Queues a job, unless the same one is open or cached. The error tells of a full queue.
    pub(super) fn submit(&self, request: Request) -> Result<(Key, Watch), String> {
        let ticket = self.cache.key(&format!("{request:?}"));
        let mut table = lock(&self.table);
        if let Some(watch) = table.open.get(&ticket) {
            return Ok((ticket, watch.clone()));
        }
        let number = || 1 + self.submitted.fetch_add(1, Ordering::Relaxed);
        if self.cache.reserve(ticket) {
            log::info!("job {}: {request}: from the cache", number());
            return Ok((ticket, watch::channel(Status::Complete).1));
        }
        if table.open.len() >= self.max_queue {
            return Err(format!(
                "the queue is at its limit of {} jobs",
                self.max_queue
            ));
        }
        let (status, watch) = watch::channel(Status::Pending);
        table.open.insert(ticket, watch.clone());
        table.failed.retain(|&it| it != ticket);
        drop(table);
        // If the worker has stopped, the job comes back in the error, and so fails.
        let _ = self.queue.send(Job {
            ticket,
            request,
            number: number(),
            arrival: Instant::now(),
            status,
            outcome: OnceLock::new(),
            table: self.table.clone(),
        });
        Ok((ticket, watch))
    }

    /// `None` if the ticket was never given out, or was lost to a restart or a full cache.
    pub(super) fn find(&self, ticket: Key) -> Option<Watch> {
        let table = lock(&self.table);
        let ended = match table.open.get(&ticket) {
            Some(watch) => return Some(watch.clone()),
            None if self.cache.reserve(ticket) => Status::Complete,
            None if table.failed.contains(&ticket) => Status::Failed,
            None => return None,
        };
        Some(watch::channel(ended).1)
    }

    pub(super) fn archive(&self, ticket: Key) -> Option<File> {
        self.cache.take(ticket)
    }

    /// How many jobs wait or run.
    pub(super) fn open(&self) -> usize {
        lock(&self.table).open.len()
    }
}

impl Job {
    pub(super) fn begin(&self) {
        self.status.send_replace(Status::Running);
    }

    /// Records how many rows its archive in the cache has, or why it gets none.
    pub(super) fn end(&self, outcome: Result<usize>) {
        let _ = self.outcome.set(outcome);
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        let (status, news) = match self.outcome.get() {
            Some(Ok(rows)) => (Status::Complete, format!("{rows} rows")),
            Some(Err(fault)) => (Status::Failed, format!("failed: {fault}")),
            None => (Status::Failed, "stopped".to_owned()),
        };
        let (number, seconds) = (self.number, self.arrival.elapsed().as_secs_f64());
        log::info!("job {number}: {}, {seconds:.2} s: {news}", self.request);
        let mut table = lock(&self.table);
        table.open.remove(&self.ticket);
        if status == Status::Failed {
            table.failed.push_front(self.ticket);
            table.failed.truncate(REMEMBERED);
        }
        self.status.send_replace(status);
    }
}

fn lock(table: &Mutex<Table>) -> MutexGuard<'_, Table> {
    table.lock().unwrap_or_else(PoisonError::into_inner)
}
