//! Tables of the query's positions, as CSV.

use std::io::{self, Write};

use crate::alphabet::Residue;
use crate::matrix::Matrix;
use crate::profile::{FrequencyProfile, Mutations};

/// A figure that the profile does not record leaves its cell empty.
pub(super) fn write_columns(
    profile: &FrequencyProfile,
    matrix: &Matrix,
    out: &mut dyn Write,
) -> io::Result<()> {
    let cell = |figure: Option<f64>, decimals: usize| {
        figure.map_or(String::new(), |it| format!("{it:.decimals$}"))
    };
    writeln!(
        out,
        "position,residue,depth,observations,information,gap_share,consensus"
    )?;
    let letters = profile.query.range().zip(&profile.query.residues);
    for ((position, letter), column) in letters.zip(profile.conservation(matrix)) {
        writeln!(
            out,
            "{},{},{},{},{:.3},{},{}",
            position + 1,
            letter.letter(),
            cell(column.depth.map(f64::from), 0),
            cell(column.observations, 2),
            column.information,
            cell(column.gap_share, 3),
            column.consensus
        )?;
    }
    Ok(())
}

/// Nineteen substitutions for each standard amino acid of the query.
pub(super) fn write_mutations(mutations: &Mutations, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "mutant,score")?;
    let letters = mutations.query.range().zip(&mutations.query.residues);
    for ((position, &old), scores) in letters.zip(mutations.scores()) {
        for (new, score) in Residue::amino_acids().zip(scores) {
            if new != old && !score.is_nan() {
                writeln!(
                    out,
                    "{}{}{},{score:.3}",
                    old.letter(),
                    position + 1,
                    new.letter()
                )?;
            }
        }
    }
    Ok(())
}
