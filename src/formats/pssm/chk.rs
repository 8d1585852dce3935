//! blastpgp's binary checkpoint: a length, the query's letters, and 20 target frequencies each.

use std::io::{self, Write};

use super::{imported, read_letters};
use crate::alphabet::{AMINO_ACIDS, spell};
use crate::error::{Error, Result};
use crate::files::Text;
use crate::profile::{Column, FrequencyProfile};
use crate::sequence::MAX_QUERY_LENGTH;

const COLUMN_BYTES: usize = AMINO_ACIDS * size_of::<f64>();

/// The size of the checkpoint of the longest query.
const MAX_BYTES: usize = size_of::<u32>() + MAX_QUERY_LENGTH * (1 + COLUMN_BYTES);

pub(crate) fn write(profile: &FrequencyProfile, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&(profile.columns.len() as u32).to_le_bytes())?;
    out.write_all(spell(&profile.query.residues).as_bytes())?;
    (profile.columns.iter())
        .flat_map(|column| column.target.unwrap_or_default())
        .try_for_each(|frequency| out.write_all(&frequency.to_le_bytes()))
}

fn split_length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    Some((u32::from_le_bytes(*length) as usize, rest))
}

/// Whether a file starts with a length and that many letters. The format has no other mark.
pub(crate) fn starts(head: &[u8]) -> bool {
    split_length(head).is_some_and(|(length, rest)| {
        let letters = &rest[..length.min(rest.len())];
        (1..=MAX_QUERY_LENGTH).contains(&length) && read_letters(letters).is_ok()
    })
}

/// Reads a checkpoint. The file holds no title.
pub(crate) fn read(text: Text, title: String) -> Result<FrequencyProfile> {
    let name = text.name().to_owned();
    let bytes = text.into_bytes(MAX_BYTES as u64)?;
    decode(&bytes, title).map_err(|cause| Error::input(cause).in_file(name))
}

fn decode(bytes: &[u8], title: String) -> Result<FrequencyProfile, String> {
    let (length, rest) = split_length(bytes)
        .filter(|&(length, rest)| length.checked_mul(1 + COLUMN_BYTES) == Some(rest.len()))
        .ok_or("the binary checkpoint is cut short or damaged: its size does not fit its length")?;
    let (letters, frequencies) = rest.split_at(length);
    let column = |numbers: &[[u8; 8]; AMINO_ACIDS]| Column {
        target: Some(numbers.map(f64::from_le_bytes)),
        ..Column::default()
    };
    let (numbers, _) = frequencies.as_chunks();
    let columns = numbers.as_chunks().0.iter().map(column).collect();
    imported(title, read_letters(letters)?, columns)
}
