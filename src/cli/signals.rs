//! Removing unfinished files and locks when a signal ends the program.

use std::sync::{Mutex, PoisonError};

use crate::files;

/// The exit code of a process ended by SIGINT.
pub(super) const INTERRUPTED: u8 = 130;

/// What the next signal does, in place of ending the program.
static STOP: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// Takes over Ctrl-C, SIGTERM and SIGHUP, except those that the parent has chosen to ignore, as
/// `nohup` does. Call it before any thread is started.
pub(super) fn clean_up_on_signals() {
    #[cfg(unix)]
    termination::watch();
    // This fails only where Ctrl-C is ignored.
    let _ = ctrlc::try_set_handler(|| exit(INTERRUPTED.into()));
}

/// Lets the first signal call `stop`, after which the program is to end by itself.
#[cfg(feature = "serve")]
pub(super) fn stop_by(stop: impl FnOnce() + Send + 'static) {
    *STOP.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(stop));
}

fn exit(code: i32) {
    match STOP.lock().unwrap_or_else(PoisonError::into_inner).take() {
        Some(stop) => stop(),
        None => files::remove_locked_files(|| std::process::exit(code)),
    }
}

/// `ctrlc` could handle these signals too, but it does not tell which one came, and it handles none
/// if one is ignored.
#[cfg(unix)]
mod termination {
    use nix::sys::signal::{SigSet, Signal};

    /// Blocks the signals in this thread, and so in all later ones, and lets one wait for them.
    pub(super) fn watch() {
        let signals = [Signal::SIGTERM, Signal::SIGHUP].into_iter();
        let signals: SigSet = signals.filter(|&signal| may_wait_for(signal)).collect();
        let wait = move || {
            while let Ok(signal) = signals.wait() {
                super::exit(128 + signal as i32);
            }
        };
        if signals.thread_block().is_ok() && std::thread::Builder::new().spawn(wait).is_err() {
            let _ = signals.thread_unblock();
        }
    }

    /// Linux hands even an ignored signal to a thread that waits for it. macOS and the BSDs drop it.
    fn may_wait_for(signal: Signal) -> bool {
        let is_known_to_be_heeded = || {
            let status = std::fs::read_to_string("/proc/self/status").ok()?;
            let ignored = status.lines().find_map(|it| it.strip_prefix("SigIgn:"))?;
            let ignored = u128::from_str_radix(ignored.trim(), 16).ok()?;
            Some(ignored >> (signal as u32 - 1) & 1 == 0)
        };
        !cfg!(target_os = "linux") || is_known_to_be_heeded() == Some(true)
    }
}
