//! Iterative protein profile search.
//!
//! Open a [`Database`], iterate a [`Search`] from a query, and read the [`Profile`]:
//!
//! ```
//! use std::ops::ControlFlow;
//! use psifer::{Database, Profile, Search};
//!
//! let database = Database::open("fixtures/demo/database.fa")?;
//! let query = Profile::from_sequence(&std::fs::read_to_string("fixtures/demo/query.fa")?)?;
//! let mut included = Vec::new();
//! let last = Search::new(&database).rounds(3).run(&query, |round| {
//!     included.push(round.hits.iter().filter(|hit| hit.included).count());
//!     ControlFlow::Continue(())
//! })?;
//! assert!(included[0] < included[2]);
//! assert_eq!(last.profile.scores().len(), query.sequence().len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The items on this page are the whole public API, and later releases keep them working.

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

mod api;

#[doc(hidden)]
pub mod bench;

pub use api::{Database, Hit, Profile, Round, Search};
#[doc(hidden)]
pub use cli::main;
pub use error::{Error, ErrorKind, Result};
