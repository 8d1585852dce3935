//! A3M for HH-suite and Stockholm for HMMER.

use std::collections::HashSet;
use std::io::{self, Write};

use crate::alphabet::Residue;
use crate::msa::{Cell, Msa, Row};
use crate::sequence::id_of;

/// Starts of ids that the two formats' readers take for markup or annotation.
const RESERVED: [&str; 5] = ["#", "//", "ss_", "sa_", "aa_"];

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
    let no_padding = vec![0; msa.width() + 1];
    for entry in entries(&query, msa) {
        let title = format!("{} {}", entry.id, entry.description);
        writeln!(
            out,
            ">{}\n{}",
            title.trim_end(),
            spell(entry.row, &no_padding)
        )?;
    }
    Ok(())
}

/// Writes one block, whose RF line marks the query's columns for `hmmbuild --hand`.
pub(crate) fn write_stockholm(msa: &Msa, out: &mut dyn Write) -> io::Result<()> {
    const MARKUP: &str = "#=GC RF";
    let query = Msa::new(msa.query.clone());
    let mut entries = entries(&query, msa);
    make_ids_distinct(&mut entries);
    let mut padding = vec![0; msa.width() + 1];
    for insertion in entries.iter().flat_map(|entry| &entry.row.insertions) {
        padding[insertion.before] = insertion.residues.len().max(padding[insertion.before]);
    }
    let longest = entries.iter().map(|entry| entry.id.len()).max();
    let width = longest.unwrap_or(0).clamp(MARKUP.len(), NAME_WIDTH);

    writeln!(out, "# STOCKHOLM 1.0\n#=GF ID {}\n", entries[0].id)?;
    for entry in entries.iter().filter(|it| !it.description.is_empty()) {
        writeln!(out, "#=GS {:width$} DE {}", entry.id, entry.description)?;
    }
    writeln!(out)?;
    for entry in &entries {
        writeln!(out, "{:width$} {}", entry.id, spell(entry.row, &padding))?;
    }
    let reference = spell(entries[0].row, &padding).replace(|letter| letter != '.', "x");
    writeln!(out, "{MARKUP:width$} {reference}\n//")
}

/// The whole query, even where it does not count in the profile, and the other rows.
fn entries<'a>(query: &'a Msa, msa: &'a Msa) -> Vec<Entry<'a>> {
    let rows = query.rows.iter().chain(msa.rows.iter().skip(1));
    let entries = rows.enumerate().map(|(place, row)| {
        let is_odd = |symbol: char| symbol.is_control() || symbol.is_whitespace();
        let title = row.title.replace(is_odd, " ");
        let id = id_of(&title);
        let description = title.trim_start()[id.len()..].trim().to_owned();
        let id = match id {
            "" => format!("row{}", place + 1),
            _ if RESERVED.iter().any(|start| id.starts_with(start)) => format!("_{id}"),
            _ => id.to_owned(),
        };
        Entry {
            id,
            description,
            row,
        }
    });
    entries.collect()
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

/// A row's letters. Dots fill the insertion before each column up to its `padding`.
fn spell(row: &Row, padding: &[usize]) -> String {
    // HH-suite drops a stop, which would shift the row.
    let letter = |residue: Residue| {
        if residue == Residue::STOP {
            'X'
        } else {
            residue.letter()
        }
    };
    let mut letters = String::new();
    let mut insertions = row.insertions.iter().peekable();
    for (column, padding) in padding.iter().enumerate() {
        let insertion = insertions.next_if(|it| it.before == column);
        let inserted = insertion.map_or(&[][..], |it| &it.residues);
        letters.extend(inserted.iter().map(|&it| letter(it).to_ascii_lowercase()));
        letters.extend(std::iter::repeat_n(
            '.',
            padding.saturating_sub(inserted.len()),
        ));
        let cell = row.cells.get(column).copied();
        letters.extend(cell.map(|cell| Cell::residue(cell).map_or('-', letter)));
    }
    letters
}
