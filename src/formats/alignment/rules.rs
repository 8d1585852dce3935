//! The ways in which programs read one alignment.

/// How the ids of HH-suite's annotation start, such as its secondary structure and accessibility.
pub(super) const RESERVED_STARTS: [&str; 3] = ["ss_", "sa_", "aa_"];

/// Whose conventions an alignment is read by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rules {
    /// Lower case is read as upper case. A first row that is named as a consensus is not counted.
    Native,
    /// A lower-case residue of the master keeps its column but is not counted in it, as with
    /// `psiblast -in_msa`.
    Psiblast,
    /// As [`Self::Native`], but a huge family gives an even sample of its rows, and all the ids that
    /// HH-suite reserves are annotation.
    Library,
}

impl Rules {
    /// Whether a FASTA record is no sequence. In a user's own alignment, `sa_1` may well be a protein.
    pub(super) fn is_annotation(self, id: &str) -> bool {
        let source = RESERVED_STARTS.iter().find_map(|it| id.strip_prefix(it));
        source.is_some_and(|it| self == Self::Library || ["dssp", "pred", "conf"].contains(&it))
    }
}
