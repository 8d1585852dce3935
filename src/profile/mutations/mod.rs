//! How well a protein bears each substitution, by what its relatives have at that position.
//!
//! A search's profile is flattened to reach remote relatives, and these scores ask about the query
//! itself. So they count the rows anew, the closest most, under a Dirichlet mixture alone.

mod variant;

use std::sync::LazyLock;

use rayon::prelude::*;
use serde::Deserialize;

use super::mixture::Mixture;
use super::pseudocounts::Prior;
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, Frequencies, Residue};
use crate::error::{Error, Result};
use crate::fitted::fitted;
use crate::msa::{Msa, Row};
use crate::sequence::Sequence;
use variant::Substitution;

/// `benches/mutations.py --fit` rewrites these.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fitted {
    /// How many observations the query alone is worth.
    observations: f64,
    /// A row's weight goes with its identity to the query, to this power.
    closeness: f64,
}

static FITTED: LazyLock<Fitted> =
    LazyLock::new(|| fitted(include_str!("fitted.json"), "PSIFER_FITTED_MUTATIONS"));

/// A score for each substitution in a query, from [`crate::Msa::mutations`].
///
/// A score is the log of the new residue's odds over the old one's, in bits, so higher is better
/// borne and the query's own residue has 0. Each position is scored alone.
///
/// ```
/// use psifer::{Master, Msa};
///
/// let mutations = Msa::parse(">query\nMKVW\n>other\nMRVW\n", Master::First)?.mutations();
/// assert!(mutations.score("K2R")? > mutations.score("W4D")?);
/// # Ok::<(), psifer::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mutations {
    pub(crate) query: Sequence,
    scores: Vec<[f64; AMINO_ACIDS]>,
}

impl Mutations {
    pub(crate) fn of(msa: &Msa) -> Self {
        let mixture = Mixture::bundled();
        let prior = Prior::new(&mixture);
        let position = |(counts, letter): (Frequencies, &Residue)| {
            let target = prior.posterior(counts).target;
            let log_odds = |amino: usize| (target[amino] / BACKGROUND[amino]).log2();
            let own = letter.amino().map_or(f64::NAN, log_odds);
            std::array::from_fn(|amino| log_odds(amino) - own)
        };
        let positions = counts(msa).into_par_iter().zip(&msa.query.residues);
        Self {
            query: msa.query.clone(),
            scores: positions.with_min_len(8).map(position).collect(),
        }
    }

    /// For each position, the score of each letter of [`crate::Profile::ALPHABET`]. They are NaN
    /// where the query has no standard amino acid.
    pub fn scores(&self) -> &[[f64; 20]] {
        &self.scores
    }

    /// The score of a variant such as `A23G`, or the sum for one such as `A23G:K45R`. Positions
    /// count from 1, in the whole protein. It is an error if the query has another residue there.
    pub fn score(&self, variant: &str) -> Result<f64> {
        let fault = |cause| Error::input(format!("variant {variant:.80?}: {cause}"));
        let substitutions = Substitution::of_variant(variant, &self.query).map_err(fault)?;
        let scores = substitutions
            .iter()
            .map(|it| self.scores[it.column][it.amino]);
        Ok(scores.sum())
    }
}

/// Each column's weighted count of each amino acid.
fn counts(msa: &Msa) -> Vec<Frequencies> {
    let tally = |weights: &[f64]| {
        let mut counts = vec![[0.0; AMINO_ACIDS]; msa.width()];
        for (row, weight) in msa.rows.iter().zip(weights) {
            aminos(row).for_each(|(column, amino)| counts[column][amino] += weight);
        }
        counts
    };
    let holders = tally(&vec![1.0; msa.rows.len()]);
    let weight = |row: &Row| {
        // The rows that hold a residue share one observation of it, so copies add nothing. Unlike
        // position-based weights, these grow in sum with the variety of the rows.
        let (mut length, mut own, mut identical) = (0.0_f64, 0.0, 0.0);
        for (column, amino) in aminos(row) {
            length += 1.0;
            own += 1.0 / holders[column][amino];
            identical += f64::from(msa.query.residues[column].amino() == Some(amino));
        }
        let [own, identity] = [own, identical].map(|sum| sum / length.max(1.0));
        FITTED.observations * own * identity.powf(FITTED.closeness)
    };
    let weights: Vec<f64> = msa.rows.par_iter().with_min_len(64).map(weight).collect();
    tally(&weights)
}

/// The columns in which a row has a standard amino acid, and which.
fn aminos(row: &Row) -> impl Iterator<Item = (usize, usize)> {
    let cells = row.cells.iter().enumerate();
    cells.filter_map(|(column, cell)| Some((column, cell.amino()?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(rows: &[&str], column: usize, letter: u8) -> f64 {
        counts(&Msa::of_rows(rows))[column][Residue::of(letter).amino().unwrap()]
    }

    #[test]
    fn a_row_counts_by_its_novelty_and_its_closeness() {
        // The second row shares three residues and has one to itself: (3/2 + 1) / 4.
        let expected = FITTED.observations * 0.625 * 0.75_f64.powf(FITTED.closeness);
        assert!((count(&["MKVW", "MRVW"], 1, b'R') - expected).abs() < 1e-12);
    }

    #[test]
    fn copies_of_the_query_add_nothing() {
        assert!((count(&["MKVW"; 50], 1, b'K') - FITTED.observations).abs() < 1e-12);
    }

    #[test]
    fn a_variant_adds_up_its_substitutions() {
        let mutations = Mutations::of(&Msa::of_rows(&["MKXW", "MRVW"]));
        let score = |variant| mutations.score(variant).unwrap();
        assert_eq!(score("K2R:W4D"), score("K2R") + score("W4D"));
        assert_eq!(score("K2K"), 0.0);
        assert!(mutations.scores()[2].iter().all(|it| it.is_nan()));
    }
}
