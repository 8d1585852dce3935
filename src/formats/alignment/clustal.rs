//! Clustal, as also written by MUSCLE, MAFFT and T-Coffee.

use super::records::{Records, split_word};
use super::rules::Rules;
use crate::Result;
use crate::files::Text;

pub(super) fn read(text: &mut Text, rules: Rules) -> Result<Records> {
    let mut records = Records::new(rules);
    let _heading = text.next_line()?;
    while let Some((line, number)) = text.next_numbered_line()? {
        // A block ends in a blank line, or in one that marks the conserved columns.
        if line
            .chars()
            .all(|mark| mark.is_whitespace() || "*:.".contains(mark))
        {
            records.end_block();
        } else {
            let (name, rest) = split_word(line);
            let without_position = rest.trim_end_matches(|digit: char| digit.is_ascii_digit());
            records.interleave(name, without_position, number)?;
        }
    }
    Ok(records)
}
