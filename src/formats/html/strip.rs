//! The profile position by position: the logo above heat maps of the PSSM and of the mutations.

use std::io::{self, Write};

use serde::Serialize;

use super::glyphs;
use super::heat_map::{self, HeatMap, ROW, rows};
use super::logo::{self, COLUMN, LABELS, Logo, MARGIN};
use crate::alphabet::Residue;
use crate::formats::pssm::Scored;
use crate::profile::Mutations;

/// Positions in each drawing. The browser skips the drawings that are out of sight.
const PANEL: usize = 50;

/// Where the two heat maps start.
const TOPS: [usize; 2] = [logo::HEIGHT, logo::HEIGHT + heat_map::HEIGHT + ROW];

const SCORES: &[(i32, &str)] = &[
    (-2, "#f3f1ea"),
    (0, "#d9e4e8"),
    (1, "#aecbdd"),
    (2, "#7aabcf"),
    (3, "#4485ba"),
    (5, "#1f5c96"),
    (7, "#0b2c55"),
];

/// By the bits that a substitution costs, so that the harmful ones stand out.
const COSTS: &[(i32, &str)] = &[
    (1, "#faf0e3"),
    (2, "#f5d9b8"),
    (3, "#eeb983"),
    (4, "#de8f51"),
    (5, "#c0642d"),
    (6, "#93401a"),
    (8, "#58220e"),
];

/// What the script needs to tell the figures of the cell under the pointer.
#[derive(Serialize)]
pub(super) struct Readout {
    column: usize,
    row: usize,
    tops: [usize; 2],
    letters: String,
    positions: Vec<Position>,
}

#[derive(Serialize)]
struct Position {
    bits: String,
    depth: u32,
    scores: Vec<i32>,
    /// In tenths of a bit, where there are any.
    mutations: Vec<i32>,
}

pub(super) fn write(
    scored: &Scored,
    mutations: Option<&Mutations>,
    out: &mut dyn Write,
) -> io::Result<Readout> {
    let logo = Logo::new(scored);
    let mutation = |position: usize, residue: Residue| {
        let score = mutations?.scores()[position][residue.amino()?];
        Some(score).filter(|it| !it.is_nan())
    };
    let pssm = HeatMap {
        label: "PSSM",
        legend: "PSSM score at least",
        shades: SCORES,
        top: TOPS[0],
        value: &|position, residue| f64::from(scored.pssm.scores[position][residue.index()]),
    };
    let costs = HeatMap {
        label: "Mutations",
        legend: "A mutation costs at least, in bits",
        shades: COSTS,
        top: TOPS[1],
        value: &|position, residue| -mutation(position, residue).unwrap_or(0.0),
    };
    let maps = [pssm, costs];
    draw(&logo, &maps[..1 + usize::from(mutations.is_some())], out)?;

    let position = |at: usize| Position {
        bits: format!("{:.2}", logo.stacks[at].information.0),
        depth: scored.profile.columns[at].evidence.depth,
        scores: Vec::from_iter(rows().map(|residue| scored.pssm.scores[at][residue.index()])),
        mutations: (rows().filter_map(|residue| mutation(at, residue)))
            .map(|bits| (10.0 * bits).round() as i32)
            .collect(),
    };
    Ok(Readout {
        column: COLUMN,
        row: ROW,
        tops: TOPS,
        letters: rows().map(Residue::letter).collect(),
        positions: (0..logo.stacks.len()).map(position).collect(),
    })
}

/// The first map's legend stands above the strip, and the second's below it.
fn draw(logo: &Logo, maps: &[HeatMap], out: &mut dyn Write) -> io::Result<()> {
    let height = TOPS[maps.len() - 1] + heat_map::HEIGHT;
    write!(
        out,
        r#"<section id="profile"><div class="heading"><h2>Profile</h2>
<output id="readout">Scroll along it, and point at a position for its figures</output>"#
    )?;
    maps[0].write_legend(out)?;
    write!(
        out,
        r#"</div><div class="strip"><svg width="{MARGIN}" height="{height}" {LABELS} aria-hidden="true">"#
    )?;
    glyphs::define(out)?;
    logo.draw_axis(out)?;
    maps.iter().try_for_each(|map| map.draw_axis(out))?;
    writeln!(
        out,
        r#"</svg><div id="panels" tabindex="0" role="img" aria-label="Sequence logo and heat maps">"#
    )?;
    for positions in logo.runs(PANEL) {
        let width = positions.len() * COLUMN;
        writeln!(
            out,
            r#"<div style="width:{width}px;height:{height}px"><svg width="{width}" height="{height}" {LABELS}>"#
        )?;
        logo.draw(positions.clone(), out)?;
        (maps.iter()).try_for_each(|map| map.draw(positions.clone(), out))?;
        writeln!(out, "</svg></div>")?;
    }
    writeln!(out, "</div></div>")?;
    maps[1..].iter().try_for_each(|map| map.write_legend(out))?;
    writeln!(out, "</section>")
}
