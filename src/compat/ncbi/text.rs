//! What psiblast's text report has beyond psifer's own, and the choice of a program's layout.

use std::io::{self, Write};

use super::legacy;
use crate::formats::report::text::{self, Layout, NATIVE};
use crate::formats::report::{Context, Dialect, Format, Writer};

const REFERENCES: &str = r#"Reference: Stephen F. Altschul, Thomas L. Madden, Alejandro A.
Schaffer, Jinghui Zhang, Zheng Zhang, Webb Miller, and David J.
Lipman (1997), "Gapped BLAST and PSI-BLAST: a new generation of
protein database search programs", Nucleic Acids Res. 25:3389-3402.


Reference for compositional score matrix adjustment: Stephen F.
Altschul, John C. Wootton, E. Michael Gertz, Richa Agarwala,
Aleksandr Morgulis, Alejandro A. Schaffer, and Yi-Kuo Yu (2005)
"Protein database searches using compositionally adjusted
substitution matrices", FEBS J. 272:5101-5109.


Reference for composition-based statistics starting in round 2:
Alejandro A. Schaffer, L. Aravind, Thomas L. Madden, Sergei
Shavirin, John L. Spouge, Yuri I. Wolf, Eugene V. Koonin, and
Stephen F. Altschul (2001), "Improving the accuracy of PSI-BLAST
protein database searches with composition-based statistics and
other refinements", Nucleic Acids Res. 29:2994-3005.
"#;

/// A writer whose text reports are those of the program that `context` names.
pub(super) fn writer(format: Format, context: Context) -> Writer {
    let mut writer = Writer::new(format, context);
    writer.text = match context.dialect {
        Dialect::Blastpgp => legacy::LAYOUT,
        _ => Layout {
            begin,
            end,
            ..NATIVE
        },
    };
    writer
}

fn begin(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}\n\n\n{REFERENCES}\n\n", context.dialect.version())?;
    text::name_database(context, out)
}

fn end(context: &Context, out: &mut dyn Write) -> io::Result<()> {
    (NATIVE.end)(context, out)?;
    // psiblast's defaults for each matrix. They close its report, though no words are matched here.
    let (threshold, window) = match context.settings.scoring.matrix.name.as_str() {
        "BLOSUM45" => (14, 60),
        "BLOSUM80" => (12, 25),
        "PAM30" => (16, 15),
        "PAM70" => (14, 20),
        _ => (11, 40),
    };
    writeln!(out, "Neighboring words threshold: {threshold}")?;
    writeln!(out, "Window for multiple hits: {window}")
}
