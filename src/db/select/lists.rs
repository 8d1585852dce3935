//! The lists that restrict a database: as text, or as blastdb_aliastool encodes them.

use std::collections::{BTreeSet, HashSet};
use std::io::{self, Read};
use std::path::Path;

use crate::db::disk::bytes::item;
use crate::error::{Error, Result};
use crate::files::{Text, listed_ids};

/// A list file's raw bytes. A binary list must be recognised before any decoding, which might
/// mistake it for UTF-16.
pub(crate) struct Content {
    pub(in crate::db) name: String,
    pub(in crate::db) bytes: Vec<u8>,
}

/// A bit for each sequence of a volume. Within a byte, the highest bit comes first.
pub(in crate::db) struct OrdinalMask {
    last: u64,
    bits: Vec<u8>,
}

impl OrdinalMask {
    pub(in crate::db) fn contains(&self, place: u64) -> bool {
        let is_set = |byte: u8| byte & (0x80 >> (place % 8)) != 0;
        place <= self.last && item(&self.bits, place / 8).is_some_and(is_set)
    }
}

impl Content {
    /// Reads a file or pipe, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = match path == Path::new("-") {
            true => io::stdin().read_to_end(&mut bytes),
            false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
        };
        read.map_err(|cause| Error::input(cause).in_file(path))?;
        let name = path.display().to_string();
        Ok(Self { name, bytes })
    }

    /// Reads a list of sequence ids.
    pub(crate) fn ids(self) -> Result<BTreeSet<String>> {
        match self.bytes[..] {
            // A binary list starts with a zero byte and its own size, which is under a terabyte.
            [0, _, _, _, _, _, 0, 0, 0, ..] => {
                binary_ids(&self.bytes).ok_or_else(|| self.damaged())
            }
            _ => listed_ids(self.into_text()?).map(BTreeSet::from_iter),
        }
    }

    /// Reads a list of GIs or taxids.
    pub(crate) fn numbers(self) -> Result<HashSet<u64>> {
        let width = match self.bytes[..] {
            [0xFF, 0xFF, 0xFF, 0xFF, ..] => 4,
            [0xFF, 0xFF, 0xFF, 0xFE, ..] => 8,
            _ => return numbers_in(self.into_text()?),
        };
        match self.bytes[4..].split_at_checked(4) {
            Some((count, rest)) if big_endian(count) * width as u64 == rest.len() as u64 => {
                Ok(rest.chunks(width).map(big_endian).collect())
            }
            _ => Err(self.damaged()),
        }
    }

    /// Reads an alias file's `OIDLIST`: the last ordinal, and then a bit for each sequence.
    pub(in crate::db) fn ordinal_mask(self) -> Result<OrdinalMask> {
        match self.bytes.split_at_checked(4) {
            // Some programs write the number of sequences in place of the last ordinal.
            Some((last, bits)) if big_endian(last).div_ceil(8) <= bits.len() as u64 => {
                Ok(OrdinalMask {
                    last: big_endian(last),
                    bits: bits.to_vec(),
                })
            }
            _ => Err(self.damaged()),
        }
    }

    fn into_text(self) -> Result<Text> {
        Text::from_bytes(&self.name, self.bytes)
    }

    fn damaged(&self) -> Error {
        Error::input("this binary list is truncated or damaged").in_file(&self.name)
    }
}

fn big_endian(bytes: &[u8]) -> u64 {
    (bytes.iter()).fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Takes a little-endian number of `width` bytes off `bytes`.
fn take_number(bytes: &mut &[u8], width: usize) -> Option<u64> {
    let digits = bytes.split_off(..width)?.iter().rev();
    Some(digits.fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

/// Takes a string off `bytes`, after its length of `width` bytes.
fn take_string<'a>(bytes: &mut &'a [u8], width: usize) -> Option<&'a [u8]> {
    let length = take_number(bytes, width)?;
    bytes.split_off(..usize::try_from(length).ok()?)
}

fn binary_ids(file: &[u8]) -> Option<BTreeSet<String>> {
    let rest = &mut file.get(1..)?;
    take_number(rest, 8).filter(|&size| size == file.len() as u64)?;
    let count = take_number(rest, 8)?;
    let (_title, _date) = (take_string(rest, 4)?, take_string(rest, 1)?);
    let database_residues = take_number(rest, 8)?;
    if database_residues != 0 {
        let (_date, _volumes) = (take_string(rest, 1)?, take_string(rest, 4)?);
    }
    let id = |_| {
        let width = rest.strip_prefix(&[0xFF]).map_or(1, |long| {
            *rest = long;
            4
        });
        Some(String::from_utf8_lossy(take_string(rest, width)?).into_owned())
    };
    (0..count).map(id).collect()
}

/// Reads whole numbers separated by white space or commas. `#` starts a comment.
fn numbers_in(mut text: Text) -> Result<HashSet<u64>> {
    text.refuse_foreign_unless_blank("a list of numbers")?;
    let mut numbers = HashSet::new();
    text.each_record(|line| {
        let line = line.split('#').next().unwrap_or_default();
        let words = line.split(|c: char| c.is_whitespace() || ",;\"\x1a".contains(c));
        for word in words.filter(|word| !word.is_empty()) {
            let refusal = |_| format!("`{word:.40}` is not a whole number");
            numbers.insert(word.parse().map_err(refusal)?);
        }
        Ok(())
    })?;
    Ok(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What blastdb_aliastool 2.12 makes of three ids, for a database, and of the GIs 12 and 31.
    const IDS: &[u8] = b"\0\x6c\0\0\0\0\0\0\0\x03\0\0\0\0\0\0\0\x02\0\0\0l3\x16Dec 21, 2026  05:10 AM\
        \x73\x02\0\0\0\0\0\0\x15Dec 21, 2026  5:10 AM\x01\0\0\0m\x061ABC_B\x06P11111\x0cWP_000000001";
    const GIS: &[u8] = b"\xff\xff\xff\xff\0\0\0\x02\0\0\0\x0c\0\0\0\x1f";

    fn content(bytes: &[u8]) -> Content {
        Content {
            name: "list".into(),
            bytes: bytes.to_vec(),
        }
    }

    #[test]
    fn a_binary_list_is_read_whole_or_refused() {
        let ids = content(IDS).ids().unwrap();
        assert!(ids.iter().eq(["1ABC_B", "P11111", "WP_000000001"]));
        assert_eq!(content(GIS).numbers().unwrap(), [12, 31].into());
        assert!((9..IDS.len()).all(|end| content(&IDS[..end]).ids().is_err()));
        assert!((4..GIS.len()).all(|end| content(&GIS[..end]).numbers().is_err()));
    }

    #[test]
    fn text_in_utf16_is_no_binary_list() {
        let wide = Vec::from_iter("P11111\r\n".encode_utf16().flat_map(u16::to_be_bytes));
        assert!(content(&wide).ids().unwrap().iter().eq(["P11111"]));
    }

    #[test]
    fn a_word_that_is_no_number_is_named_with_its_line() {
        let numbers = content(b"# mammals\r\n9606, 10090 # two\r\n\r\n").numbers();
        assert_eq!(numbers.unwrap(), [9606, 10090].into());
        let error = content(b"9606\nhuman\n").numbers().unwrap_err();
        assert_eq!(error.to_string(), "list:2: `human` is not a whole number");
    }
}
