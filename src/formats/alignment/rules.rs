//! The ways in which programs read one alignment.

/// Whose conventions an alignment is read by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rules {
    /// Lower case is read as upper case. A first row that is named as a consensus is not counted.
    Native,
    /// A lower-case residue of the master keeps its column but is not counted in it, as with
    /// `psiblast -in_msa`.
    Psiblast,
    /// As [`Self::Native`], for a library: a huge family gives an even sample of its rows.
    Sampled,
}
