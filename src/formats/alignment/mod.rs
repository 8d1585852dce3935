//! Multiple alignments in and out.
//!
//! Each format's reader collects [`records`]. A [`table`] settles which letters are in columns,
//! and [`anchor`] keeps the columns of one row, the master.

#[cfg(feature = "cli")]
mod all;
mod anchor;
mod clustal;
mod families;
mod fasta;
mod nexus;
mod phylip;
mod records;
pub(crate) mod rows;
mod rules;
mod stockholm;
mod table;
#[cfg(test)]
mod tests;
mod write;

use crate::Result;
use crate::files::{Text, warn};
use crate::msa::Msa;
pub use anchor::Master;
pub(crate) use families::{Family, is_stockholm, read_families};
use records::Records;
pub(crate) use rules::Rules;
use table::Table;
pub(crate) use write::{a3m_letters, a3m_title, write_a3m, write_afa, write_stockholm};
#[cfg(feature = "cli")]
pub(crate) use {
    all::{read_all, read_rows},
    write::split_title,
};

/// A format that declares its size reads all its rows, whatever the rules.
type Reader = fn(&mut Text, Rules) -> Result<Records>;

/// Reads a file's first alignment, in any format, and anchors it on `master`.
pub(crate) fn read(mut text: Text, master: Master, rules: Rules) -> Result<Msa> {
    let table = first_table(&mut text, rules)?;
    if text.skip_blank_lines()?.is_some() {
        warn(text.error("only the first alignment is used; the rest of the file starts here"));
    }
    anchor::anchor(table, &master, rules).map_err(|error| error.in_file(text.name()))
}

/// As [`Text::refuse_foreign`], for a file that may be an alignment. ColabFold's A3M starts with a
/// comment and may hold NULs, which would pass for binary data.
pub(super) fn refuse_foreign(text: &Text, wanted: &str) -> Result<()> {
    if text.peek().starts_with(b"#") {
        return Ok(());
    }
    text.refuse_foreign(wanted)
}

fn first_table(text: &mut Text, rules: Rules) -> Result<Table> {
    refuse_foreign(text, "an alignment")?;
    next_table(text, rules)
}

fn next_table(text: &mut Text, rules: Rules) -> Result<Table> {
    // The first line of any plain text, which only FASTA may have above it.
    let mut preamble = None;
    while let Some((line, number)) = text.next_numbered_line()? {
        let line = line.trim();
        if let Some(reader) =
            reader_for(line).filter(|_| preamble.is_none() || line.starts_with('>'))
        {
            if let Some(number) = preamble {
                warn(
                    text.file_error("skipped the text above the first header")
                        .at_line(number),
                );
            }
            text.put_back();
            let table = reader(text, rules).and_then(|records| Table::new(records, text));
            return table.map_err(|error| error.in_file(text.name()));
        }
        // HH-suite and ColabFold put a comment above the first record.
        if !line.is_empty() && !line.starts_with(['#', ';']) {
            preamble.get_or_insert(number);
        }
    }
    let cause = "not an alignment in FASTA, A2M, A3M, Stockholm, Clustal, PHYLIP or NEXUS format";
    Err(text
        .file_error(cause)
        .at_line(preamble.unwrap_or(text.line_number())))
}

/// The reader of the format that starts with `line`.
fn reader_for(line: &str) -> Option<Reader> {
    let upper = line.to_ascii_uppercase();
    if line.starts_with('>') {
        Some(fasta::read)
    } else if is_stockholm(line.as_bytes()) {
        Some(stockholm::read)
    } else if upper.starts_with("#NEXUS") {
        Some(|text, _| nexus::read(text))
    } else if upper.starts_with("CLUSTAL") || upper.contains("MULTIPLE SEQUENCE ALIGNMENT") {
        (!line.starts_with('#')).then_some(clustal::read)
    } else {
        phylip::dimensions(line).map(|_| (|text, _| phylip::read(text)) as Reader)
    }
}
