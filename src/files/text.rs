//! The input layer under every reader.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::path::Path;

use super::decompress::{Source, decompress, look_ahead};
use super::read_ahead::ReadAhead;
use super::unicode;
use crate::{Error, Result};

const CHUNK: u64 = 1 << 16;
const MAX_LINE: usize = 64 << 20;
const NO_BREAK_SPACE: char = '\u{a0}';

/// A file or stream as lines, whatever its compression, encoding and line ends.
#[derive(Default)]
pub(crate) struct Text {
    name: String,
    head: Vec<u8>,
    /// `None` once it is exhausted, or has failed.
    source: Option<Source>,
    undecoded: Vec<u8>,
    /// Decoded text, every line end a single LF.
    window: String,
    /// Where in `window` the next line starts.
    next: usize,
    line: Range<usize>,
    line_number: u64,
    repeat: bool,
    /// Whether the last chunk ended in a CR, which may be half of a CRLF.
    after_cr: bool,
}

impl Text {
    /// Opens a file or pipe, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::open_tapped(path, |_| ())
    }

    /// As [`Self::open`], and shows `tap` the file's own bytes as they are read.
    pub(crate) fn open_tapped(
        path: &Path,
        tap: impl FnMut(&[u8]) + Send + 'static,
    ) -> Result<Self> {
        if path == Path::new("-") {
            return Self::new("standard input", Box::new(Tapped(io::stdin(), tap)));
        }
        let file = File::open(path).map_err(|cause| Error::unreadable(cause).in_file(path))?;
        Self::new(&path.display().to_string(), Box::new(Tapped(file, tap)))
    }

    /// Reads `bytes` as if they were the file `name`.
    pub(crate) fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Self::new(name, Box::new(Cursor::new(bytes)))
    }

    fn new(name: &str, source: Source) -> Result<Self> {
        let (head, source) = decompress(source)
            .and_then(unicode::to_utf8)
            .and_then(|source| look_ahead(source, CHUNK))
            .map_err(|cause| Error::unreadable(cause).in_file(name))?;
        Ok(Self {
            name: name.to_owned(),
            head,
            source: Some(source),
            ..Self::default()
        })
    }

    /// Leaves the reading and decompressing to another thread, if this work may have more than one.
    pub(crate) fn read_ahead(&mut self) -> Result<()> {
        if let Some(source) = self.source.take_if(|_| rayon::current_num_threads() > 1) {
            let ahead = ReadAhead::new(source).map_err(|cause| self.file_error(cause))?;
            self.source = Some(Box::new(ahead));
        }
        Ok(())
    }

    /// What messages call this input.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The first 64 KB: decompressed, without a byte-order mark, and UTF-16 turned into UTF-8.
    /// Line ends are still the file's own.
    pub(crate) fn peek(&self) -> &[u8] {
        &self.head
    }

    /// The whole content, in the form of [`Self::peek`]. No line may have been read.
    pub(crate) fn into_bytes(mut self, limit: u64) -> Result<Vec<u8>> {
        debug_assert_eq!(self.line_number, 0);
        let mut bytes = Vec::new();
        if let Some(source) = self.source.take() {
            let read = source.take(limit.saturating_add(1)).read_to_end(&mut bytes);
            read.map_err(|cause| self.file_error(cause))?;
        }
        if bytes.len() as u64 > limit {
            return Err(self.file_error(format!("larger than the limit of {limit} bytes")));
        }
        Ok(bytes)
    }

    /// The next line, without its end. After an error there are no more.
    pub(crate) fn next_line(&mut self) -> Result<Option<&str>> {
        Ok(self.next_numbered_line()?.map(|(line, _)| line))
    }

    /// As [`Self::next_line`], with the line's number.
    pub(crate) fn next_numbered_line(&mut self) -> Result<Option<(&str, u64)>> {
        let has_line = std::mem::take(&mut self.repeat) || self.advance()?;
        Ok(has_line.then(|| (self.current_line(), self.line_number)))
    }

    /// Passes over blank lines, and shows the line that comes next without taking it.
    pub(crate) fn skip_blank_lines(&mut self) -> Result<Option<&str>> {
        while let Some(line) = self.next_line()? {
            if !line.trim().is_empty() {
                self.put_back();
                return Ok(Some(self.current_line()));
            }
        }
        Ok(None)
    }

    /// Calls `read` on each line that is neither blank nor a `#` comment, and adds the file and
    /// line to its error.
    pub(crate) fn each_record(
        &mut self,
        mut read: impl FnMut(&str) -> Result<(), String>,
    ) -> Result<()> {
        while let Some(line) = self.next_line()? {
            let line = line.trim();
            if !line.is_empty() && !line.starts_with('#') {
                read(line).map_err(|cause| self.error(cause))?;
            }
        }
        Ok(())
    }

    /// Makes [`Self::next_line`] give the line that it just gave once more.
    pub(crate) fn put_back(&mut self) {
        self.repeat = true;
    }

    /// The number of the current line, counted from 1.
    pub(crate) fn line_number(&self) -> u64 {
        self.line_number
    }

    /// An error that names the file and the current line.
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        match self.line_number {
            0 => self.file_error(cause),
            line => self.file_error(cause).at_line(line),
        }
    }

    /// An error that concerns the file as a whole.
    pub(crate) fn file_error(&self, cause: impl Display) -> Error {
        Error::input(cause).in_file(&self.name)
    }

    /// Refuses, by name, what no text reader takes: an empty file, a web page, binary data.
    /// `wanted` completes "this is an HTML page, not ...".
    pub(crate) fn refuse_foreign(&self, wanted: &str) -> Result<()> {
        let head = self.head.trim_ascii_start();
        let starts_with = |prefix: &str| {
            head.get(..prefix.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
        };
        let kind = if head.is_empty() && (self.head.len() as u64) < CHUNK {
            return Err(self.file_error(format!("the file is empty; expected {wanted}")));
        } else if ["<!doctype", "<html", "<head", "<body", "<?xml"]
            .into_iter()
            .any(starts_with)
        {
            "an HTML or XML page (a failed download?)"
        } else if starts_with("@") && head.windows(2).any(|pair| matches!(pair, b"\n+" | b"\r+")) {
            "FASTQ, which holds nucleotide reads"
        } else if starts_with("version https://git-lfs") {
            "a Git LFS pointer"
        } else if starts_with("PK\x03\x04") {
            "a zip archive or an office document"
        } else if starts_with("%PDF") || starts_with("{\\rtf") {
            "a PDF or RTF document"
        } else if self.head.get(257..262) == Some(b"ustar") && self.head.contains(&0) {
            "a tar archive"
        } else if head.contains(&0) && !starts_with(">") {
            "binary data"
        } else {
            return Ok(());
        };
        Err(self.file_error(format!("this is {kind}, not {wanted}")))
    }

    /// As [`Self::refuse_foreign`], for a list that may have no entries.
    pub(crate) fn refuse_foreign_unless_blank(&self, wanted: &str) -> Result<()> {
        match self.head.trim_ascii().is_empty() {
            true => Ok(()),
            false => self.refuse_foreign(wanted),
        }
    }

    fn current_line(&self) -> &str {
        // Files joined by `cat` keep their byte-order marks.
        self.window[self.line.clone()].trim_start_matches('\u{feff}')
    }

    fn advance(&mut self) -> Result<bool> {
        let mut searched = 0;
        let length = loop {
            let rest = &self.window[self.next..];
            match rest[searched..].find('\n') {
                Some(end) => break searched + end,
                None if self.source.is_none() => return Ok(false),
                None => searched = rest.len(),
            }
            self.refill()?;
        };
        self.line = self.next..self.next + length;
        self.next += length + 1;
        self.line_number += 1;
        Ok(true)
    }

    /// Drops the finished lines and decodes another chunk. The last line gets an end if it has none.
    fn refill(&mut self) -> Result<()> {
        self.window.drain(..std::mem::take(&mut self.next));
        self.line = 0..0;
        let Some(mut source) = self.source.take() else {
            return Ok(());
        };
        if self.window.len() > MAX_LINE {
            let cause = format!("the line is longer than the limit of {} MB", MAX_LINE >> 20);
            return Err(self.file_error(cause).at_line(self.line_number + 1));
        }
        let read = source.by_ref().take(CHUNK).read_to_end(&mut self.undecoded);
        let more = read.map_err(|cause| self.file_error(cause))? as u64 == CHUNK;

        if self.after_cr || self.undecoded.contains(&b'\r') {
            self.undecoded.retain_mut(|byte| {
                let after_cr = std::mem::replace(&mut self.after_cr, *byte == b'\r');
                let is_second_half = after_cr && *byte == b'\n';
                if *byte == b'\r' {
                    *byte = b'\n';
                }
                !is_second_half
            });
        }
        let decoded = self.window.len();
        unicode::decode(&mut self.undecoded, more, &mut self.window);
        // Web pages and word processors put no-break spaces where the user sees plain ones.
        if self.window[decoded..].contains(NO_BREAK_SPACE) {
            let plain = self.window.split_off(decoded).replace(NO_BREAK_SPACE, " ");
            self.window.push_str(&plain);
        }
        if more {
            self.source = Some(source);
        } else if !self.window.is_empty() && !self.window.ends_with('\n') {
            self.window.push('\n');
        }
        Ok(())
    }
}

