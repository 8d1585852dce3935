//! A server for the clients of ColabFold's protocol. It translates requests and does no science.
//!
//! | Module | Job |
//! |---|---|
//! | `request` | A submitted form, checked |
//! | `access` | Keys and passwords |
//! | `cache` | Archives and checkpoints on disk, under names that cannot be guessed |
//! | `jobs` | The queue, and what has become of each ticket |
//! | `archive` | The files of a job's reply |
//! | `templates` | The hits among templates, and their structures |
//! | `searches` | What the server searches, and for which requests |
//! | `chain` | One distinct chain of a job, from its first search to the job's archive |
//! | `worker` | The thread that takes jobs through the batchers |
//! | `routes` | The protocol's routes and replies |
//! | `connections` | Accepting clients, and their limits of time |
//! | `exercise` | The entry point for fuzzers |

mod access;
mod archive;
mod cache;
mod chain;
mod connections;
#[cfg(fuzzing)]
pub(crate) mod exercise;
mod jobs;
mod request;
mod routes;
mod searches;
mod templates;
mod worker;

use std::net::{SocketAddr, TcpListener};
use std::panic::resume_unwind;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use tokio::sync::Notify;

pub(crate) use self::access::Access;
use self::cache::Cache;
use self::jobs::Jobs;
use self::routes::Server;
pub(crate) use self::searches::Searches;
use self::templates::Structures;
use self::worker::Worker;
use crate::complex::NO_TAXA;
use crate::error::{Error, Result};
use crate::files::warn;
use crate::search::Cancellation;

/// All that a server is started with.
pub(crate) struct Config {
    pub searches: Searches,
    pub structures: Option<PathBuf>,
    pub access: Access,
    /// Without one, a folder in the user's cache is taken.
    pub cache: Option<PathBuf>,
    pub cache_bytes: u64,
    /// The most sequences in one request.
    pub max_chains: usize,
    /// The most jobs that wait or run.
    pub max_queue: usize,
}

/// Asks a server to stop, from any thread.
#[derive(Clone, Default)]
pub(crate) struct Shutdown(Arc<Notify>);

impl Shutdown {
    pub(crate) fn request(&self) {
        self.0.notify_one();
    }
}

/// Takes the address, so that a taken port is refused before any database is read.
pub(crate) fn bind(address: SocketAddr) -> Result<TcpListener> {
    TcpListener::bind(address)
        .map_err(|cause| Error::usage(format!("cannot listen on {address}: {cause}")))
}

/// Serves until `shutdown`. Replies that have begun are then finished, and open jobs are dropped.
pub(crate) fn run(listener: TcpListener, config: Config, shutdown: Shutdown) -> Result<()> {
    let searches = config.searches;
    let structures = (config.structures.zip(searches.templates.as_ref()))
        .map(|(folder, templates)| Structures::list(&folder, templates))
        .transpose()?;
    if !searches.first.has_species() {
        warn(format_args!("{}: {NO_TAXA}", searches.first.name()));
    }
    let cache = Cache::open(config.cache, config.cache_bytes, &searches.fingerprint())?;
    let (queue, arrivals) = mpsc::channel();
    let (cache, cancellation) = (Arc::new(cache), Cancellation::default());
    let mut worker = Worker::new(&searches, &cache, &cancellation)?;
    let server = Server {
        jobs: Jobs::new(cache.clone(), queue, config.max_queue),
        structures: structures.map(Arc::new),
        access: config.access,
        max_chains: config.max_chains,
    };
    let served = std::thread::scope(|scope| {
        let sockets = scope.spawn(|| {
            let served = connections::serve(listener, routes::router(server), &shutdown.0);
            cancellation.cancel();
            served
        });
        worker.run(arrivals);
        sockets.join().unwrap_or_else(|it| resume_unwind(it))
    });
    served.map_err(|cause| Error::usage(format!("cannot serve: {cause}")))
}
