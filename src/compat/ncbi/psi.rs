//! The alignment that blastpgp's `-B` takes, and HH-suite writes as .psi: blocks of lines, each a
//! name and a piece of its row, with no header.

use crate::alphabet::spell;
use crate::error::Result;
use crate::files::Text;
use crate::formats::alignment::{self, Master, Rules};
use crate::msa::Msa;
use crate::sequence::Sequence;

/// The most letters and gaps in a file.
const MAX_CELLS: usize = 256 << 20;

pub(crate) struct PsiAlignment {
    pub msa: Msa,
    /// The positions that the query's row has in lower case. They keep the matrix's scores.
    pub lower_case: Vec<usize>,
}

/// Reads an alignment, and anchors it on the first row that spells `query`.
pub(crate) fn read(mut text: Text, query: Sequence) -> Result<PsiAlignment> {
    let rows = read_rows(&mut text)?;
    let letters = |row: &str| row.replace(['-', '.'], "");
    let spelling = spell(&query.residues);
    let Some(master) = rows
        .iter()
        .position(|row| letters(row).eq_ignore_ascii_case(&spelling))
    else {
        return Err(text.file_error("no row of the alignment is the query"));
    };
    let lower_case = letters(&rows[master])
        .match_indices(char::is_lowercase)
        .map(|(at, _)| at)
        .collect();

    let record = |(row, number): (String, usize)| {
        format!(
            ">row_{number}\n{}\n",
            row.to_ascii_uppercase().replace('.', "-")
        )
    };
    let fasta: String = rows.into_iter().zip(1..).map(record).collect();
    let fasta = Text::from_bytes(text.name(), fasta.into_bytes())?;
    let mut msa = alignment::read(fasta, Master::Number(master + 1), Rules::Psiblast)?;
    msa.query.title = query.title;
    Ok(PsiAlignment { msa, lower_case })
}

/// Rows are matched across blocks by their order, since HH-suite's shortened names may repeat.
fn read_rows(text: &mut Text) -> Result<Vec<String>> {
    text.refuse_foreign("an alignment")?;
    let mut rows: Vec<String> = Vec::new();
    let (mut next, mut cells) = (0, 0);
    while let Some(line) = text.next_line()? {
        let is_symbol = |c: char| c.is_ascii_alphabetic() || "-.*".contains(c);
        let piece = match *line.split_whitespace().collect::<Vec<_>>() {
            [] => {
                next = 0;
                continue;
            }
            [_, piece] if piece.chars().all(is_symbol) => piece,
            _ => return Err(text.error("expected a name and a row of the alignment")),
        };
        rows.resize_with(rows.len().max(next + 1), String::new);
        rows[next].push_str(piece);
        cells += piece.len() + size_of::<String>();
        if rows[next].len() != rows[0].len() {
            return Err(text.error("this row is not as long as the first"));
        } else if cells > MAX_CELLS {
            return Err(text.error(format!("the alignment is over {} MB", MAX_CELLS >> 20)));
        }
        next += 1;
    }
    if rows.iter().any(|row| row.len() != rows[0].len()) {
        return Err(text.error("the last block lacks some rows"));
    }
    Ok(rows)
}
