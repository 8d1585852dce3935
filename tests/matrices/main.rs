//! Deriving matrices, searching with them, and evaluating the hits.

mod deriving;
mod evaluating;
mod searching;
#[path = "../support/mod.rs"]
mod support;
