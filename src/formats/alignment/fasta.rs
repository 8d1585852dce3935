//! Aligned FASTA, A2M and A3M, which differ only in what their letters mean.

use super::records::Records;
use super::rules::Rules;
use crate::Result;
use crate::files::Text;
use crate::sequence::id_of;

pub(super) fn read(text: &mut Text, rules: Rules) -> Result<Records> {
    let mut records = Records::new(rules);
    let mut in_annotation = false;
    while let Some((line, number)) = text.next_numbered_line()? {
        // An entry cut from an HH-suite or MMseqs2 database ends in a NUL.
        let line = line.trim_matches('\0').trim();
        if let Some(title) = line.strip_prefix('>') {
            in_annotation = rules.is_annotation(id_of(title));
            if !in_annotation {
                records.start(title.trim(), number)?;
            }
        } else if !in_annotation && !line.starts_with(['#', ';']) {
            let without_positions = line.replace(|digit: char| digit.is_ascii_digit(), "");
            records.extend_last(&without_positions, number)?;
        }
    }
    // Translations end in a stop, which is not a position of the family.
    if records.rows.iter().all(|row| row.letters.ends_with(b"*")) {
        for row in &mut records.rows {
            row.letters.pop();
        }
    }
    Ok(records)
}
