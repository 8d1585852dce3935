//! Rows as a file spells them, gathered line by line.

use crate::alphabet::Residue;
use crate::files::printable;
use crate::sequence::id_of;
use crate::{Error, Result};

/// The most rows in one alignment. The purge compares every pair of them.
pub(super) const MAX_ROWS: usize = 200_000;

/// The most letters and gaps in one alignment.
pub(super) const MAX_LETTERS: usize = 500_000_000;

/// The most bytes in all the titles of one alignment.
const MAX_TITLES: usize = 100_000_000;

/// One row: letters in either case, `*`, and the gaps `-` and `.`.
pub(super) struct Record {
    pub title: String,
    pub letters: Vec<u8>,
    /// Where the row starts.
    pub line: u64,
}

/// The rows of one alignment.
#[derive(Default)]
pub(super) struct Records {
    pub rows: Vec<Record>,
    /// The alignment's own name, if the format has one.
    pub name: Option<String>,
    /// Its accession and description, each after a space.
    pub description: String,
    /// Whether the file marks the first row's residues as its columns, as a search does for its query.
    pub starts_with_query: bool,
    letters: usize,
    titles: usize,
    /// In an interleaved file, the row that the next line continues; `None` in the first block.
    next: Option<usize>,
}

impl Records {
    /// Starts a row.
    pub(super) fn start(&mut self, title: &str, line: u64) -> Result<()> {
        if self.rows.len() == MAX_ROWS {
            let cause = format!("the alignment has more than the limit of {MAX_ROWS} rows");
            return Err(fault(cause, line));
        }
        self.count_title(title, line)?;
        self.rows.push(Record {
            title: title.to_owned(),
            letters: Vec::new(),
            line,
        });
        Ok(())
    }

    /// Counts `words` towards the limit on titles.
    pub(super) fn count_title(&mut self, words: &str, line: u64) -> Result<()> {
        self.titles += words.len();
        if self.titles > MAX_TITLES {
            let cause = format!("the titles have more than the limit of {MAX_TITLES} bytes");
            return Err(fault(cause, line));
        }
        Ok(())
    }

    /// Adds the letters of `piece` to a row.
    pub(super) fn extend(&mut self, row: usize, piece: &str, line: u64) -> Result<()> {
        let Record { title, letters, .. } = &mut self.rows[row];
        for symbol in piece.chars().filter(|symbol| !symbol.is_whitespace()) {
            letters.push(match u8::try_from(symbol) {
                Ok(b'?') => b'X',
                Ok(b'~') => b'-',
                Ok(letter) if letter == b'.' || Residue::from_letter(letter).is_some() => letter,
                _ => {
                    let row = quoted(title);
                    let cause = format!("{symbol:?} in row {row} is neither a residue nor a gap");
                    return Err(fault(cause, line));
                }
            });
        }
        self.letters += piece.len();
        if self.letters > MAX_LETTERS {
            let cause = format!("the alignment has more than the limit of {MAX_LETTERS} letters");
            return Err(fault(cause, line));
        }
        Ok(())
    }

    /// Adds the letters of `piece` to the newest row.
    pub(super) fn extend_last(&mut self, piece: &str, line: u64) -> Result<()> {
        self.extend(self.rows.len() - 1, piece, line)
    }

    /// Whether a sequential file is due to start a row.
    pub(super) fn is_last_full(&self, columns: usize) -> bool {
        self.rows
            .last()
            .is_none_or(|row| row.letters.len() >= columns)
    }

    /// Adds one line of a block. Rows go by their place in the block, as names may repeat.
    pub(super) fn interleave(&mut self, name: &str, piece: &str, line: u64) -> Result<()> {
        let Some(row) = self.next else {
            self.start(name, line)?;
            return self.extend_last(piece, line);
        };
        let row = row % self.rows.len();
        let expected = &self.rows[row].title;
        if expected != name {
            let (expected, name) = (quoted(expected), quoted(name));
            let cause = format!("expected row {expected}, as in the first block, but found {name}");
            return Err(fault(cause, line));
        }
        self.next = Some(row + 1);
        self.extend(row, piece, line)
    }

    /// Notes that a block is over. Later blocks repeat the rows of the first.
    pub(super) fn end_block(&mut self) {
        if !self.rows.is_empty() {
            self.next.get_or_insert(0);
        }
    }

    /// Checks the rows against the size that the file's header, at `line`, declares.
    pub(super) fn expect(&self, rows: usize, columns: usize, line: u64) -> Result<()> {
        if self.rows.len() != rows {
            let found = self.rows.len();
            return Err(fault(
                format!("{rows} rows are declared, but there are {found}"),
                line,
            ));
        }
        match self.rows.iter().find(|row| row.letters.len() != columns) {
            Some(row) => {
                Err(row.wrong_width(row.letters.len(), &format!("{columns} are declared")))
            }
            None => Ok(()),
        }
    }
}

impl Record {
    pub(super) fn wrong_width(&self, width: usize, expectation: &str) -> Error {
        let row = quoted(&self.title);
        fault(
            format!("row {row} has {width} columns, but {expectation}"),
            self.line,
        )
    }
}

/// An error at a line. The caller names the file.
pub(super) fn fault(cause: impl std::fmt::Display, line: u64) -> Error {
    Error::input(cause).at_line(line)
}

/// A title's id, fit for a message.
pub(super) fn quoted(title: &str) -> String {
    let id: String = id_of(title).chars().take(60).collect();
    format!("'{}'", printable(&id))
}

/// A line's first word, and the rest.
pub(super) fn split_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (word, rest.trim_start())
}
