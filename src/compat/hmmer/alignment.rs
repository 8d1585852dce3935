//! The alignment of `-A`, which has a row for each chain of included domains.

use std::io::{self, Write};

use super::Results;
use crate::align::chains;
use crate::formats::alignment::{split_title, write_stockholm};
use crate::msa::Msa;
use crate::search::row_of;
use crate::sequence::stretch_id;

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
                let title = format!("{} [subseq from] {source}", stretch_id(&id, &chain.target));
                msa.rows.push(row_of(title, &chain, target, msa.width()));
            }
        }
        write_stockholm(&msa, out)
    }
}
