//! How a residue of a real protein depends on the few before it.
//!
//! Helices and strands bury their residues in a rhythm, so unrelated proteins resemble each other
//! more than shuffled ones do. A null model that expects the rhythm gives a match less credit for it.

use super::calibration::decoys;
use crate::alphabet::{CODES, Residue};

/// How many earlier residues count: a turn of a helix.
const REACH: usize = 4;

/// Factors on the odds of a residue, by the distance to an earlier one, that one, and itself.
pub(crate) struct Neighbours([[[f32; CODES]; CODES]; REACH]);

impl Neighbours {
    /// Factors that remove this fraction of the log odds that a residue's neighbours predict for it.
    ///
    /// The factors have a mean of 1 in random sequence, or chance would add up along an alignment.
    pub(crate) fn discounting(share: f64) -> Self {
        let mut factors = [[[1.0; CODES]; CODES]; REACH];
        let rows = include_str!("neighbours.tsv")
            .lines()
            .filter(|line| !line.starts_with('#'));
        let places = (0..REACH).flat_map(|gap| Residue::amino_acids().map(move |it| (gap, it)));
        for ((gap, earlier), row) in places.zip(rows) {
            for (residue, odds) in Residue::amino_acids().zip(row.split('\t').skip(2)) {
                let odds: f64 = odds.parse().expect("a number");
                factors[gap][earlier.index()][residue.index()] = odds.powf(-share) as f32;
            }
        }
        let mut neighbours = Self(factors);
        let decoys = decoys();
        let total: f64 = decoys
            .iter()
            .flat_map(|it| neighbours.factors(it))
            .map(f64::from)
            .sum();
        let mean = (total / decoys.concat().len() as f64) as f32;
        neighbours.0[0]
            .as_flattened_mut()
            .iter_mut()
            .for_each(|factor| *factor /= mean);
        neighbours
    }

    /// The factor for each residue of a sequence.
    pub(crate) fn factors(&self, sequence: &[Residue]) -> impl Iterator<Item = f32> {
        let mut earlier = [Residue::X; REACH];
        sequence.iter().map(move |&residue| {
            let [a, b, c, d] =
                std::array::from_fn(|gap| self.0[gap][earlier[gap].index()][residue.index()]);
            earlier = [residue, earlier[0], earlier[1], earlier[2]];
            (a * b) * (c * d)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;

    fn factors(share: f64, letters: &str) -> Vec<f32> {
        Neighbours::discounting(share)
            .factors(&encode(letters))
            .collect()
    }

    #[test]
    fn known_motifs_count_for_less() {
        // A zinc ligand pair, and a salt bridge across one turn of a helix.
        assert!(factors(1.0, "CXXC")[3] < 0.7);
        assert!(factors(1.0, "EXXXK")[4] < 0.9);
    }

    #[test]
    fn residues_without_known_neighbours_all_count_the_same() {
        assert_eq!(factors(1.0, "CXXXXC"), [factors(1.0, "A")[0]; 6]);
        assert_eq!(factors(0.0, "CPACGK"), [1.0; 6]);
    }
}
