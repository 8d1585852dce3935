//! Unaligned sequences, as FASTA.

use std::io::{self, Write};

use super::alignment::rows::unaligned;
use super::escape;
use crate::alphabet::spell;
use crate::db::Database;
use crate::msa::Msa;

const LINE_LENGTH: usize = 60;

/// Writes what each row but the query's stands for: a whole sequence, or the stretch that it holds.
pub(super) fn write(msa: &Msa, database: &Database, out: &mut dyn Write) -> io::Result<()> {
    msa.rows[1..].iter().try_for_each(|row| {
        let whole = row.target.map(|ordinal| spell(database.residues(ordinal)));
        write_record(&row.title, &whole.unwrap_or_else(|| unaligned(row)), out)
    })
}

pub(crate) fn write_record(title: &str, letters: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, ">{}", escape::plain(title))?;
    for line in letters.as_bytes().chunks(LINE_LENGTH) {
        out.write_all(line)?;
        writeln!(out)?;
    }
    Ok(())
}
