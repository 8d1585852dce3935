//! Sequence weights: how much each row's letter counts in a column.

pub(super) mod position_based;
mod psic;
mod subfamilies;

use super::blocks::Block;
use super::purge::PurgedRow;
use crate::alphabet::{CODES, Frequencies, Residue};
pub(crate) use subfamilies::Subfamilies;

/// The way of weighting rows, so that many close relatives do not outweigh the others.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Weights {
    /// Position-based weights within each column's block, as in psiblast.
    Blocks,
    /// Position-based weights over the whole alignment, one per row.
    Global,
    /// Independent counts of each residue in each column (Sunyaev et al. 1999).
    Psic(Subfamilies),
    /// Every row counts the same.
    None,
}

/// The summed weight of the rows that hold each symbol in one column, by residue code. PSIC's are
/// numbers of independent observations; the other methods' matter only relative to each other.
pub(super) type WeightedCounts = [f64; CODES];

/// A weighting method applied to one alignment: its weights are by block, by row or by column.
pub(super) enum Weighting {
    Block,
    Row(Vec<f64>),
    Column(Vec<Frequencies>),
}

impl Weighting {
    /// `overall` is [`position_based::overall`] of the rows.
    pub(super) fn new(weights: &Weights, rows: &[PurgedRow], overall: Vec<f64>) -> Self {
        match weights {
            Weights::Blocks => Self::Block,
            Weights::Global => Self::Row(overall),
            Weights::Psic(subfamilies) => Self::Column(psic::counts(rows, subfamilies)),
            Weights::None => Self::Row(vec![1.0; rows.len()]),
        }
    }

    /// The weighted counts in each of the columns that have this block.
    pub(super) fn weighted_counts(&self, block: &Block) -> Vec<WeightedCounts> {
        match self {
            Self::Block => sum_weights(block, position_based::within(block)),
            Self::Row(weights) => {
                sum_weights(block, block.participants.iter().map(|it| weights[it.row]))
            }
            Self::Column(counts) => counts[block.columns.clone()].iter().map(by_code).collect(),
        }
    }
}

fn sum_weights(block: &Block, weights: impl IntoIterator<Item = f64>) -> Vec<WeightedCounts> {
    let mut counts = vec![[0.0; CODES]; block.columns.len()];
    for (participant, weight) in block.participants.iter().zip(weights) {
        for (counts, cell) in counts
            .iter_mut()
            .zip(&participant.cells[block.columns.start..])
        {
            counts[cell.index()] += weight;
        }
    }
    counts
}

pub(super) fn by_code(by_amino: &Frequencies) -> WeightedCounts {
    let mut counts = [0.0; CODES];
    for (residue, &count) in Residue::amino_acids().zip(by_amino) {
        counts[residue.index()] = count;
    }
    counts
}
