//! The search: one round as a cascade, and the loop around it.

mod hit;
mod settings;
mod state;

pub(crate) use hit::{Hit, Hsp, Round, RoundStatistics};
pub(crate) use settings::{Method, Plan, Reporting, RoundLimit, Settings, Steering};
pub(crate) use state::{Included, RoundSummary, State};