/// A stream, and a function that sees every byte read from it.
struct Tapped<R, F>(R, F);

impl<R: Read, F: FnMut(&[u8])> Read for Tapped<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(source, tap) = self;
        source.read(buffer).inspect(|&len| tap(&buffer[..len]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: impl Into<Vec<u8>>) -> Vec<String> {
        let mut text = Text::from_bytes("test", bytes.into()).unwrap();
        std::iter::from_fn(|| text.next_line().unwrap().map(str::to_owned)).collect()
    }

    #[test]
    fn every_line_end_ends_one_line() {
        assert_eq!(lines("a\r\nb\rc\n\r\n\rd"), ["a", "b", "c", "", "", "d"]);
        assert_eq!(lines("a\n"), ["a"]);
        assert!(lines("").is_empty());
    }

    #[test]
    fn bytes_that_are_not_utf8_are_latin1() {
        assert_eq!(lines(*b"caf\xe9 \x96 caf\xc3\xa9 \xb5"), ["café – café µ"]);
    }

    #[test]
    fn a_chunk_may_end_inside_a_character_or_a_line_end() {
        let chunk = CHUNK as usize;
        for padding in (chunk - 9..=chunk).chain(chunk / 2 - 4..=chunk / 2) {
            let first = format!("{}é🧬", "x".repeat(padding));
            let content = format!("{first}\r\nnext");
            let wide = |bytes: fn(u16) -> [u8; 2]| content.encode_utf16().flat_map(bytes);
            let expected = [first.as_str(), "next"];
            assert_eq!(lines(content.clone()), expected);
            assert_eq!(lines(Vec::from_iter(wide(u16::to_le_bytes))), expected);
            assert_eq!(lines(Vec::from_iter(wide(u16::to_be_bytes))), expected);
        }
    }

    #[test]
    fn a_line_put_back_keeps_its_number() {
        let mut text = Text::from_bytes("test", b"a\nb\n".into()).unwrap();
        text.next_line().unwrap();
        text.put_back();
        assert_eq!(text.next_line().unwrap(), Some("a"));
        assert_eq!(text.error("odd").to_string(), "test:1: odd");
    }

    #[test]
    fn an_endless_line_is_refused() {
        let mut text = Text::new("test", Box::new(io::repeat(b'A'))).unwrap();
        let error = text.next_line().unwrap_err().to_string();
        assert_eq!(error, "test:1: the line is longer than the limit of 64 MB");
        assert_eq!(text.next_line().unwrap(), None);
    }
}
