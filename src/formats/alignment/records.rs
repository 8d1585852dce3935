//! Rows as a file spells them, gathered line by line.

use super::rules::Rules;
use crate::alphabet::Residue;
use crate::files::printable;
use crate::sequence::id_of;
use crate::{Error, Result};

/// The most rows in one alignment. The purge compares every pair of them.
const MAX_ROWS: usize = 200_000;

/// The most letters and gaps in one alignment.
pub(super) const MAX_LETTERS: usize = 500_000_000;

/// The most bytes in all the titles of one alignment.
const MAX_TITLES: usize = 100_000_000;

/// The most rows and letters in a sample. More would take time, and tell a profile nothing new.
const SAMPLED_ROWS: usize = 20_000;
const SAMPLED_LETTERS: usize = 100_000_000;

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
    pub accession: String,
    pub clan: String,
    pub description: String,
    /// Whether the file marks the first row's residues as its columns, as a search does for its query.
    pub starts_with_query: bool,
    letters: usize,
    titles: usize,
    /// In an interleaved file, the row that the next line continues; `None` in the first block.
    next: Option<usize>,
    /// The rows that the file has had, kept or not.
    seen: usize,
    is_sampled: bool,
    /// How often the rows have been halved. Those whose place is a multiple of 2^this are kept.
    halvings: u32,
}

impl Records {
    pub(super) fn new(rules: Rules) -> Self {
        Self {
            is_sampled: rules == Rules::Library,
            ..Self::default()
        }
    }

    /// Starts a row.
    pub(super) fn start(&mut self, mut title: &str, line: u64) -> Result<()> {
        if self.is_sampled && self.rows.len() == SAMPLED_ROWS {
            self.halve();
        } else if self.rows.len() == MAX_ROWS {
            let cause = format!("the alignment has more than the limit of {MAX_ROWS} rows");
            return Err(fault(cause, line));
        }
        self.seen += 1;
        if self.kept(self.seen - 1).is_none() {
            return Ok(());
        }
        // Only the first row's title can name the profile.
        if self.is_sampled && self.seen > 1 {
            title = id_of(title);
        }
        self.count_title(title, line)?;
        self.rows.push(Record {
            title: title.to_owned(),
            letters: Vec::new(),
            line,
        });
        Ok(())
    }

    /// Where the file's row at this place is among the kept rows, if it is.
    fn kept(&self, place: usize) -> Option<usize> {
        (place.trailing_zeros() >= self.halvings).then(|| place >> self.halvings)
    }

    fn halve(&mut self) {
        self.rows = std::mem::take(&mut self.rows)
            .into_iter()
            .step_by(2)
            .collect();
        self.halvings += 1;
        self.letters = self.rows.iter().map(|row| row.letters.len()).sum();
        self.titles = self.rows.iter().map(|row| row.title.len()).sum();
    }

    /// What the user must be told, if rows have been left out.
    pub(super) fn sampling(&self) -> Option<String> {
        let (kept, seen) = (self.rows.len(), self.seen);
        let name = quoted(self.name.as_ref().unwrap_or(&self.rows.first()?.title));
        (kept < seen)
            .then(|| format!("the profile of {name} is built from {kept} of its {seen} rows"))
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

    /// Adds the letters of `piece` to the file's row at this place.
    pub(super) fn extend(&mut self, place: usize, piece: &str, line: u64) -> Result<()> {
        let Some(row) = self.kept(place) else {
            return Ok(());
        };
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
        if self.is_sampled && self.letters > SAMPLED_LETTERS && self.rows.len() > 2 {
            self.halve();
        } else if self.letters > MAX_LETTERS {
            let cause = format!("the alignment has more than the limit of {MAX_LETTERS} letters");
            return Err(fault(cause, line));
        }
        Ok(())
    }

    /// Adds the letters of `piece` to the newest row.
    pub(super) fn extend_last(&mut self, piece: &str, line: u64) -> Result<()> {
        self.extend(self.seen - 1, piece, line)
    }

    /// Whether a sequential file is due to start a row.
    pub(super) fn is_last_full(&self, columns: usize) -> bool {
        self.rows
            .last()
            .is_none_or(|row| row.letters.len() >= columns)
    }

    /// Adds one line of a block. Rows go by their place in the block, as names may repeat.
    pub(super) fn interleave(&mut self, name: &str, piece: &str, line: u64) -> Result<()> {
        let Some(place) = self.next else {
            self.start(name, line)?;
            return self.extend_last(piece, line);
        };
        let place = place % self.seen;
        let expected = self.kept(place).map(|row| &self.rows[row].title);
        if let Some(expected) = expected.filter(|&expected| expected != name) {
            let (expected, name) = (quoted(expected), quoted(name));
            let cause = format!("expected row {expected}, as in the first block, but found {name}");
            return Err(fault(cause, line));
        }
        self.next = Some(place + 1);
        self.extend(place, piece, line)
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
