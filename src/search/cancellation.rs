//! Stopping a round from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::db::interruption;
use crate::error::{Error, Result};

/// A handle that stops a search within its round, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Makes the running step, or else the next one, end with [`crate::ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Runs `work`, and lets [`Self::cancel`] stop any database that it opens, builds, saves or
    /// indexes on this thread. A file that was not finished is removed, and an earlier one stays.
    pub fn during<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        interruption::during(&self.0, work).or_else(|fault| self.check().and(Err(fault)))
    }

    /// Whether work may be skipped. Whoever collects the results must then call [`Self::check`].
    pub(crate) fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.is_requested() {
            true => Err(Error::cancelled()),
            false => Ok(()),
        }
    }

    pub(crate) fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}
