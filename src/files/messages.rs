//! Warnings. They go to the `log` crate, since the library itself prints nothing.

use std::fmt::Display;

/// Tells the caller of something that is suspicious but stops nothing.
pub(crate) fn warn(message: impl Display) {
    log::warn!("{message}");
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
