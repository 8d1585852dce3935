//! The search: one round as a cascade, and the loop around it.
//!
//! The [`pipeline`] runs the [`filter`] for a batch. Each query's [`round`] goes on with [`scorer`],
//! [`rank`] and [`rebuild`], and [`iterate`] repeats it all.

mod assignment;
mod cancellation;
mod checkpoint;
pub(crate) mod coverage;
mod description;
mod drift;
mod filter;
mod fitted;
pub(crate) mod hit;
mod hit_filters;
mod inclusion;
mod iterate;
mod lookup;
mod pipeline;
mod query;
mod rank;
mod rebuild;
mod round;
mod rows;
mod scorer;
mod stack;
mod state;
mod update;

pub(crate) use assignment::assignments;
pub use cancellation::Cancellation;
pub(crate) use checkpoint::CheckpointData;
pub(crate) use filter::Candidate;
pub(crate) use hit::{Hit, Hsp, Round, RoundStatistics, covered_positions};
pub(crate) use iterate::{IterativeSearch, Outcome};
pub(crate) use scorer::library::{ProfileSource, make_library};
pub(crate) use state::{Discovery, Drift, Included, LastRound, RoundSummary, State, Stop};
pub(crate) use update::Update;
