//! The alignment of `-A`, which has a row for each included domain.

use std::io::{self, Write};

use super::Results;
use crate::align::Alignment;
use crate::alphabet::Residue;
use crate::formats::alignment::{insert, split_title, write_stockholm};
use crate::msa::{Cell, Msa, Row};

impl Results<'_> {
    /// Writes the query, then the domains in the order of their targets.
    pub(crate) fn write_alignment(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut msa = Msa::new(self.query.clone());
        for hit in self.hits {
            let (id, description) = split_title(&self.database.title(hit.ordinal));
            let source = if description.is_empty() {
                &id
            } else {
                &description
            };
            let target = self.database.residues(hit.ordinal);
            for domain in self.verdicts.included(hit) {
                let span = &domain.alignment.target;
                let title = format!(
                    "{id}/{}-{} [subseq from] {source}",
                    span.start + 1,
                    span.end
                );
                msa.rows
                    .push(row(title, &domain.alignment, target, msa.width()));
            }
        }
        write_stockholm(&msa, out)
    }
}

fn row(title: String, alignment: &Alignment, target: &[Residue], width: usize) -> Row {
    let (mut cells, mut insertions) = (vec![Cell::UNCOVERED; alignment.query.start], Vec::new());
    for pair in alignment.pairs() {
        let residue = pair.target.map_or(Residue::GAP, |place| target[place]);
        match pair.query {
            Some(_) => cells.push(Cell::of(residue)),
            None => insert(&mut insertions, cells.len(), residue),
        }
    }
    cells.resize(width, Cell::UNCOVERED);
    Row {
        title,
        cells,
        insertions,
    }
}
