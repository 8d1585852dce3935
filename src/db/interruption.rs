//! Cancelling the build of a database from another thread.
//!
//! The thread that starts a build drives all its steps. The cancellation flag is thread-local, so
//! that the steps need not pass it to each other.

use std::cell::RefCell;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local!(static REQUEST: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) });

/// Restores the thread's previous flag, even after a panic.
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

/// Fails once the build is cancelled. A caller that skips work because of this error must make sure
/// that the incomplete result is discarded.
pub(super) fn check() -> io::Result<()> {
    let is_set = |flag: &AtomicBool| flag.load(Ordering::Relaxed);
    match REQUEST.with_borrow(|request| request.as_deref().is_some_and(is_set)) {
        true => Err(io::Error::other("cancelled")),
        false => Ok(()),
    }
}
