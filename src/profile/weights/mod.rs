//! Sequence weights: how much each row's letter counts in a column.

pub(super) mod position_based;
mod psic;
mod subfamilies;

use super::blocks::Block;
use super::purge::Voter;
use crate::alphabet::{CODES, Frequencies, Residue};
pub(crate) use subfamilies::Subfamilies;

/// The way of keeping a crowd of close relatives from outvoting the other rows.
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

/// The weight behind each symbol of one column, by residue code. Only PSIC's have a unit.
pub(super) type Votes = [f64; CODES];

/// A method, with what it takes from the whole alignment.
pub(super) enum Weigher {
    Block,
    Row(Vec<f64>),
    Column(Vec<Frequencies>),
}

impl Weigher {
    /// `overall` is [`position_based::overall`] of the voters.
    pub(super) fn new(weights: &Weights, voters: &[Voter], overall: Vec<f64>) -> Self {
        match weights {
            Weights::Blocks => Self::Block,
            Weights::Global => Self::Row(overall),
            Weights::Psic(subfamilies) => Self::Column(psic::counts(voters, subfamilies)),
            Weights::None => Self::Row(vec![1.0; voters.len()]),
        }
    }

    /// The votes in each of the columns that have this block.
    pub(super) fn votes(&self, block: &Block) -> Vec<Votes> {
        match self {
            Self::Block => poll(block, position_based::within(block)),
            Self::Row(weights) => {
                poll(block, block.participants.iter().map(|it| weights[it.voter]))
            }
            Self::Column(counts) => counts[block.columns.clone()].iter().map(by_code).collect(),
        }
    }
}

fn poll(block: &Block, weights: impl IntoIterator<Item = f64>) -> Vec<Votes> {
    let mut votes = vec![[0.0; CODES]; block.columns.len()];
    for (participant, weight) in block.participants.iter().zip(weights) {
        for (votes, cell) in votes
            .iter_mut()
            .zip(&participant.cells[block.columns.start..])
        {
            votes[cell.index()] += weight;
        }
    }
    votes
}

fn by_code(counts: &Frequencies) -> Votes {
    let mut votes = [0.0; CODES];
    for (residue, &count) in Residue::amino_acids().zip(counts) {
        votes[residue.index()] = count;
    }
    votes
}
