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
//! | To | Use |
//! |---|---|
//! | Search a batch a round at a time, and steer, save, resume or cancel it | [`IterativeSearch`] |
//! | Search any number of queries, a batch at a time | [`Batcher`] |
//! | Choose what the flags of `psifer search` choose | [`Settings`] |
//! | Build a profile from an alignment | [`Msa`], [`Profile::from_alignment`] |
//! | Thin an alignment by coverage, identity or diversity | [`RowFilter`] |
//! | Align a whole family, or each of its domains | [`Search::rows`] |
//! | Read conservation, and score mutations | [`Profile::conservation`], [`Msa::mutations`] |
//! | Pair the chains of a complex, and write a structure predictor's input | [`Complex`] |
//! | See what is new in a later release of the database | [`Checkpoint::for_update`] |
//! | Write a PSSM, an alignment or a page | [`FileFormat`], [`Round::save`] |
//! | Write the hits in a layout of `--format` | [`Report`] |
//!
//! The library prints nothing. It sends warnings to the [`log`] crate, each round's figures at the
//! level `Info`, and the filters' counts at `Debug`. Turn off the default features `cli` and `serve`
//! to build it without the command's dependencies.
//!
//! The items on this page are the whole public API, and later releases keep them working.

// Imports run one way: a module uses only those above it.
mod error;

mod choice;

mod alphabet;

mod units;

mod buckets;

mod fitted;

mod files;

mod sequence;

mod matrix;

mod simd;

mod msa;

mod profile;

mod align;

mod stats;

mod db;

mod complex;

mod settings;

mod method;

mod search;

mod library;

mod batch;

mod formats;

#[cfg(feature = "cli")]
mod compat;

#[cfg(feature = "cli")]
mod eval;

mod api;

#[cfg(feature = "serve")]
mod serve;

#[cfg(feature = "cli")]
mod cli;

#[cfg(fuzzing)]
pub mod fuzz;

#[doc(hidden)]
pub mod bench;

pub use api::{
    Alignment, Batcher, Checkpoint, Complex, Database, Hit, IterativeSearch, Msa, MsaRow, Profile,
    Report, Round, Search,
};
pub use batch::default_threads;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{main, run_program};
pub use complex::Pairing;
pub use error::{Error, ErrorKind, Result};
pub use formats::alignment::Master;
pub use formats::export::FileFormat;
pub use msa::filter::RowFilter;
pub use profile::{Conservation, Mutations, ObservationMethod};
pub use search::Cancellation;
#[doc(hidden)]
pub use settings::Argument;
pub use settings::{
    AlignmentRows, Composition, Method, Part, PseudocountMethod, Sensitivity, Settings, Steering,
    WeightMethod,
};
