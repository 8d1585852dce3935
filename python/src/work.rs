//! Running the library while Python goes on, and hears of its messages and of Ctrl-C.
//!
//! Each call has a thread pool of its own. So no thread outlives its call, to be missed in a forked
//! process, and each message is known to belong to one caller.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use log::{Level, LevelFilter, Log, Metadata, Record};
use psifer::{Cancellation, default_threads};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::failure::Result;

/// How often Python's signal handlers get their turn.
const POLL: Duration = Duration::from_millis(50);

/// How long interrupted work is given to clear up. After that it is left to do so unwatched.
const GRACE: Duration = Duration::from_millis(500);

/// That of a main thread, on which the command runs the same code.
const STACK_BYTES: usize = 8 << 20;

/// For work that would gain nothing from more.
pub(crate) const ONE_THREAD: Option<usize> = Some(1);

enum Event {
    Message(Level, String),
    Done,
}

thread_local!(static CALLER: OnceCell<Sender<Event>> = const { OnceCell::new() });

struct Logger;

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("psifer")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let (level, message) = (record.level(), record.args().to_string());
        CALLER.with(|caller| match caller.get() {
            // A caller that was interrupted no longer listens.
            Some(caller) => drop(caller.send(Event::Message(level, message))),
            // A thread outside the pools is Python's own.
            None => Python::attach(|py| {
                deliver(py, level, message).unwrap_or_else(|it| it.write_unraisable(py, None));
            }),
        });
    }

    fn flush(&self) {}
}

/// Runs `work` on so many threads, or on those allotted to the process.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce() -> psifer::Result<T> + Send + 'static,
) -> Result<T> {
    let cancellation = Cancellation::default();
    let handle = cancellation.clone();
    let work = move || cancellation.during(work);
    run_until(py, threads, work, || handle.cancel())
}

/// As [`run`], for work that `stop` ends early.
pub(crate) fn run_until<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce() -> psifer::Result<T> + Send + 'static,
    stop: impl FnOnce(),
) -> Result<T> {
    // Not at import, since the program brings a logger of its own.
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        let _ = log::set_logger(&Logger);
        log::set_max_level(LevelFilter::Debug);
    });

    let ((caller, mut events), (sender, outcome)) = (mpsc::channel(), mpsc::channel());
    start_pool(threads.unwrap_or_else(default_threads), caller.clone())?.spawn(move || {
        let _ = sender.send(catch_unwind(AssertUnwindSafe(work)));
        let _ = caller.send(Event::Done);
    });
    if let Err(exception) = attend(py, &mut events) {
        stop();
        py.detach(move || drop(outcome.recv_timeout(GRACE)));
        return Err(exception.into());
    }
    let outcome = outcome.recv().expect("the outcome is sent first");
    Ok(outcome.unwrap_or_else(|panic| resume_unwind(panic))?)
}

/// The bytes that `write` writes.
pub(crate) fn written(
    py: Python<'_>,
    write: impl FnOnce(&mut Vec<u8>) -> psifer::Result<()> + Send + 'static,
) -> Result<Vec<u8>> {
    run(py, ONE_THREAD, || {
        let mut bytes = Vec::new();
        write(&mut bytes).map(|()| bytes)
    })
}

/// A panic has been raised in Python already, and need not be raised again.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Its threads end once it is dropped and its work is done.
fn start_pool(threads: usize, caller: Sender<Event>) -> PyResult<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .start_handler(move |_| CALLER.with(|cell| drop(cell.set(caller.clone()))))
        .build()
        .map_err(|it| PyRuntimeError::new_err(format!("cannot start {threads} threads: {it}")))
}

/// Waits until the work is done, or until a signal handler or a message raises an exception.
fn attend(py: Python<'_>, events: &mut Receiver<Event>) -> PyResult<()> {
    loop {
        // Messages are gathered, since a busy Python thread makes each return to Python wait.
        let events = &mut *events;
        let (messages, is_done) = py.detach(move || gather(events));
        for (level, message) in messages {
            deliver(py, level, message)?;
        }
        if is_done {
            return Ok(());
        }
        py.check_signals()?;
    }
}

/// The messages of one interval, and whether the work ended in it.
fn gather(events: &Receiver<Event>) -> (Vec<(Level, String)>, bool) {
    let (end, mut messages) = (Instant::now() + POLL, Vec::new());
    while let Some(left) = end.checked_duration_since(Instant::now()) {
        match events.recv_timeout(left) {
            Ok(Event::Message(level, message)) => messages.push((level, message)),
            Ok(Event::Done) => return (messages, true),
            Err(_) => break,
        }
    }
    (messages, false)
}

fn deliver(py: Python<'_>, level: Level, message: String) -> PyResult<()> {
    let messages = py.import("_psifer.messages")?;
    messages.call_method1("deliver", (level.as_str(), message))?;
    Ok(())
}

/// The bytes of a NumPy array of 64-bit floats, in the machine's order.
pub(crate) fn floats(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|it| it.to_ne_bytes()).collect()
}
