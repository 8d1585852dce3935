//! The sequence logo.
//!
//! A stack is as tall as its position's information content. The letters that are more frequent
//! than in the background share that height by frequency (Wheeler, Clements and Finn 2014).

use std::io::{self, Write};
use std::ops::Range;

use super::document::shortened;
use super::glyphs;
use crate::alphabet::{BACKGROUND, Frequencies, Residue};
use crate::formats::escape;
use crate::formats::pssm::Scored;
use crate::profile::relative_entropy;
use crate::sequence::Sequence;
use crate::units::Bits;

/// Pixels for each position.
pub(super) const COLUMN: usize = 14;
/// Pixels left of the first position, for the axis.
pub(super) const MARGIN: usize = 44;
/// Where the top of the axis and the foot of the stacks lie, and where the labels below them end.
const TOP: usize = 10;
const FOOT: usize = 140;
pub(super) const HEIGHT: usize = FOOT + 36;

/// How figures set their labels.
pub(super) const LABELS: &str =
    r##"font-family="sans-serif" font-size="11" text-anchor="middle" fill="#55606b""##;

pub(super) struct Stack {
    pub information: Bits,
    /// Each letter's share of the height, from the bottom up.
    letters: Vec<(char, f64)>,
}

impl Stack {
    fn new(target: Frequencies) -> Self {
        let mut letters: Vec<_> = (Residue::amino_acids().zip(target).zip(BACKGROUND))
            .filter(|&((_, q), p)| q > p)
            .map(|((residue, q), _)| (residue.letter(), q))
            .collect();
        let enriched: f64 = letters.iter().map(|letter| letter.1).sum();
        letters.iter_mut().for_each(|letter| letter.1 /= enriched);
        letters.sort_by(|a, b| a.1.total_cmp(&b.1));
        Self {
            information: Bits(relative_entropy(&target, &BACKGROUND).0.max(0.0)),
            letters,
        }
    }
}

pub(super) struct Logo<'a> {
    query: &'a Sequence,
    pub stacks: Vec<Stack>,
    /// The top of the axis, in bits.
    ceiling: usize,
}

impl<'a> Logo<'a> {
    /// A position without frequencies of its own shows those that the matrix implies.
    pub(super) fn new(scored: &Scored<'a>) -> Self {
        let (profile, matrix) = (scored.profile, &scored.scoring.matrix);
        let stacks: Vec<_> = (profile.columns.iter().zip(&profile.query.residues))
            .map(|(column, &letter)| column.frequencies(letter, matrix))
            .map(Stack::new)
            .collect();
        let tallest = (stacks.iter().map(|stack| stack.information.0)).fold(1.0, f64::max);
        Self {
            query: &profile.query,
            stacks,
            ceiling: tallest.ceil() as usize,
        }
    }

    /// The positions in runs of at most `length`.
    pub(super) fn runs(&self, length: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let end = self.stacks.len();
        (0..end)
            .step_by(length)
            .map(move |start| start..end.min(start + length))
    }

