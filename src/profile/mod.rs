//! Profiles: from an alignment to target frequencies, and from those to scores.

use serde::{Deserialize, Serialize};

use crate::alphabet::Frequencies;
use crate::matrix::{Karlin, ScoreRow};
use crate::sequence::Sequence;

/// A query and what is known of each of its positions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Profile {
    pub query: Sequence,
    /// One per query residue.
    pub columns: Vec<Column>,
    pub origin: Origin,
}

/// Where a profile's frequencies came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Origin {
    /// A bare query, scored by the plain matrix.
    Query,
    /// An alignment, so each column has its [`Evidence`].
    Alignment,
    /// Another program's file, which may hold target frequencies alone.
    Imported,
}

/// One position of a profile.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Column {
    /// The target frequencies Q, from which every score derives. Without them the position
    /// scores as its query letter does in the matrix.
    pub target: Option<Frequencies>,
    pub evidence: Evidence,
}

/// What the alignment showed at one position.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Evidence {
    /// The weighted observed frequencies f.
    pub observed: Frequencies,
    /// Rows that cover the position, the query among them.
    pub depth: u32,
    /// Effective independent observations.
    pub observations: f64,
    /// psiblast's "relative weight of gapless real matches to pseudocounts".
    pub relative_weight: f64,
}

/// Integer scores at the scale of the matrix, as psiblast stores and prints them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pssm {
    pub scores: Vec<ScoreRow>,
    /// The ungapped statistics of `scores`.
    pub ungapped: Karlin,
}

impl Profile {
    /// The profile of a query that has no relatives yet.
    pub(crate) fn of_query(query: Sequence) -> Self {
        let columns = vec![Column::default(); query.residues.len()];
        Self {
            query,
            columns,
            origin: Origin::Query,
        }
    }
}

/// How an alignment becomes a profile.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {}
