//! The search: one round as a cascade, and the loop around it.
//!
//! A round runs [`filter`], [`scorer`], [`rank`] and [`stack`]; [`iterate`] repeats it.

mod drift;
mod filter;
mod hit;
mod iterate;
mod rank;
mod scorer;
mod settings;
mod stack;
mod state;

pub(crate) use filter::Candidate;
pub(crate) use hit::{Hit, Hsp, Round, RoundStatistics};
pub(crate) use iterate::{Outcome, Search, Update, batch_is_full};
pub(crate) use settings::{Method, Part, Plan, Reporting, RoundLimit, Settings, Steering};
pub(crate) use state::{Included, LastRound, RoundSummary, State};
