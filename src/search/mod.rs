//! The search: one round as a cascade, and the loop around it.
//!
//! The [`pipeline`] runs the [`filter`] for a batch. Each query's [`round`] goes on with [`scorer`],
//! [`rank`] and [`rebuild`], and [`iterate`] repeats it all.

mod assignment;
mod cancellation;
mod checkpoint;
mod coverage;
mod description;
mod drift;
mod filter;
mod fitted;
mod hit;
mod hit_filters;
mod inclusion;
mod iterate;
mod lookup;
pub(crate) mod options;
mod order;
mod pipeline;
mod plan;
mod query;
mod rank;
mod rebuild;
mod round;
mod rows;
mod scorer;
mod settings;
mod stack;
mod state;
mod steering;
mod update;

pub(crate) use assignment::assignments;
pub use cancellation::Cancellation;
pub(crate) use checkpoint::Checkpoint;
pub(crate) use filter::Candidate;
pub(crate) use hit::{Hit, Hsp, Round, RoundStatistics};
pub(crate) use iterate::{IterativeSearch, Outcome};
pub(crate) use order::{HitOrder, HspOrder, Order, covered_positions};
pub(crate) use plan::{Plan, Reporting, RoundLimit};
pub(crate) use scorer::library::{ProfileSource, make_library};
pub(crate) use settings::{Method, Settings};
pub use settings::{Part, Sensitivity};
pub(crate) use state::{Discovery, Drift, Included, LastRound, RoundSummary, State, Stop};
pub(crate) use steering::{IdLists, Steering};
pub(crate) use update::Update;
