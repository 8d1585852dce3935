//! One round of the search of a sequence database, and the state that rounds hand on.
//!
//! The [`pass`] runs the [`filter`] for a whole batch. Each query's [`round`] then goes on alone, to
//! [`rank`] its hits and [`rebuild`] its profile.

mod assignment;
mod cancellation;
mod checkpoint;
mod context;
mod cuts;
mod description;
mod drift;
mod earlier;
mod family;
mod filter;
mod hit;
mod lookup;
mod pass;
mod rank;
mod rebuild;
mod round;
mod rows;
mod stack;
mod state;

pub(crate) use assignment::{assign, assignments, mark_best};
pub use cancellation::Cancellation;
pub(crate) use checkpoint::CheckpointData;
pub(crate) use context::{Context, HitFilter, InclusionRule, RoundInput, RoundOutput};
#[cfg(feature = "cli")]
pub(crate) use context::{TargetDomains, TargetInRound};
pub(crate) use cuts::{Cuts, Shortened};
pub(crate) use earlier::{Earlier, IdSet};
pub(crate) use hit::{Hit, Hsp, Round, covered_positions};
pub(crate) use lookup::{ExactMatches, Privileged};
pub(crate) use pass::{recorded_candidates, shared_pass};
pub(crate) use round::finish_round;
pub(crate) use stack::{row_of, stack};
pub(crate) use state::{Discovery, Drift, Found, Included, LastRound, RoundSummary, State, Stop};
