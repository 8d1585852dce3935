//! Named sequences.

use serde::{Deserialize, Serialize};

use crate::alphabet::Residue;

/// A protein sequence and its title.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sequence {
    /// The whole header line, without its `>`.
    pub title: String,
    pub residues: Vec<Residue>,
}

impl Sequence {
    /// The title's first word.
    pub(crate) fn id(&self) -> &str {
        id_of(&self.title)
    }
}

/// The first word of a title.
pub(crate) fn id_of(title: &str) -> &str {
    title.split_ascii_whitespace().next().unwrap_or_default()
}
