//! The alignment of `-A`, which has a row for each chain of included domains.

use std::io::{self, Write};

use super::Results;
use crate::align::Alignment;
use crate::formats::alignment::{rows, split_title, write_stockholm};
use crate::msa::Msa;

impl Results<'_> {
    /// Writes the query, then the domains in the order of their targets.
    pub(super) fn write_alignment(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut msa = Msa::new(self.query.clone());
        for hit in self.hits {
            let (id, description) = split_title(&self.database.title(hit.ordinal));
            let source = if description.is_empty() {
                &id
            } else {
                &description
            };
            let target = self.database.residues(hit.ordinal);
            let domains = self
                .verdicts
                .included(hit)
                .into_iter()
                .map(|it| &it.alignment);
            for chain in chains(domains, msa.width()) {
                let span = &chain.target;
                let title = format!(
                    "{id}/{}-{} [subseq from] {source}",
                    span.start + 1,
                    span.end
                );
                let row = rows::of_alignment(title, &chain, target, msa.width());
                msa.rows.push(row);
            }
        }
        write_stockholm(&msa, out)
    }
}

/// Joins those of a target's alignments that follow each other in both sequences, so that a long
/// loop does not split one homologue. They come in the target's order. An insertion widens every
/// row of the file, so none may exceed `longest`.
fn chains<'a>(pieces: impl Iterator<Item = &'a Alignment>, longest: usize) -> Vec<Alignment> {
    let mut chains: Vec<Alignment> = Vec::new();
    for piece in pieces {
        let near =
            (chains.iter_mut().rev()).filter(|it| piece.target.start <= it.target.end + longest);
        let joined = near.filter_map(|chain| Some((chain.followed_by(piece)?, chain)));
        // Among repeats, the chain that skips the least is the one that the piece belongs to.
        let skipped = |chain: &Alignment| {
            piece.query.start.abs_diff(chain.query.end)
                + piece.target.start.abs_diff(chain.target.end)
        };
        match joined.min_by_key(|(_, chain)| skipped(chain)) {
            Some((longer, chain)) => *chain = longer,
            None => chains.push(piece.clone()),
        }
    }
    chains
}
