//! Iterative protein profile search.

// Imports run one way: a module uses only those above it.
mod error;

mod alphabet;

mod units;

mod files;

mod sequence;

mod matrix;

mod simd;

mod msa;

mod profile;

mod align;

mod stats;

mod db;

mod search;

mod formats;

mod eval;

mod cli;

#[cfg(fuzzing)]
pub mod fuzz;

#[doc(hidden)]
pub use cli::main;
pub use error::{Error, ErrorKind, Result};
