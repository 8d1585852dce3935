//! A score for each amino acid at each position, as shades.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

use super::glyphs::CLASSES;
use super::logo::COLUMN;
use crate::alphabet::{AMINO_ACIDS, Residue};

/// Pixels for each amino acid.
pub(super) const ROW: usize = 10;
pub(super) const HEIGHT: usize = AMINO_ACIDS * ROW + 2;

/// The rows, from the top.
pub(super) fn rows() -> impl Iterator<Item = Residue> {
    (CLASSES.iter().flat_map(|(letters, _)| letters.bytes())).map(Residue::of)
}

/// What a heat map shows, and how.
pub(super) struct HeatMap<'a> {
    pub label: &'static str,
    pub legend: &'static str,
    /// Each shade with the lowest value that gets it. Higher is always darker, so no hue is needed.
    pub shades: &'static [(i32, &'static str)],
    /// The y at which it starts.
    pub top: usize,
    /// By position and amino acid.
    pub value: &'a dyn Fn(usize, Residue) -> f64,
}

impl HeatMap<'_> {
    pub(super) fn write_legend(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, r#"<span class="legend">{}"#, self.legend)?;
        for (value, shade) in self.shades {
            write!(
                out,
                r#"<span><i style="background:{shade}"></i>{value}</span>"#
            )?;
        }
        write!(out, "</span>")
    }

    /// Draws its label and its letters within the logo's margin.
    pub(super) fn draw_axis(&self, out: &mut dyn Write) -> io::Result<()> {
        for (residue, y) in rows().zip((self.top + ROW - 1..).step_by(ROW)) {
            let letter = residue.letter();
            write!(
                out,
                r#"<text x="33" y="{y}" font-size="10">{letter}</text>"#
            )?;
        }
        let (middle, label) = (self.top + HEIGHT / 2, self.label);
        write!(
            out,
            r#"<text transform="translate(15 {middle}) rotate(-90)">{label}</text>"#
        )
    }

    /// One path for each shade, with a stroke for each cell.
    pub(super) fn draw(&self, positions: Range<usize>, out: &mut dyn Write) -> io::Result<()> {
        let mut paths = vec![String::new(); self.shades.len()];
        for (x, position) in positions.enumerate() {
            for (y, residue) in rows().enumerate() {
                let value = (self.value)(position, residue);
                if let Some(shade) = self.shades.iter().rposition(|it| value >= f64::from(it.0)) {
                    let _ = write!(paths[shade], "M{x} {y}h.93");
                }
            }
        }
        let top = (self.top + ROW / 2) as f64 - 0.5;
        write!(
            out,
            r#"<g transform="matrix({COLUMN} 0 0 {ROW} 0 {top})" stroke-width=".9">"#
        )?;
        for (path, (_, shade)) in paths.iter().zip(self.shades) {
            write!(out, r#"<path stroke="{shade}" d="{path}"/>"#)?;
        }
        writeln!(out, "</g>")
    }
}
