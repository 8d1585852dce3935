//! A profile in HMMER's text format 3/f, for `--chkhmm`.

use std::f64::consts::LN_2;
use std::io::{self, Write};

use super::scale::FITTED;
use crate::alphabet::{BACKGROUND, Frequencies, Residue};
use crate::formats::alignment::split_title;
use crate::formats::pssm::hmm::LETTERS;
use crate::matrix::Matrix;
use crate::profile::{Evidence, FrequencyProfile, relative_entropy};

/// jackhmmer's probabilities of opening a gap of one kind, and of extending it.
const OPEN: f64 = 0.02;
const EXTEND: f64 = 0.4;

/// How many observations [`OPEN`] is worth beside a column's own gaps.
const PRIOR: f64 = 5.0;

/// Writes the profile that this round searched with, under the name that jackhmmer would give it.
pub(super) fn write(
    profile: &FrequencyProfile,
    round: usize,
    matrix: &Matrix,
    out: &mut dyn Write,
) -> io::Result<()> {
    let positions = profile.columns.iter().zip(&profile.query.residues);
    let emissions = Vec::from_iter(positions.map(|(it, &letter)| it.frequencies(letter, matrix)));
    write_head(profile, round, &emissions, out)?;

    let inserted = format!("{:8}{}", "", by_letter(&BACKGROUND));
    let transitions = |insert: f64, delete: f64, extend_deletion: f64| {
        let of_match = [1.0 - insert - delete, insert, delete];
        let of_gaps = [1.0 - EXTEND, EXTEND, 1.0 - extend_deletion, extend_deletion];
        format!("{:8}{}", "", costs(of_match.into_iter().chain(of_gaps)))
    };
    // Nothing is deleted before the first position or after the last.
    writeln!(out, "{inserted}\n{}", transitions(OPEN, OPEN, 0.0))?;
    for (at, (column, emitted)) in profile.columns.iter().zip(&emissions).enumerate() {
        let letter = profile.query.residues[at];
        let consensus = letter
            .amino()
            .map_or('x', |_| letter.letter().to_ascii_lowercase());
        writeln!(
            out,
            "{:7} {}      - {consensus} - - -",
            at + 1,
            by_letter(emitted)
        )?;
        let open = opening(&column.evidence);
        let row = match at + 1 == emissions.len() {
            true => transitions(open, 0.0, 0.0),
            false => transitions(open, open, EXTEND),
        };
        writeln!(out, "{inserted}\n{row}")?;
    }
    writeln!(out, "//")
}

fn write_head(
    profile: &FrequencyProfile,
    round: usize,
    emissions: &[Frequencies],
    out: &mut dyn Write,
) -> io::Result<()> {
    let ((id, description), length) = (split_title(&profile.query.title), emissions.len());
    let id = if id.is_empty() { "query" } else { &id };
    writeln!(out, "HMMER3/f [psifer {}]", env!("CARGO_PKG_VERSION"))?;
    match round {
        1 => writeln!(out, "NAME  {id}")?,
        _ => writeln!(out, "NAME  {id}-i{}", round - 1)?,
    }
    if !description.is_empty() {
        writeln!(out, "DESC  {description}")?;
    }
    writeln!(
        out,
        "LENG  {length}\nALPH  amino\nRF    no\nMM    no\nCONS  yes\nCS    no\nMAP   no"
    )?;
    let evidence = || profile.columns.iter().map(|column| &column.evidence);
    let rows = evidence().map(|it| it.depth).fold(1, u32::max);
    let observations = evidence().map(|it| it.observations.max(1.0)).sum::<f64>() / length as f64;
    writeln!(out, "NSEQ  {rows}\nEFFN  {observations:.6}")?;

    // The slope of the chance scores is ln 2 with a correction for the edges (Eddy 2008).
    let information: f64 = emissions
        .iter()
        .map(|it| relative_entropy(it, &BACKGROUND).0)
        .sum();
    let lambda = LN_2 + 1.44 / information.max(1.0);
    for (name, line) in [
        ("MSV", FITTED.msv),
        ("VITERBI", FITTED.viterbi),
        ("FORWARD", FITTED.forward),
    ] {
        let location = line.at((length as f64).log2());
        writeln!(out, "STATS LOCAL {name:8} {location:8.4} {lambda:8.5}")?;
    }
    let letters = String::from_iter(LETTERS.iter().map(|&it| format!("{:>9}", char::from(it))));
    writeln!(out, "HMM  {letters}")?;
    writeln!(
        out,
        "{:12}m->m     m->i     m->d     i->m     i->i     d->m     d->d",
        ""
    )?;
    let mean =
        std::array::from_fn(|a| emissions.iter().map(|it| it[a]).sum::<f64>() / length as f64);
    writeln!(out, "  COMPO {}", by_letter(&mean))
}

/// The probability of an insertion after a column, which is also that of a deletion.
fn opening(evidence: &Evidence) -> f64 {
    let seen = (evidence.observations - 1.0).max(0.0);
    (PRIOR * OPEN + seen * evidence.gap_opening / 2.0) / (PRIOR + seen)
}

fn by_letter(frequencies: &Frequencies) -> String {
    let aminos = LETTERS.iter().filter_map(|&it| Residue::of(it).amino());
    costs(aminos.map(|amino| frequencies[amino]))
}

fn costs(probabilities: impl Iterator<Item = f64>) -> String {
    let cost = |probability: f64| match probability > 0.0 {
        true => format!(" {:8.5}", probability.ln().abs()),
        false => format!(" {:>8}", "*"),
    };
    probabilities.map(cost).collect()
}
