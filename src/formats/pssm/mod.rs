//! Profiles in other programs' formats.

pub(crate) mod ascii;
pub(crate) mod asn;
pub(crate) mod chk;
pub(crate) mod hmm;
pub(crate) mod mtx;
pub(crate) mod npy;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::frequencies::{TOTAL, are_fractions, is_distribution};
use crate::alphabet::{BACKGROUND, Frequencies, Residue};
use crate::files::Text;
use crate::matrix::{Karlin, ScoreRow};
use crate::profile::{Column, FrequencyProfile, Origin, Pssm};
use crate::sequence::Sequence;
use crate::stats::Scoring;

/// A profile with the integer scores and the statistics that its files state.
pub(crate) struct Scored<'a> {
    pub profile: &'a FrequencyProfile,
    pub scoring: &'a Scoring,
    pub pssm: Pssm,
}

impl<'a> Scored<'a> {
    pub(crate) fn new(profile: &'a FrequencyProfile, scoring: &'a Scoring) -> Self {
        let pssm = Pssm::new(profile, &scoring.matrix);
        Self {
            profile,
            scoring,
            pssm,
        }
    }

    /// The PSSM's statistics with gaps.
    pub(crate) fn gapped(&self) -> Karlin {
        self.scoring.of_pssm(self.pssm.ungapped)
    }

    /// Whether the profile knows what its alignment showed. Some imported ones do not.
    fn has_evidence(&self) -> bool {
        let observed = |column: &Column| column.evidence.observed.iter().any(|&f| f > 0.0);
        self.profile.origin != Origin::Imported || self.profile.columns.iter().any(observed)
    }

    /// Each position's query letter, column and scores.
    fn positions(&self) -> impl Iterator<Item = (Residue, &Column, &ScoreRow)> {
        let FrequencyProfile { query, columns, .. } = self.profile;
        (query.residues.iter().zip(columns).zip(&self.pssm.scores))
            .map(|((&residue, column), scores)| (residue, column, scores))
    }
}

/// A row's scores for the twenty amino acids.
fn amino_scores(scores: &ScoreRow) -> impl Iterator<Item = i32> {
    Residue::amino_acids().map(|residue| scores[residue.index()])
}

/// The frequencies that log-odds scores of this scale imply: Q = p exp(lambda S).
fn implied_frequencies(scores: Frequencies, lambda: f64) -> Frequencies {
    std::array::from_fn(|amino| BACKGROUND[amino] * (lambda * scores[amino]).exp())
}

/// The profile that a file's columns make, or why they make none.
///
/// NCBI's files mark a position without data by a target of zeros.
fn imported(
    title: String,
    residues: Vec<Residue>,
    mut columns: Vec<Column>,
) -> Result<FrequencyProfile, String> {
    if residues.is_empty() {
        return Err("the profile has no positions".into());
    }
    for ((column, &residue), position) in columns.iter_mut().zip(&residues).zip(1..) {
        if residue == Residue::GAP {
            return Err(format!("position {position} of the query is a gap"));
        }
        // The row of a stop scores below zero throughout, and so implies no distribution.
        let is_blank = |target: &mut Frequencies| target.iter().all(|&q| q == 0.0);
        column.target.take_if(|target| {
            is_blank(target) || residue == Residue::STOP && target.iter().sum::<f64>() < TOTAL.start
        });
        if !(column.target.as_ref().is_none_or(is_distribution)
            && are_fractions(&column.evidence.observed))
        {
            return Err(format!(
                "position {position} has frequencies out of range, or scores at another matrix's scale"
            ));
        }
    }
    let query = Sequence::new(title, residues);
    Ok(FrequencyProfile::new(query, columns, Origin::Imported))
}

/// The title of a profile that has none: its file's name.
pub(super) fn title_of(text: &Text) -> String {
    let stem = Path::new(text.name()).file_stem().unwrap_or_default();
    stem.to_string_lossy().replace(char::is_whitespace, "_")
}

/// The residues that a file spells.
fn read_letters(letters: &[u8]) -> Result<Vec<Residue>, String> {
    let residue = |&letter: &u8| {
        Residue::from_letter(letter)
            .ok_or_else(|| format!("`{}` is no amino acid", letter.escape_ascii()))
    };
    letters.iter().map(residue).collect()
}
