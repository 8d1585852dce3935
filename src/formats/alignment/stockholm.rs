//! Stockholm, the format of Pfam and HMMER.

use std::collections::HashMap;

use super::next_line;
use super::records::{Records, split_word};
use crate::Result;
use crate::files::Text;

pub(super) fn read(text: &mut Text) -> Result<Records> {
    let mut records = Records::default();
    let mut descriptions: HashMap<String, String> = HashMap::new();
    while let Some((line, number)) = next_line(text)? {
        match split_word(line) {
            ("//", _) => {
                for row in &mut records.rows {
                    row.title += descriptions.get(&row.title).map_or("", String::as_str);
                }
                return Ok(records);
            }
            ("", _) => records.end_block(),
            ("#=GF", markup) => {
                if let ("ID", name) = split_word(markup) {
                    records.name = Some(name.to_owned());
                }
            }
            ("#=GS", markup) => {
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
