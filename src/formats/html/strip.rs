//! The profile position by position: the logo above a heat map of the PSSM.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

use serde::Serialize;

use super::glyphs::{self, CLASSES};
use super::logo::{self, COLUMN, LABELS, Logo, MARGIN};
use crate::alphabet::Residue;
use crate::formats::pssm::Scored;
use crate::matrix::ScoreRow;

/// Positions in each drawing. The browser skips the drawings that are out of sight.
const PANEL: usize = 50;
/// Pixels for each amino acid of the heat map.
const ROW: usize = 10;
const HEIGHT: usize = logo::HEIGHT + 20 * ROW + 2;

/// Each shade with the lowest score that gets it. Higher is always darker, so no hue is needed.
const SHADES: [(i32, &str); 7] = [
    (-2, "#f3f1ea"),
    (0, "#d9e4e8"),
    (1, "#aecbdd"),
    (2, "#7aabcf"),
    (3, "#4485ba"),
    (5, "#1f5c96"),
    (7, "#0b2c55"),
];

/// The heat map's rows, from the top.
fn rows() -> impl Iterator<Item = Residue> {
    (CLASSES.iter().flat_map(|(letters, _)| letters.bytes())).map(Residue::of)
}

/// What the script needs to tell the figures of the cell under the pointer.
#[derive(Serialize)]
pub(super) struct Readout {
    column: usize,
    row: usize,
    /// Where the heat map starts.
    top: usize,
    letters: String,
    positions: Vec<Position>,
}

#[derive(Serialize)]
struct Position {
    bits: String,
    depth: u32,
    scores: Vec<i32>,
}

pub(super) fn write(scored: &Scored, out: &mut dyn Write) -> io::Result<Readout> {
    let logo = Logo::new(scored);
    write!(
        out,
        r#"<section id="profile"><div class="heading"><h2>Profile</h2>
<output id="readout">Scroll along it, and point at a position for its figures</output>
<span class="legend">Score at least"#
    )?;
    for (score, shade) in SHADES {
        write!(
            out,
            r#"<span><i style="background:{shade}"></i>{score}</span>"#
        )?;
    }
    write!(
        out,
        r#"</span></div><div class="strip"><svg width="{MARGIN}" height="{HEIGHT}" {LABELS} aria-hidden="true">"#
    )?;
    glyphs::define(out)?;
    logo.draw_axis(out)?;
    for (residue, y) in rows().zip((logo::HEIGHT + ROW - 1..).step_by(ROW)) {
        let letter = residue.letter();
        write!(
            out,
            r#"<text x="33" y="{y}" font-size="10">{letter}</text>"#
        )?;
    }
    writeln!(
        out,
        r#"</svg><div id="panels" tabindex="0" role="img" aria-label="Sequence logo and PSSM heat map">"#
    )?;
    for positions in logo.runs(PANEL) {
        let width = positions.len() * COLUMN;
        writeln!(
            out,
            r#"<div style="width:{width}px;height:{HEIGHT}px"><svg width="{width}" height="{HEIGHT}" {LABELS}>"#
        )?;
        logo.draw(positions.clone(), out)?;
        draw_heat_map(&scored.pssm.scores, positions, out)?;
        writeln!(out, "</svg></div>")?;
    }
    writeln!(out, "</div></div></section>")?;

    let positions = (logo.stacks.iter().zip(&scored.profile.columns)).zip(&scored.pssm.scores);
    let positions = positions.map(|((stack, column), scores)| Position {
        bits: format!("{:.2}", stack.information.0),
        depth: column.evidence.depth,
        scores: rows().map(|residue| scores[residue.index()]).collect(),
    });
    Ok(Readout {
        column: COLUMN,
        row: ROW,
        top: logo::HEIGHT,
        letters: rows().map(Residue::letter).collect(),
        positions: positions.collect(),
    })
}

/// One path for each shade, with a stroke for each cell.
fn draw_heat_map(
    scores: &[ScoreRow],
    positions: Range<usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut paths = SHADES.map(|_| String::new());
    for (x, scores) in scores[positions].iter().enumerate() {
        for (y, residue) in rows().enumerate() {
            let is_reached = |shade: &(i32, &str)| scores[residue.index()] >= shade.0;
            if let Some(shade) = SHADES.iter().rposition(is_reached) {
                let _ = write!(paths[shade], "M{x} {y}h.93");
            }
        }
    }
    let top = (logo::HEIGHT + ROW / 2) as f64 - 0.5;
    write!(
        out,
        r#"<g transform="matrix({COLUMN} 0 0 {ROW} 0 {top})" stroke-width=".9">"#
    )?;
    for (path, (_, shade)) in paths.iter().zip(SHADES) {
        write!(out, r#"<path stroke="{shade}" d="{path}"/>"#)?;
    }
    writeln!(out, "</g>")
}
