//! The letters of a logo, as outlines that need no font.

use std::io::{self, Write};

/// Amino acids that are alike, and their colour.
///
/// Hydrophobic, aromatic, turn, polar, basic and acidic, in shades after Okabe and Ito's palette.
/// The colours only repeat what the letters say.
pub(super) const CLASSES: [(&str, &str); 6] = [
    ("ACVILM", "#2f3a45"),
    ("FWY", "#a8558a"),
    ("GP", "#d18f00"),
    ("STNQ", "#00916a"),
    ("HKR", "#0072b2"),
    ("DE", "#cf4f00"),
];

/// Each outline fills a square of this side.
pub(super) const SIDE: f64 = 100.0;

#[rustfmt::skip]
const OUTLINES: [(char, &str); 20] = [
    ('A', "M0 100L39 0H61L100 100H78L70 77H30L22 100ZM36 60H64L50 21Z"),
    ('C', "M100 31C94 11 76 0 53 0C20 0 0 20 0 50S20 100 53 100C76 100 94 89 100 67L79 62C75 76 66 83 53 83C34 83 22 71 22 50S34 17 53 17C66 17 75 23 79 35Z"),
    ('D', "M0 0H44C80 0 100 18 100 50S80 100 44 100H0ZM23 17V83H42C66 83 77 72 77 50S66 17 42 17Z"),
    ('E', "M0 0H98V17H24V41H91V58H24V83H100V100H0Z"),
    ('F', "M0 0H100V17H24V43H90V60H24V100H0Z"),
    ('G', "M98 29C92 10 75 0 52 0C20 0 0 20 0 50S20 100 53 100C71 100 88 94 100 85V46H52V62H79V76C72 80 63 83 53 83C34 83 22 71 22 50S34 17 52 17C64 17 73 22 77 33Z"),
    ('H', "M0 0H23V40H77V0H100V100H77V57H23V100H0Z"),
    ('I', "M14 0H86V15H62V85H86V100H14V85H38V15H14Z"),
    ('K', "M0 0H23V44L69 0H98L54 39L100 100H72L39 53L23 68V100H0Z"),
    ('L', "M2 0H26V83H100V100H2Z"),
    ('M', "M0 0H30L50 68L70 0H100V100H81V24L59 100H41L19 24V100H0Z"),
    ('N', "M0 0H24L78 67V0H100V100H77L22 33V100H0Z"),
    ('P', "M0 0H56C84 0 100 11 100 31S84 63 56 63H24V100H0ZM24 17V46H52C68 46 76 41 76 31S68 17 52 17Z"),
    ('Q', "M49 0C80 0 97 19 97 47C97 61 93 73 85 81L100 89L90 100L71 90C64 93 57 94 49 94C18 94 0 75 0 47S18 0 49 0ZM49 16C32 16 22 27 22 47S32 78 49 78L55 77L43 70L52 59L68 69C73 64 75 56 75 47C75 27 66 16 49 16Z"),
    ('R', "M0 0H54C80 0 93 10 93 28C93 42 84 51 68 55L100 100H73L45 58H23V100H0ZM23 17V42H50C63 42 70 38 70 29S63 17 50 17Z"),
    ('S', "M96 29C95 10 78 0 50 0C22 0 4 11 4 28C4 46 22 52 47 57C68 61 77 64 77 72C77 80 66 84 52 84C35 84 24 78 22 66L0 68C2 89 20 100 52 100C82 100 100 89 100 70C100 51 81 45 56 40C35 36 26 33 26 26C26 19 35 16 49 16C64 16 72 20 74 30Z"),
    ('T', "M0 0H100V17H62V100H38V17H0Z"),
    ('V', "M0 0H24L50 74L76 0H100L62 100H38Z"),
    ('W', "M0 0H16L27 66L41 0H59L73 66L84 0H100L82 100H65L50 29L35 100H18Z"),
    ('Y', "M0 0H26L50 40L74 0H100L62 58V100H38V58Z"),
];

/// Defines each letter under its own id, for `<use href="#A">`.
pub(super) fn define(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<defs>")?;
    for (letters, colour) in CLASSES {
        for (letter, outline) in OUTLINES.iter().filter(|glyph| letters.contains(glyph.0)) {
            writeln!(
                out,
                r#"<path id="{letter}" fill="{colour}" fill-rule="evenodd" d="{outline}"/>"#
            )?;
        }
    }
    writeln!(out, "</defs>")
}
