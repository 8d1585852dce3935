//! File names for sequence ids.

use std::collections::HashMap;

use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

const MAX_STEM: usize = 120;

/// A file name, without extension, that is safe in any shell and folder and that no other id gets.
///
/// Letters, digits, `_`, `-` and `.` stay, `|` becomes `+`, and other bytes become `%XX`, as does a
/// leading `.` or `-`. A long name is cut, and ends in a hash of the id.
fn file_stem(id: &str) -> String {
    let mut stem = String::new();
    for (place, byte) in id.bytes().enumerate().take(MAX_STEM + 1) {
        match byte {
            b'|' => stem.push('+'),
            b'.' | b'-' if place > 0 => stem.push(char::from(byte)),
            _ if byte.is_ascii_alphanumeric() || byte == b'_' => stem.push(char::from(byte)),
            _ => stem.push_str(&format!("%{byte:02X}")),
        }
    }
    if stem.is_empty() || stem.len() > MAX_STEM {
        stem.truncate(MAX_STEM - 20);
        stem.push_str(&format!("@{:016x}", xxh3_64(id.as_bytes())));
    }
    stem
}

/// Names the files of a run's queries, in input order.
///
/// An id that repeats an earlier one gets `~2`, `~3` and so on. So does one that differs only in
/// case, which many file systems ignore.
pub(crate) struct FileStems {
    uses: HashMap<u128, u64>,
}

impl FileStems {
    /// No query gets one of the `reserved` names.
    pub(crate) fn new(reserved: &[&str]) -> Self {
        let uses = reserved.iter().map(|stem| (key(stem), 1)).collect();
        Self { uses }
    }

    pub(crate) fn assign(&mut self, id: &str) -> String {
        let stem = file_stem(id);
        let uses = self.uses.entry(key(&stem)).or_default();
        *uses += 1;
        match uses {
            1 => stem,
            _ => format!("{stem}~{uses}"),
        }
    }
}

fn key(stem: &str) -> u128 {
    xxh3_128(stem.to_ascii_lowercase().as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stems_follow_the_documented_rule() {
        for (id, stem) in [
            ("d1a1x.1_-", "d1a1x.1_-"),
            ("sp|P12345|X", "sp+P12345+X"),
            ("sp+P12345+X", "sp%2BP12345%2BX"),
            ("../x", "%2E.%2Fx"),
            ("-rf", "%2Drf"),
            ("$(é)", "%24%28%C3%A9%29"),
        ] {
            assert_eq!(file_stem(id), stem);
        }
    }

    #[test]
    fn long_ids_that_differ_at_the_end_stay_apart() {
        let [a, b] = ["a", "b"].map(|end| file_stem(&("x".repeat(300) + end)));
        assert!(a != b && a.len() <= MAX_STEM);
    }

    #[test]
    fn repeats_are_numbered_whatever_their_case() {
        let mut stems = FileStems::new(&["index"]);
        assert_eq!(
            ["a", "A", "a", "a~2", "Index"].map(|id| stems.assign(id)),
            ["a", "A~2", "a~3", "a%7E2", "Index~2"]
        );
    }
}
