//! The format of the Blocks database (Henikoff and Henikoff 1991).
//!
//! An entry has a few tagged lines, the last of them `BL`; then its segments, as
//! `NAME (offset) RESIDUES weight`; then `//`.

use crate::alphabet::Residue;
use crate::error::Result;
use crate::files::Text;
use crate::matrix::blosum::Block;

/// Whether a file that starts with `head` is in this format.
pub(crate) fn is_blocks(head: &[u8]) -> bool {
    let mut lines = head.trim_ascii_start().split(|byte| b"\r\n".contains(byte));
    let has_tag = |line: &[u8], tag: &[u8]| {
        line.strip_prefix(tag)
            .and_then(<[u8]>::first)
            .is_some_and(u8::is_ascii_whitespace)
    };
    // Other formats may name a row BL, but a row of theirs never ends the entry's heading.
    lines.any(|line| has_tag(line, b"ID")) && lines.take(12).any(|line| has_tag(line, b"BL"))
}

/// Reads the next entry. Its weights and its grouping into clusters are not used.
pub(crate) fn next_block(text: &mut Text) -> Result<Option<Block>> {
    let Some(declared) = next_heading(text)? else {
        return Ok(None);
    };
    let mut segments: Vec<Vec<Residue>> = Vec::new();
    loop {
        let segment = match text.next_line()?.map(str::trim) {
            None => return Err(text.error("the file ends inside a block, without '//'")),
            Some("//") => break,
            Some("") => continue,
            Some(line) => segment(line).map_err(|cause| text.error(cause))?,
        };
        let width = declared.width.or(segments.first().map(Vec::len));
        if let Some(width) = width.filter(|&width| width != segment.len()) {
            let found = segment.len();
            return Err(text.error(format!(
                "a segment of {found} residues in a block {width} wide"
            )));
        }
        segments.push(segment);
    }
    match declared.segments.filter(|&count| count != segments.len()) {
        None => Ok(Some(Block { segments })),
        Some(count) => Err(text.error(format!(
            "the block declares {count} segments, but has {}",
            segments.len()
        ))),
    }
}

/// What a `BL` line says of its block.
struct Declared {
    width: Option<usize>,
    segments: Option<usize>,
}

fn next_heading(text: &mut Text) -> Result<Option<Declared>> {
    let mut in_entry = false;
    while let Some(line) = text.next_line()? {
        let number = |key: &str| {
            let value = line.split_once(key)?.1.trim_start();
            value
                .split(|c: char| !c.is_ascii_digit())
                .next()?
                .parse()
                .ok()
        };
        match line.split_whitespace().next() {
            Some("BL") => {
                return Ok(Some(Declared {
                    width: number("width="),
                    segments: number("seqs="),
                }));
            }
            Some("ID") => in_entry = true,
            Some("//") if in_entry => return Err(text.error("this entry has no BL line")),
            _ => {}
        }
    }
    match in_entry {
        true => Err(text.error("the file ends inside a block's heading")),
        false => Ok(None),
    }
}

fn segment(line: &str) -> Result<Vec<Residue>, String> {
    let letters = line
        .rsplit_once(')')
        .and_then(|(_, rest)| rest.split_whitespace().next());
    let letters = letters.ok_or("expected 'NAME (offset) RESIDUES' or '//'")?;
    let residue = |letter: char| {
        let known = u8::try_from(letter).ok().and_then(Residue::from_letter);
        let residue = known.filter(|&residue| residue != Residue::GAP);
        residue.ok_or_else(|| format!("{letter:?} is not a residue"))
    };
    letters.chars().map(residue).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENTRY: &str = "\
ID   TOY; BLOCK
AC   XX00001A; distance from previous block=(3,9)
DE   A toy (not a real family)
BL   WYR motif; width=5; seqs=3; 99.5%=700; strength=1000
ONE_HUMAN  (  20) WWYIR  40
TWO_MOUSE|P2(1021) WFYVR 100

THREE      (   7) wyyvr
//
";

    fn read(content: &str) -> Result<Vec<Block>> {
        let mut text = Text::from_bytes("b", content.into())?;
        std::iter::from_fn(|| next_block(&mut text).transpose()).collect()
    }

    #[test]
    fn entries_follow_a_preamble() {
        let file = format!("Blocks, some release\n\n{ENTRY}{ENTRY}");
        assert!(is_blocks(file.as_bytes()) && !is_blocks(b">BL 1\nACD\n"));
        assert_eq!(
            read(&file).unwrap(),
            ["WWYIR WFYVR WYYVR"; 2].map(Block::of)
        );
    }

    #[test]
    fn faults_are_named() {
        for (old, new, cause) in [
            ("WFYVR", "WFYV", "b:6: a segment of 4"),
            ("WFYVR", "WF-VR", "b:6: '-' is not"),
            ("(1021)", " 1021", "b:6: expected"),
            ("seqs=3", "seqs=4", "b:9: the block declares 4"),
            ("BL  ", "XX  ", "b:9: this entry has no BL"),
            ("//\n", "", "ends inside a block"),
            ("//\n", "//\nID   NEXT", "ends inside a block"),
        ] {
            let message = read(&ENTRY.replace(old, new)).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
