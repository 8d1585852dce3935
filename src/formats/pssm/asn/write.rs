//! Writes the checkpoint in psiblast's layout, since PSIPRED reads it token by token.

use std::fmt::Display;
use std::io::{self, Write};

use super::{TYPE, ids};
use crate::alphabet::{Frequencies, LETTERS, Residue};
use crate::db::seq_id::SeqId;
use crate::formats::escape;
use crate::formats::numbers::decompose;
use crate::formats::pssm::Scored;
use crate::matrix::Karlin;

const LINE_WIDTH: usize = 78;

/// What a checkpoint states besides the profile.
#[derive(Clone, Copy)]
pub(crate) struct Details<'a> {
    /// The query's id, by which a library built from the file names it.
    pub id: &'a str,
    /// The fixed pseudocount that the profile was built with, or 0.
    pub pseudocount: u32,
    /// Whether to keep what the alignment showed, which an ASCII PSSM is printed from.
    pub evidence: bool,
}

pub(crate) fn write(scored: &Scored, details: Details, out: &mut dyn Write) -> io::Result<()> {
    let mut printer = Printer {
        out,
        depth: 0,
        first: true,
    };
    printer.block(&format!("{TYPE} ::="), |printer| {
        printer.block("pssm", |printer| {
            printer.item("isProtein TRUE")?;
            printer.field("numRows", LETTERS.len())?;
            printer.field("numColumns", scored.profile.columns.len())?;
            printer.item("byRow FALSE")?;
            printer.block("query seq", |printer| query(printer, scored, details.id))?;
            let evidence = details.evidence && scored.has_evidence();
            printer.block("intermediateData", |printer| {
                frequencies(printer, scored, evidence)
            })?;
            printer.block("finalData", |printer| scores(printer, scored))
        })?;
        printer.block("params", |printer| {
            printer.field("pseudocount", details.pseudocount)?;
            printer.block("rpsdbparams", |printer| {
                printer.string("matrixName", &scored.scoring.matrix.name)?;
                scored.scoring.gaps.iter().try_for_each(|gaps| {
                    printer.field("gapOpen", gaps.open)?;
                    printer.field("gapExtend", gaps.extend)
                })
            })
        })
    })?;
    writeln!(out)
}

fn query(printer: &mut Printer, scored: &Scored, id: &str) -> io::Result<()> {
    let query = &scored.profile.query;
    printer.block("id", |printer| match SeqId::beside(id, &query.title) {
        Some(parsed) => (parsed.iter()).try_for_each(|id| printer.item(ids::spell(id))),
        None => printer.string("local str", id),
    })?;
    if !query.title.is_empty() {
        printer.block("descr", |printer| printer.string("title", &query.title))?;
    }
    printer.block("inst", |printer| {
        printer.item("repr raw")?;
        printer.item("mol aa")?;
        printer.field("length", query.residues.len())?;
        printer.item("seq-data ncbistdaa '")?;
        let mut column = 2 * printer.depth + "seq-data ncbistdaa '".len();
        for residue in &query.residues {
            if column >= LINE_WIDTH {
                writeln!(printer.out)?;
                column = 0;
            }
            write!(printer.out, "{:02X}", residue.index())?;
            column += 2;
        }
        write!(printer.out, "'H")
    })
}

fn frequencies(printer: &mut Printer, scored: &Scored, evidence: bool) -> io::Result<()> {
    let columns = || scored.profile.columns.iter();
    let by_code = |frequencies: Frequencies| {
        Residue::all().map(move |residue| Real(residue.amino().map_or(0.0, |a| frequencies[a])))
    };
    if evidence {
        let observed = columns().flat_map(|column| by_code(column.evidence.observed));
        printer.list("weightedResFreqsPerPos", observed)?;
    }
    // Despite the name these are the target frequencies, not their ratios to the background.
    let targets = columns().flat_map(|column| by_code(column.target.unwrap_or_default()));
    printer.list("freqRatios", targets)?;
    if evidence {
        printer.list(
            "informationContent",
            columns().map(|column| Real(column.information().0)),
        )?;
        let weights = columns().map(|column| Real(column.evidence.relative_weight));
        printer.list("gaplessColumnWeights", weights)?;
        printer.list(
            "numMatchingSeqs",
            columns().map(|column| column.evidence.depth),
        )?;
    }
    Ok(())
}

fn scores(printer: &mut Printer, scored: &Scored) -> io::Result<()> {
    printer.list(
        "scores",
        scored
            .pssm
            .scores
            .iter()
            .flat_map(|row| &row[..LETTERS.len()]),
    )?;
    for (suffix, Karlin { lambda, k, h }) in
        [("", scored.gapped()), ("Ungapped", scored.pssm.ungapped)]
    {
        for (name, value) in [("lambda", lambda), ("kappa", k), ("h", h)] {
            printer.field(&format!("{name}{suffix}"), Real(value))?;
        }
    }
    Ok(())
}

/// Prints as `{ mantissa, 10, exponent }`, to 15 digits.
struct Real(f64);

impl Display for Real {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if !self.0.is_normal() {
            return f.write_str("{ 0, 10, 0 }");
        }
        let (digits, power) = decompose(self.0, 14);
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let fraction = fraction.trim_end_matches('0');
        write!(
            f,
            "{{ {whole}{fraction}, 10, {} }}",
            power - fraction.len() as i32
        )
    }
}

/// Lays values out one to a line, with commas between them.
struct Printer<'a> {
    out: &'a mut dyn Write,
    depth: usize,
    /// Whether the open block is still empty.
    first: bool,
}

impl Printer<'_> {
    fn item(&mut self, value: impl Display) -> io::Result<()> {
        let separator = match (self.depth, std::mem::take(&mut self.first)) {
            (0, _) => "",
            (_, true) => "\n",
            (_, false) => ",\n",
        };
        write!(self.out, "{separator}{:1$}{value}", "", 2 * self.depth)
    }

    fn field(&mut self, name: &str, value: impl Display) -> io::Result<()> {
        self.item(format_args!("{name} {value}"))
    }

    fn block(
        &mut self,
        name: &str,
        content: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.field(name, '{')?;
        (self.depth, self.first) = (self.depth + 1, true);
        content(self)?;
        (self.depth, self.first) = (self.depth - 1, false);
        write!(self.out, "\n{:1$}}}", "", 2 * self.depth)
    }

    fn list(&mut self, name: &str, mut values: impl Iterator<Item: Display>) -> io::Result<()> {
        self.block(name, |printer| {
            values.try_for_each(|value| printer.item(value))
        })
    }

    /// A string, broken before a space where it passes the margin. Readers drop the breaks.
    fn string(&mut self, name: &str, text: &str) -> io::Result<()> {
        self.field(name, "")?;
        let quoted = escape::asn(text);
        let (mut rest, mut room) = (
            quoted.as_str(),
            LINE_WIDTH - 2 * self.depth - name.len() - 1,
        );
        while rest.len() > room + 1 {
            let line = &rest[..room];
            let end = match line.rfind([' ', '\'', '"']) {
                Some(at @ 1..) if !line[at..].starts_with('"') => at,
                // A break must not part the two quotes that stand for one.
                _ => match line.trim_end_matches('"').len() {
                    0 => break,
                    end => end,
                },
            };
            writeln!(self.out, "{}", &rest[..end])?;
            (rest, room) = (&rest[end..], LINE_WIDTH);
        }
        write!(self.out, "{rest}")
    }
}
