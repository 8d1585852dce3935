//! The public library: thin, opaque views of the engine, so that the engine stays free to change.

mod admission;
mod batcher;
mod checkpoint;
mod complex;
mod database;
mod iteration;
mod msa;
mod msa_bytes;
mod output;
mod profile;
mod report;
mod round;
mod search;

pub use self::batcher::Batcher;
pub use self::checkpoint::Checkpoint;
pub use self::complex::Complex;
pub use self::database::Database;
pub use self::iteration::IterativeSearch;
pub use self::msa::{Msa, MsaRow};
pub use self::profile::Profile;
pub use self::report::Report;
pub use self::round::{Alignment, Hit, Round};
pub use self::search::Search;
