//! What goes to standard error: progress, warnings and errors.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

static QUIET: AtomicBool = AtomicBool::new(false);

/// The bar on the terminal, which has to make way for each message.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Silences everything but errors.
pub(crate) fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

/// Drops the warnings of `read`, a first look at files that will be read again.
pub(crate) fn silently<T>(read: impl FnOnce() -> T) -> T {
    let was_quiet = QUIET.swap(true, Ordering::Relaxed);
    let result = read();
    set_quiet(was_quiet);
    result
}

/// Prints a line of progress.
pub(crate) fn inform(message: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        print(message);
    }
}

/// Prints a warning.
pub(crate) fn warn(message: impl Display) {
    inform(format_args!("warning: {message}"));
}

/// Prints an error, even when told to be quiet.
pub(crate) fn complain(message: impl Display) {
    print(format_args!("error: {message}"));
}

/// `text` with its control characters spelled out, so that it cannot command a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            printable.extend(character.escape_default());
        } else {
            printable.push(character);
        }
    }
    printable
}

fn print(message: impl Display) {
    let line = printable(&message.to_string()) + "\n";
    // A closed standard error is no reason to lose a result.
    let write = || drop(io::stderr().write_all(line.as_bytes()));
    match &*bar() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// A progress bar. It shows only on a terminal, and until it is dropped.
pub(crate) struct Progress(ProgressBar);

impl Progress {
    /// Starts counting `unit`s towards `total`, if that is known.
    pub(crate) fn start(unit: &'static str, total: Option<u64>) -> Self {
        if QUIET.load(Ordering::Relaxed) {
            return Self(ProgressBar::hidden());
        }
        let template = match total {
            Some(_) => "{bar:30} {human_pos}/{human_len} {msg}, {elapsed}",
            None => "{spinner} {human_pos} {msg}, {elapsed}",
        };
        let style = ProgressStyle::with_template(template).expect("a valid template");
        let progress = ProgressBar::new(total.unwrap_or_default())
            .with_style(style)
            .with_message(unit);
        if !progress.is_hidden() {
            progress.enable_steady_tick(Duration::from_millis(200));
            *bar() = Some(progress.clone());
        }
        Self(progress)
    }

    pub(crate) fn advance(&self, count: u64) {
        self.0.inc(count);
    }

    /// Runs `write` with the bar out of the way.
    pub(crate) fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        self.0.suspend(write)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        *bar() = None;
        self.0.finish_and_clear();
    }
}
