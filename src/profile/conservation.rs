//! What a profile says of each position, in a few figures.

use super::{Column, Evidence, FrequencyProfile, Origin, relative_entropy};
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, Frequencies, Residue};
use crate::matrix::Matrix;

/// How conserved one position of a profile is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conservation {
    /// The rows that cover it, the query's among them, once near-copies are purged.
    pub depth: Option<u32>,
    /// How many independent observations those rows are worth.
    pub observations: Option<f64>,
    /// The relative entropy of its frequencies to the background, in bits: its height in the logo.
    pub information: f64,
    /// The weighted share of those rows that have a gap there, from 0 to 1.
    pub gap_share: Option<f64>,
    /// The amino acid that has the most weight there.
    pub consensus: char,
}

impl FrequencyProfile {
    /// For each position. What an imported profile does not record is `None`.
    pub(crate) fn conservation(&self, matrix: &Matrix) -> Vec<Conservation> {
        let columns = self.for_export().columns;
        let position = |(column, &letter): (&Column, &Residue)| {
            let (evidence, is_bare) = (&column.evidence, self.origin == Origin::Query);
            let consensus =
                (evidence.residues().or(column.target)).map(|it| commonest(&it, letter));
            let information = relative_entropy(&column.frequencies(letter, matrix), &BACKGROUND);
            let is_counted = self.origin == Origin::Alignment || evidence.depth > 0;
            let of_query = is_bare.then_some(1);
            Conservation {
                depth: is_counted.then_some(evidence.depth).or(of_query),
                observations: (is_counted || evidence.observations > 0.0)
                    .then_some(evidence.observations)
                    .or(of_query.map(f64::from)),
                information: information.0.max(0.0),
                gap_share: evidence.gap_share.or(is_bare.then_some(0.0)),
                consensus: consensus.unwrap_or(letter).letter(),
            }
        };
        let positions = columns.iter().zip(&self.query.residues);
        positions.map(position).collect()
    }
}

impl Evidence {
    /// The observed frequencies, if there are any, without the background that stands for the gaps.
    fn residues(&self) -> Option<Frequencies> {
        let gaps = self.gap_share.unwrap_or(0.0);
        let residues: Frequencies =
            std::array::from_fn(|a| self.observed[a] - gaps * BACKGROUND[a]);
        residues.iter().any(|&f| f > 1e-9).then_some(residues)
    }
}

/// The query's `letter` wins a tie.
fn commonest(frequencies: &Frequencies, letter: Residue) -> Residue {
    let aminos = (0..AMINO_ACIDS).chain(letter.amino());
    let best = aminos.max_by(|&a, &b| frequencies[a].total_cmp(&frequencies[b]));
    best.map_or(letter, Residue::from_amino)
}
