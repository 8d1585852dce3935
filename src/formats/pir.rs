//! The query and its templates as one alignment, in the PIR format that MODELLER reads.

use std::collections::HashSet;
use std::io::{self, Write};

use super::accessions::pdb_chain;
use super::alignment::rows::Padding;
use super::escape;
use crate::alphabet::Residue;
use crate::db::Database;
use crate::msa::{Msa, Row};
use crate::search::{Hit, row_of};
use crate::sequence::{Sequence, description_of, id_of};

const LINE: usize = 75;

/// MODELLER's buffers are of fixed size.
const LONGEST_CODE: usize = 60;
const LONGEST_NAME: usize = 100;

/// Writes the whole query, and then the aligned part of the target of each alignment.
pub(crate) fn write(
    query: &Sequence,
    hits: &[Hit],
    database: &Database,
    out: &mut dyn Write,
) -> io::Result<()> {
    let length = query.residues.len();
    // The rows are made twice rather than kept, as there may be thousands.
    let templates = || {
        hits.iter().flat_map(|hit| {
            let (title, target) = (database.title(hit.ordinal), database.residues(hit.ordinal));
            let alignments = hit.hsps.iter().map(|hsp| &hsp.alignment);
            alignments.map(move |it| row_of(title.to_string(), it, target, length))
        })
    };
    let mut padding = Padding::new(length);
    templates().for_each(|row| padding.fit(&row));

    let mut codes = HashSet::new();
    let code = unique(word(query.id()), &mut codes);
    writeln!(
        out,
        ">P1;{code}\nsequence:{code}:{}: :{}: :{}:::",
        query.range().start + 1,
        query.range().end,
        name(&query.title)
    )?;
    write_letters(&Msa::new(query.clone()).rows[0], &padding, out)?;
    for row in templates() {
        let id = id_of(&row.title);
        let (code, name) = (unique(word(id), &mut codes), name(&row.title));
        let (file, chain) = structure(id);
        // Given dots for the first and the last residue, MODELLER finds the stretch in the structure.
        writeln!(
            out,
            ">P1;{code}\nstructure:{file}:.:{chain}:.:{chain}:{name}:::"
        )?;
        write_letters(&row, &padding, out)?;
    }
    Ok(())
}

fn write_letters(row: &Row, padding: &Padding, out: &mut dyn Write) -> io::Result<()> {
    let letters = padding.spell(row, letter) + "*";
    for line in letters.as_bytes().chunks(LINE) {
        out.write_all(line)?;
        writeln!(out)?;
    }
    writeln!(out)
}

/// A stop would end the entry, and other rare letters name ligands.
fn letter(residue: Residue) -> char {
    match residue.amino() {
        None if residue != Residue::GAP => 'X',
        _ => residue.letter(),
    }
}

/// The file and the chain of one of the PDB's ids. Any other id names its file.
fn structure(id: &str) -> (String, String) {
    match pdb_chain(id) {
        Some((code, chain)) => (code, chain.to_owned()),
        None => (word(id), ".".to_owned()),
    }
}

/// An id as a code and as the name of a file in the current folder.
fn word(id: &str) -> String {
    let safe = |(place, it): (usize, char)| match it {
        '.' | '-' if place > 0 => it,
        _ if it.is_ascii_alphanumeric() => it,
        _ => '_',
    };
    match id {
        "" => "query".to_owned(),
        _ => id
            .chars()
            .take(LONGEST_CODE)
            .enumerate()
            .map(safe)
            .collect(),
    }
}

/// A code that no earlier entry has.
fn unique(word: String, taken: &mut HashSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{word}_{number}"));
    let mut codes = std::iter::once(word.clone()).chain(numbered);
    codes
        .find(|code| taken.insert(code.clone()))
        .unwrap_or_default()
}

/// A title's description as one field.
fn name(title: &str) -> String {
    let description = escape::plain(description_of(title).trim());
    let safe = |it: char| if it == ':' || !it.is_ascii() { ' ' } else { it };
    description.chars().take(LONGEST_NAME).map(safe).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_of_the_pdb_give_their_file_and_chain() {
        let of = |id| <[String; 2]>::from(structure(id));
        assert_eq!(of("1A3N_B"), ["1a3n", "B"]);
        assert_eq!(of("pdb|4V9D|AA"), ["4v9d", "AA"]);
        assert_eq!(of("pdb_00001abc_A"), ["pdb_00001abc", "A"]);
        assert_eq!(of("pdb|PDB_00001ABC|AA"), ["pdb_00001abc", "AA"]);
        assert_eq!(of("pdb_00001abc"), ["pdb_00001abc", "."]);
        assert_eq!(of("d1vkya_"), ["d1vkya_", "."]);
        assert_eq!(of("../a:b"), ["_._a_b", "."]);
    }

    #[test]
    fn a_title_may_start_with_any_kind_of_space() {
        assert_eq!(name("\u{2003}id"), "");
        assert_eq!(name(" \u{2003}id of a protein"), "of a protein");
    }
}
