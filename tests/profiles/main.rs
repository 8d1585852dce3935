//! `psifer profile` and `psifer mixture`.

mod methods;
mod models;
mod outputs;
#[path = "../support/mod.rs"]
mod support;

const SHALLOW: &str = "fixtures/profiles/shallow.afa";
const DEEP: &str = "fixtures/profiles/deep.afa";
