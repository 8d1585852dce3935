//! A3M for HH-suite, Stockholm for HMMER, and aligned FASTA for all else.

use std::collections::HashSet;
use std::io::{self, Write};

use super::rows::{self, Padding};
use super::rules::RESERVED_STARTS;
use crate::alphabet::Residue;
use crate::msa::{Msa, Row};
use crate::sequence::{description_of, id_of, stretch_id};

/// Starts of ids that readers take for markup.
const MARKUP_STARTS: [&str; 2] = ["#", "//"];

/// Longer names do not push the other rows to the right.
const NAME_WIDTH: usize = 40;

/// A row with the id and the description that it is written under.
struct Entry<'a> {
    id: String,
    description: String,
    row: &'a Row,
}

/// Writes the query, then every row with its insertions in lower case.
pub(crate) fn write_a3m(msa: &Msa, out: &mut dyn Write) -> io::Result<()> {
    let query = Msa::new(msa.query.clone());
    for entry in entries(&query, msa) {
        let title = unreserved(&entry.id, &entry.description);
        writeln!(out, ">{title}\n{}", a3m_letters(entry.row))?;
    }
    Ok(())
}

/// A row as A3M spells it.
pub(crate) fn a3m_letters(row: &Row) -> String {
    rows::spell(row, letter, |_, inserted, letters| {
        letters.extend(inserted.iter().map(|&it| letter(it).to_ascii_lowercase()));
    })
}

/// A title as A3M spells it.
pub(crate) fn a3m_title(title: &str) -> String {
    let (id, description) = split_title(title);
    unreserved(&id, &description)
}

/// A title that HH-suite does not take for that of annotation.
fn unreserved(id: &str, description: &str) -> String {
    let is_reserved = RESERVED_STARTS.iter().any(|it| id.starts_with(it));
    let prefix = if is_reserved { "_" } else { "" };
    format!("{prefix}{id} {description}").trim_end().to_owned()
}

/// Writes rows of one length under distinct ids, as programs for trees need them. Insertions are in
/// upper case, and `-` fills their columns.
pub(crate) fn write_afa(msa: &Msa, out: &mut dyn Write) -> io::Result<()> {
    let query = Msa::new(msa.query.clone());
    let (entries, padding) = table(&query, msa);
    entries.iter().try_for_each(|entry| {
        let title = format!("{} {}", entry.id, entry.description);
        let letters = padding.spell(entry.row, letter);
        writeln!(out, ">{}\n{letters}", title.trim_end())
    })
}

/// Writes one block, whose RF line marks the query's columns for `hmmbuild --hand`.
///
/// As jackhmmer does, it writes insertions in upper case and fills their columns with `-`.
/// AlphaFold's parser takes any other symbol in the query's row for a residue.
pub(crate) fn write_stockholm(msa: &Msa, out: &mut dyn Write) -> io::Result<()> {
    const MARKUP: &str = "#=GC RF";
    let query = Msa::new(msa.query.clone());
    let (entries, padding) = table(&query, msa);
    let longest = entries.iter().map(|entry| entry.id.len()).max();
    let width = longest.unwrap_or(0).clamp(MARKUP.len(), NAME_WIDTH);

    writeln!(out, "# STOCKHOLM 1.0\n#=GF ID {}\n", entries[0].id)?;
    for entry in entries.iter().filter(|it| !it.description.is_empty()) {
        writeln!(out, "#=GS {:width$} DE {}", entry.id, entry.description)?;
    }
    writeln!(out)?;
    for entry in &entries {
        let letters = padding.spell(entry.row, letter);
        writeln!(out, "{:width$} {letters}", entry.id)?;
    }
    let dots = padding.widths().iter().map(|&count| ".".repeat(count));
    let reference = Vec::from_iter(dots).join("x");
    writeln!(out, "{MARKUP:width$} {reference}\n//")
}

/// The [`entries`] under distinct ids, and the room that their insertions need.
fn table<'a>(query: &'a Msa, msa: &'a Msa) -> (Vec<Entry<'a>>, Padding) {
    let mut entries = entries(query, msa);
    make_ids_distinct(&mut entries);
    let mut padding = Padding::new(msa.width());
    entries.iter().for_each(|entry| padding.fit(entry.row));
    (entries, padding)
}

/// The whole query, even where it does not count in the profile, and the other rows.
fn entries<'a>(query: &'a Msa, msa: &'a Msa) -> Vec<Entry<'a>> {
    let rows = query.rows.iter().chain(msa.rows.iter().skip(1));
    let entries = rows.enumerate().map(|(place, row)| {
        let (mut id, description) = split_title(&row.title);
        if id.is_empty() {
            id = format!("row{}", place + 1);
        }
        if place == 0 && !msa.query.flanks.are_empty() {
            id = stretch_id(&id, &msa.query.range());
        }
        Entry {
            id,
            description,
            row,
        }
    });
    entries.collect()
}

/// A title as one word that no reader takes for markup, and the rest of it on one line.
pub(crate) fn split_title(title: &str) -> (String, String) {
    let is_odd = |symbol: char| symbol.is_control() || symbol.is_whitespace();
    let title = title.replace(is_odd, " ");
    let (id, description) = (id_of(&title), description_of(&title).to_owned());
    match MARKUP_STARTS.iter().any(|start| id.starts_with(start)) {
        true => (format!("_{id}"), description),
        false => (id.to_owned(), description),
    }
}

/// Stockholm joins lines of one name, so a repeated id gains its row's number.
fn make_ids_distinct(entries: &mut [Entry]) {
    let mut taken = HashSet::new();
    for (place, entry) in entries.iter_mut().enumerate() {
        while !taken.insert(entry.id.clone()) {
            entry.id += &format!("/{}", place + 1);
        }
    }
}

/// HH-suite drops a stop, which would shift the row.
fn letter(residue: Residue) -> char {
    match residue {
        Residue::STOP => 'X',
        _ => residue.letter(),
    }
}
