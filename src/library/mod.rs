//! The search of a library, whose targets are profiles too.
//!
//! A batch first searches with its bare [`sequences`]. A query that is a profile then has three more
//! steps in its [`round`]. The [`filter`] scans the targets' column [`types`]. The targets that pass
//! get their [`significance`] from the Forward sum over all alignments. The [`aligner`] traces the
//! targets that are reported. Either way, each target's alignments end as its [`domains`].

mod aligner;
mod borrowing;
mod columns;
mod domains;
mod evalues;
mod filter;
mod links;
mod model;
mod nesting;
mod pass;
mod round;
mod sequences;
mod significance;
mod store;
#[cfg(test)]
mod tests;
mod tuning;
mod types;

pub(crate) use self::pass::library_pass;
pub(crate) use self::round::library_round;
pub(crate) use self::store::{Library, ProfileSource, make_library};
