//! Telling how far a build has come.
//!
//! As with [`interruption`], the listener belongs to the thread that drives the build.

use std::cell::Cell;
use std::io;

use super::interruption::{self, Request};

/// Is told of each amount of work that a stage has done, and is dropped when the stage ends.
pub(crate) type Meter = Box<dyn Fn(u64) + Send + Sync>;

/// Makes the meter of a stage from its name and its total. Without a total, amounts are bytes.
type Listener = fn(&'static str, Option<u64>) -> Meter;

thread_local!(static LISTENER: Cell<Option<Listener>> = const { Cell::new(None) });

/// From now on, `listener` hears of the stages of every build that this thread drives.
#[cfg(any(test, feature = "cli"))]
pub(crate) fn listen(listener: Listener) {
    LISTENER.set(Some(listener));
}

/// A stage of a build, which lasts until it is dropped. Any thread may work on it.
pub(crate) struct Stage {
    meter: Option<Meter>,
    request: Request,
}

impl Stage {
    /// Only the driving thread may begin a stage, and only after the one before has ended.
    pub(super) fn begin(name: &'static str, total: Option<u64>) -> Self {
        Self {
            meter: LISTENER.get().map(|listener| listener(name, total)),
            request: interruption::request(),
        }
    }

    pub(crate) fn advance(&self, amount: u64) {
        if let (Some(meter), 1..) = (&self.meter, amount) {
            meter(amount);
        }
    }

    /// As [`interruption::check`], but on any thread.
    pub(crate) fn check(&self) -> io::Result<()> {
        self.request.check()
    }
}

/// Runs `build`, and gives each of its stages' name, total and amount done.
#[cfg(test)]
pub(super) fn stages_of(build: impl FnOnce()) -> Vec<(&'static str, Option<u64>, u64)> {
    use std::cell::RefCell;
    use std::sync::mpsc::{Receiver, channel};

    type Heard = (&'static str, Option<u64>, Receiver<u64>);
    thread_local!(static HEARD: RefCell<Vec<Heard>> = RefCell::default());
    listen(|name, total| {
        let (sender, amounts) = channel();
        HEARD.with_borrow_mut(|heard| heard.push((name, total, amounts)));
        Box::new(move |amount| sender.send(amount).unwrap())
    });
    build();
    let sum = |(name, total, amounts): Heard| (name, total, amounts.iter().sum());
    HEARD.take().into_iter().map(sum).collect()
}
