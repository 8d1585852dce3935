//! Collecting the results of queries that belong together.

use std::sync::{Mutex, PoisonError};

/// A place for each result. They may come in any order, and from any thread.
pub(crate) struct Gathering<T>(Mutex<Vec<Option<T>>>);

impl<T> Gathering<T> {
    pub(crate) fn of(count: usize) -> Self {
        Self(Mutex::new(Vec::from_iter((0..count).map(|_| None))))
    }

    /// Fills one place. Whoever fills the last gets all the results.
    pub(crate) fn put(&self, place: usize, result: T) -> Option<Vec<T>> {
        let mut places = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        places[place] = Some(result);
        let is_whole = places.iter().all(Option::is_some);
        is_whole.then(|| places.drain(..).flatten().collect())
    }
}
