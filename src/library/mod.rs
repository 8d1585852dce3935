//! The search of a library, whose targets are profiles too.
//!
//! Its one [`round`] has three steps. The [`filter`] scans the targets' column [`types`]. The targets
//! that pass get their [`significance`] from the Forward sum over all alignments. The [`aligner`]
//! traces the targets that are reported.

mod aligner;
mod borrowing;
mod columns;
mod filter;
mod model;
mod round;
mod significance;
mod store;
#[cfg(test)]
mod tests;
mod tuning;
mod types;

pub(crate) use self::round::library_round;
pub(crate) use self::store::{Library, ProfileSource, make_library};
