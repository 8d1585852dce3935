//! Sequence weights: how much each row's letter counts in a column.

pub(super) mod position_based;

use serde::{Deserialize, Serialize};

/// The way of keeping a crowd of close relatives from outvoting the other rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Weights {
    /// Position-based weights within each column's block, as in psiblast.
    Blocks,
    /// Position-based weights over the whole alignment, one per row.
    Global,
    /// Every row counts the same.
    None,
}
