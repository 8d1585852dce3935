//! The MATRIX of a NEXUS file's DATA or CHARACTERS block.

use super::records::{Records, fault, split_word};
use crate::Result;
use crate::files::Text;

/// What the DIMENSIONS and FORMAT commands declare.
#[derive(Default)]
struct Layout {
    rows: Option<usize>,
    columns: Option<usize>,
    interleaved: bool,
    gap: Option<char>,
    missing: Option<char>,
    /// The symbol for "as in the first row".
    match_char: Option<char>,
}

/// What stands for [`Layout::match_char`] until the first row is complete.
const MATCH_CHAR: u8 = b'.';

pub(super) fn read(text: &mut Text) -> Result<Records> {
    let mut depth = 0;
    let layout = Layout::read(text, &mut depth)?;
    let matrix_line = text.line_number();
    let (Some(rows), Some(columns)) = (layout.rows, layout.columns) else {
        return Err(fault(
            "no NTAX and NCHAR are declared before the MATRIX",
            matrix_line,
        ));
    };
    let mut records = Records::default();
    let mut is_closed = false;
    while let Some((line, number)) = text.next_numbered_line()? {
        if is_closed {
            continue;
        }
        let line = without_comments(line, &mut depth);
        let line = line.trim();
        let (name, piece) = match layout.interleaved || records.is_last_full(columns) {
            true if !line.is_empty() && !line.starts_with(';') => split_name(line),
            _ => ("", line),
        };
        is_closed = piece.contains(';');
        let piece = layout.translate(piece.split(';').next().unwrap_or_default());
        if layout.interleaved && !name.is_empty() {
            records.interleave(name, &piece, number)?;
            if records.rows.len() == rows {
                records.end_block();
            }
        } else if !name.is_empty() {
            records.start(name, number)?;
            records.extend_last(&piece, number)?;
        } else if !records.rows.is_empty() {
            records.extend_last(&piece, number)?;
        }
    }
    records.expect(rows, columns, matrix_line)?;
    resolve_match_chars(&mut records);
    Ok(records)
}

/// A name, which may be quoted, and the rest of the line.
fn split_name(line: &str) -> (&str, &str) {
    let quoted = line
        .strip_prefix('\'')
        .and_then(|rest| rest.rsplit_once('\''));
    quoted.unwrap_or_else(|| split_word(line))
}

fn resolve_match_chars(records: &mut Records) {
    if let [first, others @ ..] = records.rows.as_mut_slice() {
        for row in others {
            let pairs = row.letters.iter_mut().zip(&first.letters);
            for (letter, above) in pairs.filter(|(letter, _)| **letter == MATCH_CHAR) {
                *letter = *above;
            }
        }
    }
}

impl Layout {
    /// Reads up to and including the line that says MATRIX.
    fn read(text: &mut Text, depth: &mut usize) -> Result<Self> {
        let mut layout = Self::default();
        while let Some(line) = text.next_line()? {
            let line = without_comments(line, depth).to_ascii_lowercase();
            let line = line.replace('=', " = ").replace(';', " ");
            let words: Vec<&str> = line.split_whitespace().collect();
            layout.note(&words);
            if words.last() == Some(&"matrix") {
                return Ok(layout);
            }
        }
        Err(text.error("the NEXUS file has no MATRIX"))
    }

    fn note(&mut self, words: &[&str]) {
        for at in 0..words.len() {
            match words[at..] {
                ["ntax", "=", value, ..] => self.rows = value.parse().ok(),
                ["nchar", "=", value, ..] => self.columns = value.parse().ok(),
                ["gap", "=", value, ..] => self.gap = value.chars().next(),
                ["missing", "=", value, ..] => self.missing = value.chars().next(),
                ["matchchar", "=", value, ..] => self.match_char = value.chars().next(),
                ["interleave", "=", "no", ..] => self.interleaved = false,
                ["interleave", ..] => self.interleaved = true,
                _ => {}
            }
        }
    }

    /// `piece` with the usual symbols in place of the declared ones.
    fn translate(&self, piece: &str) -> String {
        let usual = |symbol: char| match Some(symbol.to_ascii_lowercase()) {
            declared if declared == self.gap => '-',
            declared if declared == self.missing && symbol != '-' => 'X',
            declared if declared == self.match_char => char::from(MATCH_CHAR),
            Some('.') => '-',
            _ => symbol,
        };
        piece.chars().map(usual).collect()
    }
}

/// Drops `[comments]`, which nest and may span lines. `depth` counts the open ones.
fn without_comments(line: &str, depth: &mut usize) -> String {
    let is_outside = |&symbol: &char| {
        let was_outside = *depth == 0;
        match symbol {
            '[' => *depth += 1,
            ']' => *depth = depth.saturating_sub(1),
            _ => {}
        }
        was_outside && *depth == 0
    };
    line.chars().filter(is_outside).collect()
}
