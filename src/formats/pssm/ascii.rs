//! NCBI's ASCII PSSM. Scripts cut it by line and column, so its layout admits no additions.

use std::io::{self, Write};

use super::{Scored, amino_scores, implied_frequencies, imported, read_letters};
use crate::alphabet::{AMINO_ACIDS, AMINO_LETTERS, BACKGROUND};
use crate::error::Result;
use crate::files::Text;
use crate::matrix::{FORBIDDEN, Karlin, Matrix, ScoreDistribution};
use crate::method::RoundStatistics;
use crate::profile::{Column, Evidence, FrequencyProfile};
use crate::sequence::MAX_QUERY_LENGTH;

const HEADING: &str = "Last position-specific scoring matrix computed";
const HEADING_OF_EVIDENCE: &str = ", weighted observed percentages rounded down, \
    information per position, and relative weight of gapless real matches to pseudocounts";

/// Whose statistics close the file.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum Footer {
    /// The PSSM's own, in the four lines that parsers count on.
    Own,
    /// Those of the round whose hits made the PSSM, as psiblast has it.
    Search(RoundStatistics),
    /// The PSSM's own in two lines, as psiblast has it for a PSSM that it was given.
    Given,
}

/// How wide a score's cell is.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum Cells {
    /// Wide enough to keep every score apart.
    Spaced,
    /// Always three characters, as blastpgp has it.
    Narrow,
}

pub(crate) fn write(
    scored: &Scored,
    cells: Cells,
    footer: Footer,
    out: &mut dyn Write,
) -> io::Result<()> {
    let evidence = scored.has_evidence();
    let scores = scored
        .pssm
        .scores
        .iter()
        .flatten()
        .filter(|&&score| score != FORBIDDEN);
    let largest = scores.map(|score| score.abs()).max().unwrap_or(0);
    let width = match cells {
        Cells::Spaced => 2 + largest.to_string().len(),
        Cells::Narrow => 3,
    };

    writeln!(
        out,
        "\n{HEADING}{}",
        if evidence { HEADING_OF_EVIDENCE } else { "" }
    )?;
    write!(out, "{:9}", "")?;
    for width in [width].into_iter().chain(evidence.then_some(4)) {
        for &letter in AMINO_LETTERS {
            write!(out, "{:>width$}", char::from(letter))?;
        }
    }
    for ((residue, column, scores), position) in scored.positions().zip(1..) {
        write!(out, "\n{position:5} {}  ", residue.letter())?;
        amino_scores(scores).try_for_each(|score| write!(out, "{score:width$}"))?;
        write!(out, " ")?;
        if evidence {
            write_evidence(column, out)?;
        }
    }
    write_footer(scored, footer, out)
}

fn write_evidence(column: &Column, out: &mut dyn Write) -> io::Result<()> {
    for frequency in column.evidence.observed {
        write!(out, "{:4}", (100.0 * frequency).round())?;
    }
    let weight = column.evidence.relative_weight;
    let is_alone = column.target.is_none() || column.evidence.depth == 1;
    let padding = if is_alone { "    " } else { "" };
    write!(out, "  {:.2} {padding}{weight:.2}", column.information().0)
}

fn write_footer(scored: &Scored, footer: Footer, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\n\n{:22}K{:9}Lambda", "", "")?;
    let mut line =
        |name: &str, Karlin { k, lambda, .. }| writeln!(out, "{name:21}{k:.4}     {lambda:.4}");
    let (ungapped, gapped) = match footer {
        Footer::Search(round) => (round.ungapped, round.gapped),
        Footer::Own | Footer::Given => (scored.pssm.ungapped, scored.gapped()),
    };
    if !matches!(footer, Footer::Given) {
        let matrix = &scored.scoring.matrix;
        let rows =
            (scored.profile.query.residues.iter()).map(|letter| &matrix.scores[letter.index()]);
        let standard = ScoreDistribution::of(rows, &BACKGROUND).karlin();
        line("Standard Ungapped", standard.unwrap_or(matrix.ungapped))?;
        line("Standard Gapped", gapped)?;
    }
    line("PSI Ungapped", ungapped)?;
    line("PSI Gapped", gapped)
}

fn is_letter_row(line: &str) -> bool {
    let letters = line.split_whitespace().take(AMINO_ACIDS);
    letters.map(str::as_bytes).eq(AMINO_LETTERS.chunks(1))
}

/// Whether a file's first line of text is that of an ASCII PSSM, with or without its heading.
pub(crate) fn starts(line: &str) -> bool {
    line.trim_start().starts_with(HEADING) || is_letter_row(line)
}

/// Reads a PSSM whose scores are at the scale of `matrix`. The file holds no title.
pub(crate) fn read(mut text: Text, title: String, matrix: &Matrix) -> Result<FrequencyProfile> {
    let (mut residues, mut columns) = (Vec::new(), Vec::new());
    let mut has_letters = false;
    while let Some(line) = text.next_line()? {
        let line = line.trim();
        has_letters |= is_letter_row(line);
        if line.split_whitespace().eq(["K", "Lambda"]) {
            break;
        }
        if line.is_empty() || line.starts_with('#') || columns.is_empty() && starts(line) {
            continue;
        }
        let row = match columns.len() {
            _ if !has_letters => Err("expected the row of amino acids, A R N D ... V".into()),
            MAX_QUERY_LENGTH.. => Err(format!("the PSSM has over {MAX_QUERY_LENGTH} positions")),
            count => read_row(line, count + 1, matrix),
        };
        let (letter, column) = row.map_err(|cause| text.error(cause))?;
        residues.extend(read_letters(&[letter]).map_err(|cause| text.error(cause))?);
        columns.push(column);
    }
    imported(title, residues, columns).map_err(|cause| text.file_error(cause))
}

fn read_row(line: &str, position: usize, matrix: &Matrix) -> Result<(u8, Column), String> {
    // blastpgp's cells are three wide, so a score of -10 touches its neighbour.
    let spaced = line.replace('-', " -");
    let mut fields = spaced.split_whitespace();
    if fields.next().and_then(|field| field.parse().ok()) != Some(position) {
        return Err(format!("expected the row of position {position}"));
    }
    let Some(&[letter]) = fields.next().map(str::as_bytes) else {
        return Err(format!("position {position} lacks its query letter"));
    };
    let number = |field: &str| {
        field
            .parse()
            .map_err(|_| format!("`{field:.20}` is not a number"))
    };
    let numbers = fields.map(number).collect::<Result<Vec<f64>, _>>()?;
    // Scores alone, or with percentages, information and (since BLAST 2.2) the relative weight.
    let (scores, percentages, weight) = match numbers.as_chunks::<AMINO_ACIDS>() {
        (&[scores], []) => (scores, [0.0; AMINO_ACIDS], 0.0),
        (&[scores, percentages], [] | [_]) => (scores, percentages, 0.0),
        (&[scores, percentages], &[_, weight]) => (scores, percentages, weight),
        _ => return Err(format!("a row has 20 or 42 numbers, not {}", numbers.len())),
    };
    let evidence = Evidence {
        observed: percentages.map(|percentage| percentage / 100.0),
        // blastpgp prints `inf` where it used no pseudocounts.
        relative_weight: if weight.is_finite() { weight } else { 0.0 },
        ..Evidence::default()
    };
    let target = Some(implied_frequencies(scores, matrix.ungapped.lambda));
    Ok((letter, Column { target, evidence }))
}
