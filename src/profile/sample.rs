//! What an alignment shows in each column, once its rows are weighted.

use super::Evidence;
use super::scores::psiblast_odds;
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, CODES, Frequencies, Residue};
use crate::matrix::Matrix;

/// One column's data: all that a pseudocount method sees.
#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    /// The weight of each letter and of the gap, by residue code. They sum to 1.
    pub weights: [f64; CODES],
    /// The effective number of independent observations, at least 1.
    pub observations: f64,
    /// Rows that cover the column.
    pub depth: u32,
    /// The weighted share of them that open a gap after it.
    pub gap_opening: f64,
    /// Whether those rows are enough to say more than the matrix does.
    pub has_data: bool,
    /// Whether the query's own residues are left out of every column.
    pub without_query: bool,
    /// The block's distinct symbols per column; for psiblast's relative weight alone.
    pub symbols: f64,
}

impl Sample {
    /// Whether the column gets target frequencies. As in psiblast, a column where the query has an
    /// X gets none, unless the query's residues are left out.
    pub(super) fn is_informative(&self, query: Residue) -> bool {
        self.has_data && (query != Residue::X || self.without_query)
    }

    /// The weight of each amino acid itself. Gaps and ambiguous letters leave the sum below 1.
    pub(super) fn amino_weights(&self) -> Frequencies {
        std::array::from_fn(|amino| self.weights[Residue::from_amino(amino).index()])
    }

    /// psiblast's f: the amino acids, with the gap's weight spread as the background.
    pub(super) fn observed(&self) -> Frequencies {
        self.spreading(self.weights[Residue::GAP.index()])
    }

    /// Frequencies that sum to 1: all that is not an amino acid is spread as the background.
    pub(super) fn frequencies(&self) -> Frequencies {
        let others = Residue::all().filter(|residue| residue.amino().is_none());
        self.spreading(others.map(|residue| self.weights[residue.index()]).sum())
    }

    /// The amino acids' weighted counts, n f.
    pub(super) fn counts(&self) -> Frequencies {
        self.amino_weights()
            .map(|weight| weight * self.observations)
    }

    fn spreading(&self, weight: f64) -> Frequencies {
        let own = self.amino_weights();
        std::array::from_fn(|amino| own[amino] + weight * BACKGROUND[amino])
    }

    /// The data-dependent pseudocount frequencies g(a) = p(a) Σ f(c) R(a, c).
    ///
    /// As in psiblast, p is the background that scores are taken against and not the matrix's
    /// own, so that a lone residue scores as in the matrix. The sum is then only close to 1.
    pub(super) fn substituted(&self, matrix: &Matrix) -> Frequencies {
        let observed = self.observed();
        let mut odds = [0.0; AMINO_ACIDS];
        for seen in Residue::all().filter(|&seen| seen != Residue::GAP) {
            let own = self.weights[seen.index()];
            let weight = seen.amino().map_or(own, |amino| observed[amino]);
            if weight > 0.0 {
                let row = psiblast_odds(matrix, seen);
                for (sum, residue) in odds.iter_mut().zip(Residue::amino_acids()) {
                    *sum += weight * row[residue.index()];
                }
            }
        }
        std::array::from_fn(|amino| BACKGROUND[amino] * odds[amino])
    }

    /// The record of this column, given the number of pseudocounts that it got.
    pub(super) fn evidence(&self, pseudocounts: Option<f64>) -> Evidence {
        let gapless = 1.0 - self.weights[Residue::GAP.index()];
        let added = pseudocounts.filter(|&added| added > 0.0);
        Evidence {
            observed: if self.has_data {
                self.observed()
            } else {
                Frequencies::default()
            },
            depth: self.depth,
            observations: self.observations,
            gap_opening: self.gap_opening,
            relative_weight: added.map_or(0.0, |added| gapless / added * (self.symbols - 1.0)),
            exported: None,
            gap_share: Some(self.weights[Residue::GAP.index()]).filter(|_| self.depth > 0),
        }
    }
}
