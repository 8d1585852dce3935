//! Boltz's YAML file, and the CSV file of each distinct chain.

use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::to_string as quoted;

use super::{chain_ids, paired_rows};
use crate::complex::Complex;
use crate::formats::alignment::a3m_letters;

/// JSON's strings are YAML's too. Bare, an id such as `NO` would be read as false.
pub(super) fn write_yaml(
    complex: &Complex,
    tables: &[PathBuf],
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "version: 1\nsequences:")?;
    for (entity, table) in complex.entities.iter().zip(tables) {
        let letters = a3m_letters(&entity.msa().rows[0]);
        writeln!(out, "  - protein:")?;
        writeln!(out, "      id: {}", quoted(&chain_ids(entity))?)?;
        writeln!(out, "      sequence: {}", quoted(&letters)?)?;
        writeln!(out, "      msa: {}", quoted(table)?)?;
    }
    Ok(())
}

/// Rows of different chains with one key are a pair, and -1 marks an unpaired row.
pub(super) fn write_csv(complex: &Complex, entity: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "key,sequence")?;
    let own = &complex.entities[entity];
    let mut is_written = vec![false; own.msa().rows.len()];
    for (pair, place) in paired_rows(complex, entity) {
        writeln!(out, "{pair},{}", a3m_letters(&own.msa().rows[place]))?;
        is_written[place] = true;
    }
    for &place in own.unpaired.iter().filter(|&&place| !is_written[place]) {
        writeln!(out, "-1,{}", a3m_letters(&own.msa().rows[place]))?;
    }
    Ok(())
}
