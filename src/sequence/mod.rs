//! Named sequences.

mod body;
mod fasta;
mod lookalikes;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::alphabet::Residue;
pub(crate) use fasta::FastaReader;
pub(crate) use lookalikes::is_nucleotide;

/// The most residues in a query: twice the longest protein known.
pub(crate) const MAX_QUERY_LENGTH: usize = 100_000;

/// The most residues in a database sequence.
pub(crate) const MAX_TARGET_LENGTH: usize = 1_000_000;

/// The most bytes in a title. NCBI's nr joins the titles of thousands of identical sequences.
pub(crate) const MAX_TITLE_LENGTH: usize = 16 << 20;

/// What the sequences are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A lone sequence needs no header, `:` parts the chains of a complex, and each is checked for
    /// being nucleotide.
    Queries,
    /// Only the start of the file is checked: large protein databases hold some stray DNA.
    Database,
}

/// A protein sequence and its title.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sequence {
    /// The whole header line, without its `>`.
    pub title: String,
    pub residues: Vec<Residue>,
    pub flanks: Flanks,
}

/// How many residues of a protein lie outside the range that a query was cut to. Reports number the
/// positions as in the whole protein.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Flanks {
    pub before: usize,
    pub after: usize,
}

impl Flanks {
    pub(crate) fn are_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Where these positions of the range lie in the whole protein.
    pub(crate) fn place(self, positions: &Range<usize>) -> Range<usize> {
        self.before + positions.start..self.before + positions.end
    }
}

impl Sequence {
    pub(crate) fn new(title: String, residues: Vec<Residue>) -> Self {
        Self {
            title,
            residues,
            flanks: Flanks::default(),
        }
    }

    /// Its positions in the whole protein.
    pub(crate) fn range(&self) -> Range<usize> {
        self.flanks.place(&(0..self.residues.len()))
    }

    /// The title's first word.
    pub(crate) fn id(&self) -> &str {
        id_of(&self.title)
    }
}

/// The first word of a title.
pub(crate) fn id_of(title: &str) -> &str {
    title.split_ascii_whitespace().next().unwrap_or_default()
}

/// A title without its first word.
pub(crate) fn description_of(title: &str) -> &str {
    title.trim_ascii_start()[id_of(title).len()..].trim_ascii()
}

/// `id/start-end`, counted from 1: how HMMER and Pfam name a stretch of a sequence.
pub(crate) fn stretch_id(id: &str, stretch: &Range<usize>) -> String {
    format!("{id}/{}-{}", stretch.start + 1, stretch.end)
}

/// The title of a stretch of the sequence that has this `title`.
pub(crate) fn stretch_title(title: &str, stretch: &Range<usize>) -> String {
    let title = format!(
        "{} {}",
        stretch_id(id_of(title), stretch),
        description_of(title)
    );
    title.trim_end().to_owned()
}

/// The positions of `START-END`, which counts from 1 and includes both ends.
pub(crate) fn parse_range(text: &str) -> Result<Range<usize>, &'static str> {
    let ends = text.split_once('-');
    match ends.map(|(start, end)| (start.parse::<usize>(), end.parse())) {
        Some((Ok(start @ 1..), Ok(end))) if start <= end => Ok(start - 1..end),
        _ => Err("a range is START-END, counted from 1, as in 25-140"),
    }
}
