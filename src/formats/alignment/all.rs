//! Every alignment of a file, for deriving matrices and mixtures.

use super::anchor::{self, Master};
use super::rules::Rules;
use super::table::Table;
use super::{first_table, next_table};
use crate::Result;
use crate::alphabet::Residue;
use crate::files::Text;
use crate::msa::Msa;

/// Reads every alignment of a file. Only Stockholm and PHYLIP can hold more than one.
pub(crate) fn read_all(mut text: Text, master: &Master) -> Result<Vec<Msa>> {
    let tables = tables(&mut text)?.into_iter();
    let anchored = tables.map(|table| anchor::anchor(table, master, Rules::Native));
    anchored
        .collect::<Result<_>>()
        .map_err(|error| error.in_file(text.name()))
}

/// Reads the rows of every alignment of a file, over all columns but those of insertions.
pub(crate) fn read_rows(mut text: Text) -> Result<Vec<Vec<Vec<Residue>>>> {
    let rows = |table: &Table| {
        let sequences = table.rows.iter().skip(table.has_consensus_row().into());
        sequences.map(|row| row.columns.clone()).collect()
    };
    Ok(tables(&mut text)?.iter().map(rows).collect())
}

fn tables(text: &mut Text) -> Result<Vec<Table>> {
    let mut tables = vec![first_table(text, Rules::Native)?];
    while text.skip_blank_lines()?.is_some() {
        tables.push(next_table(text, Rules::Native)?);
    }
    Ok(tables)
}