    /// Each whole number of bits, and its y.
    fn levels(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..=self.ceiling).map(|bits| (bits, FOOT - (FOOT - TOP) * bits / self.ceiling))
    }

    /// Draws the axis within the [`MARGIN`].
    pub(super) fn draw_axis(&self, out: &mut dyn Write) -> io::Result<()> {
        for (bits, y) in self.levels() {
            write!(out, r#"<text x="33" y="{}">{bits}</text>"#, y + 4)?;
        }
        let middle = (TOP + FOOT) / 2;
        writeln!(
            out,
            r#"<text transform="translate(15 {middle}) rotate(-90)">bits</text>"#
        )
    }

    /// Draws these positions from x = 0, with the query's letters and numbers below them.
    pub(super) fn draw(&self, positions: Range<usize>, out: &mut dyn Write) -> io::Result<()> {
        let width = positions.len() * COLUMN;
        let grid: String = (self.levels().map(|(_, y)| format!("M0 {y}.5h{width}"))).collect();
        writeln!(out, r##"<path stroke="#e3e7eb" d="{grid}"/>"##)?;

        let (mut centres, mut letters) = (Vec::new(), String::new());
        for (position, left) in positions.zip((0..).step_by(COLUMN)) {
            self.draw_stack(&self.stacks[position], left, out)?;
            let (centre, number) = (left + COLUMN / 2, self.query.flanks.before + position + 1);
            centres.push(centre.to_string());
            letters.push(self.query.residues[position].letter());
            // Ending at its column, a number needs room only on its left.
            if number % 10 == 0 && left >= 2 * COLUMN {
                let (x, y) = (left + COLUMN - 1, FOOT + 29);
                write!(
                    out,
                    r#"<text x="{x}" y="{y}" text-anchor="end">{number}</text>"#
                )?;
            }
        }
        let (x, y) = (centres.join(" "), FOOT + 15);
        writeln!(
            out,
            r##"<text x="{x}" y="{y}" fill="#1c242c">{letters}</text>"##
        )
    }

    fn draw_stack(&self, stack: &Stack, left: usize, out: &mut dyn Write) -> io::Result<()> {
        /// Pixels below which a letter leaves no trace.
        const THINNEST: f64 = 0.5;
        let pixels = stack.information.0 * (FOOT - TOP) as f64 / self.ceiling as f64;
        let across = (COLUMN - 1) as f64 / glyphs::SIDE;
        let mut y = FOOT as f64;
        for &(letter, share) in &stack.letters {
            let height = share * pixels;
            y -= height;
            if height >= THINNEST {
                let down = (height - THINNEST / 2.0) / glyphs::SIDE;
                write!(
                    out,
                    r##"<use href="#{letter}" transform="matrix({across} 0 0 {down:.3} {left}.5 {y:.1})"/>"##
                )?;
            }
        }
        writeln!(out)
    }
}

/// Writes the logo as an SVG file, in lines like a text's.
pub(crate) fn write_logo(scored: &Scored, out: &mut dyn Write) -> io::Result<()> {
    const LINE: usize = 60;
    const PADDING: usize = 12;
    let logo = Logo::new(scored);
    let length = logo.stacks.len();
    let width = MARGIN + length.min(LINE) * COLUMN + PADDING;
    let height = length.div_ceil(LINE) * (HEIGHT + PADDING) + PADDING;
    let title = escape::xml(&shortened(&scored.profile.query.title));
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" {LABELS}>
<title>{title}</title>
<rect width="{width}" height="{height}" fill="#fff"/>"##
    )?;
    glyphs::define(out)?;
    for (positions, y) in logo.runs(LINE).zip((PADDING..).step_by(HEIGHT + PADDING)) {
        writeln!(out, r#"<g transform="translate(0 {y})">"#)?;
        logo.draw_axis(out)?;
        writeln!(out, r#"<g transform="translate({MARGIN} 0)">"#)?;
        logo.draw(positions, out)?;
        writeln!(out, "</g></g>")?;
    }
    writeln!(out, "</svg>")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stack(frequencies: &[(u8, f64)]) -> Stack {
        let mut target = Frequencies::default();
        for &(letter, q) in frequencies {
            target[Residue::of(letter).amino().unwrap()] = q;
        }
        Stack::new(target)
    }

    #[test]
    fn an_invariant_position_is_one_letter_as_tall_as_its_surprise() {
        let stack = stack(&[(b'W', 1.0)]);
        assert!((stack.information.0 + 0.0133f64.log2()).abs() < 1e-9);
        assert_eq!(stack.letters, [('W', 1.0)]);
    }

    #[test]
    fn enriched_letters_share_the_height_with_the_commonest_on_top() {
        let stack = stack(&[(b'D', 0.72), (b'E', 0.24), (b'L', 0.04)]);
        let percent = |&(letter, share): &(char, f64)| (letter, (100.0 * share).round());
        let shares: Vec<_> = stack.letters.iter().map(percent).collect();
        assert_eq!(shares, [('E', 25.0), ('D', 75.0)]);
    }

    #[test]
    fn the_background_has_no_height() {
        assert_eq!(Stack::new(BACKGROUND).information, Bits(0.0));
    }
}
