//! `_psifer.native`: the library's public items, one for one. The package `psifer` gives them their
//! Python manners, and `_psifer/native.pyi` declares them.

mod batcher;
mod complex;
mod database;
mod failure;
mod iteration;
mod msa;
mod profile;
mod round;
mod settings;
mod work;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

/// The exit code of a Rust program that panics.
const PANICKED: u8 = 101;

/// Runs the `psifer` program, and gives its exit code.
#[pyfunction]
fn run_program(py: Python<'_>, command_line: Vec<OsString>) -> u8 {
    py.detach(|| {
        let code = std::panic::catch_unwind(|| psifer::run_program(command_line));
        // Rust's runtime would do this after `main`.
        let _ = std::io::stdout().flush();
        code.unwrap_or(PANICKED)
    })
}

#[pymodule]
mod native {
    #[pymodule_export]
    use super::{
        batcher::Batcher,
        complex::Complex,
        database::Database,
        iteration::Iteration,
        msa::{Msa, Mutations},
        profile::{Checkpoint, Profile, Queries},
        round::{Round, save_report},
        run_program,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const ALPHABET: &str = psifer::Profile::ALPHABET;
}
