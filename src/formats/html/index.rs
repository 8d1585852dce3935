//! The index of a folder's pages.
//!
//! Each page carries its own entry in its head, so the index can be made from the folder alone,
//! whichever runs filled it.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::document::{self, counted};
use super::entry::{ENTRY_END, ENTRY_START, Entry};

const INDEX_MARK: &str = r#"<meta name="psifer" content="index">"#;

impl Entry {
    /// A page's entry lies within this many bytes of its start.
    pub(crate) const HEAD: u64 = 8192;

    /// The entry of the file that starts with `head`, if that is a query's page.
    pub(crate) fn of_page(head: &[u8]) -> Option<Self> {
        let data = mark(head)?.strip_prefix(ENTRY_START)?;
        serde_json::from_str(data.strip_suffix(ENTRY_END)?).ok()
    }
}

/// The mark of a page that starts with `head`.
fn mark(head: &[u8]) -> Option<&str> {
    str::from_utf8(head.split(|&byte| byte == b'\n').nth(2)?).ok()
}

/// Whether the file that starts with `head` is an index of psifer's.
pub(crate) fn is_index(head: &[u8]) -> bool {
    mark(head) == Some(INDEX_MARK)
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
