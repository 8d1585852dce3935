//! Taking many queries through their rounds together.
//!
//! The [`Engine`] gives each [`Query`] of a batch one more round. The [`Batcher`] keeps a batch
//! full from a stream of queries, and hands on the results in order.

mod batcher;
mod capacity;
mod engine;
#[cfg(feature = "cli")]
mod gathering;
mod query;
mod resume;
#[cfg(test)]
mod tests;
mod threads;
mod update;

pub(crate) use self::batcher::{Batcher, Outcome};
pub(crate) use self::capacity::Capacity;
pub(crate) use self::engine::{Engine, Slot};
pub(crate) use self::query::Query;
pub use self::threads::default_threads;
#[cfg(feature = "cli")]
pub(crate) use self::{gathering::Gathering, update::Update};
