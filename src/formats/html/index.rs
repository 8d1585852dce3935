//! The index of a folder's pages.
//!
//! Each page carries its own entry in its head, so the index can be made from the folder alone,
//! whichever runs filled it.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::SearchResults;
use super::document::{self, counted, shortened};
use crate::sequence::description_of;

const INDEX_MARK: &str = r#"<meta name="psifer" content="index">"#;
const ENTRY_START: &str = r#"<script type="application/json" id="psifer-entry">"#;
const ENTRY_END: &str = "</script>";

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
    /// A page's entry lies within this many bytes of its start.
    pub(crate) const HEAD: u64 = 8192;

    pub(super) fn new(
        SearchResults {
            state,
            round,
            database,
            ..
        }: &SearchResults,
    ) -> Self {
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
            library: database.is_library(),
        }
    }

    pub(super) fn mark(&self) -> io::Result<String> {
        Ok(format!("{ENTRY_START}{}{ENTRY_END}", document::data(self)?))
    }

    /// The entry of the file that starts with `head`, if that is a query's page.
    pub(crate) fn of_page(head: &[u8]) -> Option<Self> {
        let data = document::mark(head)?.strip_prefix(ENTRY_START)?;
        serde_json::from_str(data.strip_suffix(ENTRY_END)?).ok()
    }
}

/// Whether the file that starts with `head` is an index of psifer's.
pub(crate) fn is_index(head: &[u8]) -> bool {
    document::mark(head) == Some(INDEX_MARK)
}

/// Writes the index of these pages, given by file name.
pub(crate) fn write_index(pages: &BTreeMap<String, Entry>, out: &mut dyn Write) -> io::Result<()> {
    let count = |test: fn(&&Entry) -> bool| pages.values().filter(test).count();
    let converged = count(|entry| entry.converged);
    let drifted = count(|entry| entry.drifted.is_some());
    let reports = counted(pages.len(), "report");
    document::begin("Queries", INDEX_MARK, out)?;
    writeln!(
        out,
        "<header><h1>Queries</h1><p>{reports} · {converged} converged · {drifted} drifted</p></header><section>"
    )?;
    document::table("", out)?;
    writeln!(out, "</section>")?;
    document::end(pages, include_str!("index.js"), out)
}
