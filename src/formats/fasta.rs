//! The hits' whole sequences, as FASTA.

use std::io::{self, Write};

use super::escape;
use crate::alphabet::spell;
use crate::db::Database;
use crate::search::Hit;

const LINE_LENGTH: usize = 60;

pub(super) fn write(hits: &[Hit], database: &Database, out: &mut dyn Write) -> io::Result<()> {
    for hit in hits {
        writeln!(out, ">{}", escape::plain(&database.title(hit.ordinal)))?;
        for line in database.residues(hit.ordinal).chunks(LINE_LENGTH) {
            writeln!(out, "{}", spell(line))?;
        }
    }
    Ok(())
}
