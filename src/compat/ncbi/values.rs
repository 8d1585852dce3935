//! Parsers for the values that psiblast and blastpgp take under different flags.

use crate::matrix::{BUILTIN_NAMES, Matrix};
use crate::stats::CompositionMode;
use crate::units::{Bits, EValue, number_in};

pub(super) fn matrix(name: &str) -> Result<Matrix, String> {
    Matrix::builtin(name).ok_or_else(|| format!("choose from {}", BUILTIN_NAMES.join(" ")))
}

pub(super) fn composition(mode: &str) -> Result<CompositionMode, &'static str> {
    match mode {
        "0" | "F" | "f" => Ok(CompositionMode::Off),
        "1" => Ok(CompositionMode::Scale),
        "2" | "T" | "t" | "D" | "d" => Ok(CompositionMode::Conditional),
        "3" => Ok(CompositionMode::Universal),
        _ => Err("choose 0 (or F), 1, 2 (or T, D) or 3"),
    }
}

pub(super) fn evalue(text: &str) -> Result<EValue, &'static str> {
    text.parse().or(Err("expected a number above 0"))
}

/// A threshold of 0 is allowed, and includes nothing.
pub(super) fn inclusion(text: &str) -> Result<EValue, &'static str> {
    if text.parse() == Ok(0.0) {
        Ok(EValue(0.0))
    } else {
        evalue(text)
    }
}

/// An X-drop. Larger ones than the cap would stop nothing more, and might overflow the scores.
pub(super) fn x_drop(text: &str) -> Result<Bits, &'static str> {
    let bits = number_in(text, 0.0..).ok_or("expected a number of bits, 0 or more")?;
    Ok(Bits(bits.min(1e5)))
}

/// A count, which scripts also write as `1e9`.
pub(super) fn size(text: &str) -> Result<u64, &'static str> {
    let number = number_in(text, 0.0..u64::MAX as f64).ok_or("expected a number, 0 or more")?;
    Ok(number as u64)
}

/// Whether SEG's window, trigger and extension are its usual ones, the only ones supported.
pub(super) fn is_usual_seg(parameters: &str) -> bool {
    let usual = crate::stats::seg::Seg::QUERY;
    let numbers = parameters
        .split_whitespace()
        .map(|number| number.parse().ok());
    numbers.eq([usual.window as f64, usual.trigger, usual.extension].map(Some))
}

pub(super) fn percentage(text: &str) -> Result<f64, &'static str> {
    number_in(text, 0.0..=100.0).ok_or("expected a number from 0 to 100")
}

pub(super) fn seg(choice: &str) -> Result<bool, &'static str> {
    match choice {
        "no" => Ok(false),
        _ if choice == "yes" || is_usual_seg(choice) => Ok(true),
        _ => Err("choose yes or no; SEG parameters other than '12 2.2 2.5' are not supported"),
    }
}
