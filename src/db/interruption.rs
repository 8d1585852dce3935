//! Stopping the making of a database from another thread.
//!
//! Its steps are driven by the thread that asked for it. That thread holds the request to stop, so
//! that no step has to pass it on.

use std::cell::RefCell;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local!(static REQUEST: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) });

/// Puts the earlier request back, even after a panic.
struct Restore(Option<Arc<AtomicBool>>);

impl Drop for Restore {
    fn drop(&mut self) {
        REQUEST.set(self.0.take());
    }
}

/// Runs `work`, in which [`check`] fails once `request` is set.
pub(crate) fn during<T>(request: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
    let _restore = Restore(REQUEST.replace(Some(request.clone())));
    work()
}

/// Whoever skips work because this fails must see to it that nothing is kept.
pub(super) fn check() -> io::Result<()> {
    let is_set = |flag: &AtomicBool| flag.load(Ordering::Relaxed);
    match REQUEST.with_borrow(|request| request.as_deref().is_some_and(is_set)) {
        true => Err(io::Error::other("cancelled")),
        false => Ok(()),
    }
}
