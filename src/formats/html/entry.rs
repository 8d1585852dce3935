//! What a page tells the index of its folder.

use std::io;

use serde::{Deserialize, Serialize};

use super::SearchResults;
use super::document::{self, shortened};
use crate::sequence::description_of;

pub(super) const ENTRY_START: &str = r#"<script type="application/json" id="psifer-entry">"#;
pub(super) const ENTRY_END: &str = "</script>";

/// A query's search in one line.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(super) id: String,
    pub(super) description: String,
    pub(super) length: usize,
    pub(super) hits: usize,
    pub(super) included: usize,
    pub(super) rounds: usize,
    pub(super) converged: bool,
    /// The first round that drifted.
    pub(super) drifted: Option<u32>,
    /// Whether the search was of a library.
    #[serde(default)]
    pub(super) library: bool,
}

impl Entry {
    pub(super) fn new(results: &SearchResults) -> Self {
        let (state, round) = (results.state, results.round);
        let query = &state.profile.query;
        Self {
            id: shortened(query.id()),
            description: shortened(description_of(&query.title)),
            length: query.residues.len(),
            hits: round.summary.hits,
            included: round.summary.included,
            rounds: state.history.len(),
            converged: round.summary.converged,
            drifted: state.first_drift().map(|(number, _)| number),
            library: results.database.is_library(),
        }
    }

    pub(super) fn mark(&self) -> io::Result<String> {
        Ok(format!("{ENTRY_START}{}{ENTRY_END}", document::data(self)?))
    }
}
