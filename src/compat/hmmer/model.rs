//! A profile in HMMER's text format 3/f, for `--chkhmm`.

use std::array;
use std::io::{self, Write};

use super::calibration::{EXTEND, NULL, Node, Statistics};
use crate::alphabet::Residue;
use crate::formats::alignment::split_title;
use crate::formats::pssm::hmm::LETTERS;
use crate::matrix::Matrix;
use crate::profile::{Column, FrequencyProfile};

/// jackhmmer's probability of opening a gap of one kind.
const OPEN: f64 = 0.02;

/// How many observations [`OPEN`] is worth beside a column's own gaps.
const PRIOR: f64 = 5.0;

const TRANSITIONS: &str = "            m->m     m->i     m->d     i->m     i->i     d->m     d->d";

/// Writes the profile that this round searched with, under the name that jackhmmer would give it.
pub(super) fn write(
    profile: &FrequencyProfile,
    round: usize,
    matrix: &Matrix,
    out: &mut dyn Write,
) -> io::Result<()> {
    let letters = &profile.query.residues;
    let positions = profile.columns.iter().zip(letters);
    let nodes = Vec::from_iter(positions.map(|(column, &letter)| node(column, letter, matrix)));
    write_facts(profile, round, out)?;
    write_statistics(&Statistics::of(&nodes), out)?;

    let headings = String::from_iter(LETTERS.map(|it| format!("{:>9}", char::from(it))));
    let mean = |a: usize| nodes.iter().map(|it| it.emissions[a]).sum::<f64>() / nodes.len() as f64;
    writeln!(out, "HMM  {headings}\n{TRANSITIONS}")?;
    writeln!(out, "  COMPO {}", costs((0..LETTERS.len()).map(mean)))?;
    // Nothing is deleted before the first position or after the last.
    write_gaps(OPEN, OPEN, 0.0, out)?;
    for ((node, letter), number) in nodes.iter().zip(letters).zip(1..) {
        let consensus = letter.amino().map_or('X', |_| letter.letter());
        let (emitted, consensus) = (costs(node.emissions), consensus.to_ascii_lowercase());
        writeln!(out, "{number:7} {emitted}      - {consensus} - - -")?;
        match number == nodes.len() {
            true => write_gaps(node.open, 0.0, 0.0, out)?,
            false => write_gaps(node.open, node.open, EXTEND, out)?,
        }
    }
    writeln!(out, "//")
}

fn node(column: &Column, letter: Residue, matrix: &Matrix) -> Node {
    let (frequencies, evidence) = (column.frequencies(letter, matrix), &column.evidence);
    let amino = |place: usize| Residue::of(LETTERS[place]).amino().expect("an amino acid");
    let seen = (evidence.observations - 1.0).max(0.0);
    Node {
        emissions: array::from_fn(|place| frequencies[amino(place)]),
        open: (PRIOR * OPEN + seen * evidence.gap_opening / 2.0) / (PRIOR + seen),
    }
}

fn write_facts(profile: &FrequencyProfile, round: usize, out: &mut dyn Write) -> io::Result<()> {
    let ((id, description), length) = (split_title(&profile.query.title), profile.columns.len());
    let id = if id.is_empty() { "query" } else { &id };
    writeln!(out, "HMMER3/f [psifer {}]", env!("CARGO_PKG_VERSION"))?;
    match round {
        1 => writeln!(out, "NAME  {id}")?,
        _ => writeln!(out, "NAME  {id}-i{}", round - 1)?,
    }
    if !description.is_empty() {
        writeln!(out, "DESC  {description}")?;
    }
    writeln!(out, "LENG  {length}\nALPH  amino")?;
    writeln!(out, "RF    no\nMM    no\nCONS  yes\nCS    no\nMAP   no")?;
    let evidence = || profile.columns.iter().map(|column| &column.evidence);
    let rows = evidence().map(|it| it.depth).fold(1, u32::max);
    let observations = evidence().map(|it| it.observations.max(1.0)).sum::<f64>() / length as f64;
    writeln!(out, "NSEQ  {rows}\nEFFN  {observations:.6}")
}

fn write_statistics(statistics: &Statistics, out: &mut dyn Write) -> io::Result<()> {
    let lambda = statistics.lambda;
    for (name, location) in [
        ("MSV", statistics.msv),
        ("VITERBI", statistics.viterbi),
        ("FORWARD", statistics.forward),
    ] {
        writeln!(out, "STATS LOCAL {name:8} {location:8.4} {lambda:8.5}")?;
    }
    Ok(())
}

/// The lines of a node's insert state and of its transitions.
fn write_gaps(insert: f64, delete: f64, go_on: f64, out: &mut dyn Write) -> io::Result<()> {
    let of_match = [1.0 - insert - delete, insert, delete];
    let of_gaps = [1.0 - EXTEND, EXTEND, 1.0 - go_on, go_on];
    writeln!(out, "        {}", costs(NULL))?;
    writeln!(out, "        {}{}", costs(of_match), costs(of_gaps))
}

fn costs(probabilities: impl IntoIterator<Item = f64>) -> String {
    let cost = |probability: f64| match probability > 0.0 {
        true => format!(" {:8.5}", probability.ln().abs()),
        false => format!(" {:>8}", "*"),
    };
    probabilities.into_iter().map(cost).collect()
}
