//! What all pages share: the head, the way data is embedded, and the scripts' place.

use std::io::{self, Write};

use serde::Serialize;

use crate::formats::escape;
use crate::formats::numbers::grouped;

/// Nothing is fetched, whatever a page might hold.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// Opens a page. `mark` is a line by which psifer knows the file again.
pub(super) fn begin(title: &str, mark: &str, out: &mut dyn Write) -> io::Result<()> {
    let (title, style) = (escape::xml(title), include_str!("style.css"));
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
{mark}
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} · psifer</title>
<style>
{style}</style></head><body><main>"#
    )
}

/// Closes a page, with the script that shows `content`.
pub(super) fn end(content: &impl Serialize, script: &str, out: &mut dyn Write) -> io::Result<()> {
    let (version, table) = (env!("CARGO_PKG_VERSION"), include_str!("table.js"));
    let data = data(content)?;
    writeln!(
        out,
        r#"<footer>psifer {version}</footer></main>
<script type="application/json" id="data">{data}</script>
<script>
{table}
{script}</script></body></html>"#
    )
}

/// JSON on one line that cannot end the script element around it.
pub(super) fn data(value: &impl Serialize) -> io::Result<String> {
    Ok(serde_json::to_string(value)?.replace('<', "\\u003c"))
}

/// The empty table that table.js fills, under a text filter and these other `controls`.
pub(super) fn table(controls: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<div class="controls" id="filters">
<input type="search" id="words" placeholder="Filter by id or description" aria-label="Filter by id or description">
{controls}<span class="pager"><output id="shown"></output>
<button id="previous">Previous</button><button id="next">Next</button></span></div>
<noscript>The table needs JavaScript.</noscript>
<div class="scroll"><table id="table"></table></div>"#
    )
}

/// Enough of an id or a title for people. Titles can run to megabytes.
pub(super) fn shortened(text: &str) -> String {
    const LONGEST: usize = 400;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", escape::plain(&text[..end])),
        None => escape::plain(text).into_owned(),
    }
}

/// `1 hit`, `1,200 hits`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(count as u64))
}
