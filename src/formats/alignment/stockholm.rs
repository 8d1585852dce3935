//! Stockholm, the format of Pfam and HMMER.

use std::collections::HashMap;

use super::records::{Records, split_word};
use super::rules::Rules;
use crate::Result;
use crate::files::Text;

pub(super) fn read(text: &mut Text, rules: Rules) -> Result<Records> {
    let mut records = Records::new(rules);
    let mut descriptions: HashMap<String, String> = HashMap::new();
    let mut reference = Vec::new();
    while let Some((line, number)) = text.next_numbered_line()? {
        match split_word(line) {
            ("//", _) => {
                for row in &mut records.rows {
                    row.title += descriptions.get(&row.title).map_or("", String::as_str);
                }
                mark_insertions(&mut records, &reference);
                return Ok(records);
            }
            ("", _) => records.end_block(),
            ("#=GF", markup) => match split_word(markup) {
                ("ID", name) => records.name = Some(name.to_owned()),
                ("AC", accession) => records.accession = accession.to_owned(),
                ("CL", clan) => records.clan = clan.to_owned(),
                ("DE", words) => {
                    records.description.extend([" ", words]);
                    records.count_title(line, number)?;
                }
                _ => {}
            },
            ("#=GC", markup) => {
                if let ("RF", marks) = split_word(markup) {
                    // Past the first row's end there is nothing to mark.
                    let width = records.rows.first().map_or(0, |row| row.letters.len());
                    let room = width.saturating_sub(reference.len());
                    reference.extend(marks.bytes().take(room).map(|mark| mark == b'.'));
                }
            }
            // A library keeps no row's description, and Pfam's full alignments have millions.
            ("#=GS", markup) if rules != Rules::Library || descriptions.is_empty() => {
                let (name, markup) = split_word(markup);
                if let ("DE", words) = split_word(markup) {
                    records.count_title(line, number)?;
                    let description = descriptions.entry(name.to_owned()).or_default();
                    description.extend([" ", words]);
                }
            }
            (comment, _) if comment.starts_with('#') => {}
            (name, piece) => records.interleave(name, piece, number)?,
        }
    }
    Err(text.error("the alignment ends without its closing //; is the file cut short?"))
}

/// jackhmmer and psifer tell insertions by the RF line alone, which then has its dots where the
/// query has its gaps. Such a file is respelled as A2M.
fn mark_insertions(records: &mut Records, is_inserted: &[bool]) {
    let query = records.rows.iter().take(1).flat_map(|row| &row.letters);
    if !query.map(|&it| it == b'-').eq(is_inserted.iter().copied()) {
        return;
    }
    records.starts_with_query = true;
    for row in &mut records.rows {
        let letters = row.letters.iter_mut().zip(is_inserted);
        for (letter, _) in letters.filter(|(_, is_inserted)| **is_inserted) {
            *letter = match *letter {
                b'-' => b'.',
                other => other.to_ascii_lowercase(),
            };
        }
    }
}
