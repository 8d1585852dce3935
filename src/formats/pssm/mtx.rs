//! makemat's .mtx, which PSIPRED and its relatives read: scores at 100 times the matrix's scale.

use std::io::{self, Write};

use super::{Scored, amino_scores};
use crate::alphabet::{BACKGROUND, Frequencies, Residue, spell};
use crate::formats::numbers::scientific;
use crate::matrix::{FORBIDDEN, Karlin};

const SCALE: i32 = 100;

pub(crate) fn write(scored: &Scored, out: &mut dyn Write) -> io::Result<()> {
    let query = &scored.profile.query.residues;
    writeln!(out, "{}\n{}", query.len(), spell(query))?;
    let scoring = scored.scoring;
    for Karlin { lambda, k, h } in [scoring.karlin, scored.gapped(), scoring.matrix.ungapped] {
        for value in [lambda / f64::from(SCALE), k, k.ln(), h] {
            writeln!(out, "{}", scientific(value, 6))?;
        }
    }
    let per_nat = f64::from(SCALE) * score_per_nat(scored);
    for (_, column, scores) in scored.positions() {
        let log_odds = column.target.map(log_odds);
        for residue in Residue::all() {
            let score = match (log_odds.zip(residue.amino()), scores[residue.index()]) {
                (Some((log_odds, amino)), _) => (per_nat * log_odds[amino]).round() as i32,
                (None, score) => SCALE * score,
            };
            write!(out, "{}  ", score.max(FORBIDDEN))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn log_odds(target: Frequencies) -> Frequencies {
    std::array::from_fn(|amino| (target[amino] / BACKGROUND[amino]).ln())
}

/// The least-squares slope of the integer scores on the log-odds that they round. Each counts by
/// its square, as in PSIPRED's chkparse, since rounding distorts the small ones most.
fn score_per_nat(scored: &Scored) -> f64 {
    let (product, square) = (scored.positions())
        .filter_map(|(_, column, scores)| Some(amino_scores(scores).zip(log_odds(column.target?))))
        .flatten()
        .filter(|(_, nats)| nats.is_finite())
        .fold((0.0, 0.0), |(product, square), (score, nats)| {
            let score = f64::from(score);
            (
                product + score.powi(3) * nats,
                square + (score * nats).powi(2),
            )
        });
    if square > 0.0 {
        product / square
    } else {
        scored.scoring.matrix.ungapped.lambda.recip()
    }
}
