//! A NumPy array of shape (3, positions, 20): scores, target frequencies, observed frequencies.

use std::io::{self, Write};

use super::{Scored, amino_scores};
use crate::alphabet::AMINO_ACIDS;
use crate::profile::{implied_weights, normalised};

/// The mark of the format, and its version 1.0.
const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

/// The data start at this offset, a multiple of 64 as the format asks.
const HEADER_BYTES: usize = 128;

pub(crate) fn write(scored: &Scored, out: &mut dyn Write) -> io::Result<()> {
    let profile = scored.profile;
    let shape = (3, profile.columns.len(), AMINO_ACIDS);
    let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': {shape:?}, }}");
    let length = HEADER_BYTES - MAGIC.len() - size_of::<u16>();
    out.write_all(MAGIC)?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:0$}", length - 1)?;

    let scores = scored.pssm.scores.iter().flat_map(amino_scores);
    let odds = profile.odds(&scored.scoring.matrix);
    let targets = odds.iter().map(implied_weights).flat_map(normalised);
    let observed = (profile.columns.iter()).flat_map(|column| column.evidence.observed);
    (scores.map(f64::from).chain(targets).chain(observed))
        .try_for_each(|value| out.write_all(&(value as f32).to_le_bytes()))
}
