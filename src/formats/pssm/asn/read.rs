//! Reads a checkpoint's query and frequencies, or its scores where it has no frequencies.

use super::parser::{Parser, Token};
use super::{TYPE, ids};
use crate::alphabet::{Frequencies, LETTERS, Residue};
use crate::db::seq_id::SeqId;
use crate::error::Result;
use crate::files::Text;
use crate::formats::pssm::{implied_frequencies, imported, read_letters};
use crate::matrix::Matrix;
use crate::profile::{Column, Evidence, FrequencyProfile};
use crate::sequence::MAX_QUERY_LENGTH;

/// Whether a file's first line of text is that of a checkpoint.
pub(crate) fn starts(line: &str) -> bool {
    line.trim_start().starts_with(TYPE)
}

/// Reads a checkpoint's profile, and the id that it keeps beside the query's title, spelled as in FASTA.
///
/// Bare scores are taken to be at the scale of the matrix that the file names, or else of `matrix`.
pub(crate) fn read(text: Text, matrix: &Matrix) -> Result<(FrequencyProfile, Option<String>)> {
    let mut parser = Parser::new(text);
    let mut opening = String::new();
    for _ in [TYPE, "::="] {
        if let Token::Word(_) = parser.peek()? {
            opening += &parser.word()?;
        }
    }
    if opening.strip_suffix("::=") != Some(TYPE) {
        return Err(parser.error(format!("expected `{TYPE} ::=`")));
    }
    let mut content = Content::default();
    parser.fields(|parser, name| content.read_field(parser, name))?;
    if parser.has_more()? {
        return Err(parser.error("text follows the checkpoint; a file holds one profile"));
    }
    let id = content.id.take();
    let profile = content
        .into_profile(matrix)
        .map_err(|cause| parser.error(cause))?;
    Ok((profile, id))
}

/// The fields that matter here, as the file gives them.
#[derive(Default)]
struct Content {
    letters: f64,
    positions: f64,
    by_row: bool,
    id: Option<String>,
    title: String,
    residues: Vec<Residue>,
    matrix: Option<String>,
    scale: Option<f64>,
    targets: Vec<f64>,
    scores: Vec<f64>,
    observed: Vec<f64>,
    weights: Vec<f64>,
    depths: Vec<f64>,
}

impl Content {
    /// No name that matters is used twice in the structure, so one table serves every level.
    fn read_field(&mut self, parser: &mut Parser, name: &str) -> Result<()> {
        match name {
            "pssm" | "intermediateData" | "finalData" | "params" | "rpsdbparams" => {
                parser.fields(|parser, name| self.read_field(parser, name))?;
            }
            "isProtein" if parser.word()? != "TRUE" => {
                return Err(parser.error("this is a profile of nucleotides, not of a protein"));
            }
            "query" if parser.word()? == "seq" => {
                parser.fields(|parser, name| self.read_query_field(parser, name))?;
            }
            "numRows" => self.letters = parser.number()?,
            "numColumns" => self.positions = parser.number()?,
            "byRow" => self.by_row = parser.word()? == "TRUE",
            "matrixName" => self.matrix = Some(parser.string()?),
            "scalingFactor" => self.scale = Some(parser.number()?),
            "freqRatios" => self.targets = read_numbers(parser)?,
            "scores" => self.scores = read_numbers(parser)?,
            "weightedResFreqsPerPos" => self.observed = read_numbers(parser)?,
            "gaplessColumnWeights" => self.weights = read_numbers(parser)?,
            "numMatchingSeqs" => self.depths = read_numbers(parser)?,
            _ => {}
        }
        Ok(())
    }

    fn read_query_field(&mut self, parser: &mut Parser, name: &str) -> Result<()> {
        match name {
            "descr" | "inst" => {
                parser.fields(|parser, name| self.read_query_field(parser, name))?;
            }
            "id" => self.id = spell_ids(ids::read(parser)?),
            "title" => self.title = parser.string()?,
            "seq-data" => {
                let residues = match (parser.word()?.as_str(), parser.next()?) {
                    ("ncbistdaa", Token::Hex(digits)) => read_codes(&digits),
                    ("iupacaa" | "ncbieaa", Token::Quoted(text)) => read_letters(text.as_bytes()),
                    _ => Err("the query is not in ncbistdaa, iupacaa or ncbieaa".into()),
                };
                self.residues = residues.map_err(|cause| parser.error(cause))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn into_profile(self, matrix: &Matrix) -> Result<FrequencyProfile, String> {
        let length = self.residues.len();
        if length == 0 {
            return Err("the checkpoint holds no query sequence".into());
        }
        if self.positions != length as f64 {
            return Err(format!("numColumns is not the query's length, {length}"));
        }
        // Files from before O and J joined the alphabet have 26 rows.
        let Some(letters) = [26, LETTERS.len()]
            .into_iter()
            .find(|&n| n as f64 == self.letters)
        else {
            return Err("numRows is neither 28 nor 26".into());
        };
        let tables = [
            ("freqRatios", &self.targets, letters),
            ("scores", &self.scores, letters),
            ("weightedResFreqsPerPos", &self.observed, letters),
        ];
        for (name, table, width) in tables {
            if !table.is_empty() && table.len() != width * length {
                return Err(format!(
                    "{name} has {} values, not {}",
                    table.len(),
                    width * length
                ));
            }
        }
        if self.targets.is_empty() && self.scores.is_empty() {
            return Err("the checkpoint holds neither freqRatios nor scores".into());
        }

        let (position_step, code_step) = if self.by_row {
            (1, length)
        } else {
            (letters, 1)
        };
        let at = |table: &[f64], position: usize| -> Option<Frequencies> {
            let code = |amino| Residue::from_amino(amino).index();
            let value = |amino| table[position * position_step + code(amino) * code_step];
            (!table.is_empty()).then(|| std::array::from_fn(value))
        };
        let named = self.matrix.as_deref().and_then(Matrix::builtin);
        let lambda = named.as_ref().unwrap_or(matrix).ungapped.lambda / self.scale.unwrap_or(1.0);
        let column = |position| Column {
            target: at(&self.targets, position)
                .or_else(|| Some(implied_frequencies(at(&self.scores, position)?, lambda))),
            evidence: Evidence {
                observed: at(&self.observed, position).unwrap_or_default(),
                depth: self.depths.get(position).map_or(0, |&depth| depth as u32),
                relative_weight: self.weights.get(position).copied().unwrap_or_default(),
                ..Evidence::default()
            },
        };
        let columns = (0..length).map(column).collect();
        imported(self.title, self.residues, columns)
    }
}

/// A local id gives way to any other.
fn spell_ids(mut ids: Vec<SeqId>) -> Option<String> {
    if ids.len() > 1 {
        ids.retain(|id| !matches!(id, SeqId::Local(_)));
    }
    Some(SeqId::joined(&ids).trim_end().to_owned()).filter(|id| !id.is_empty())
}

fn read_numbers(parser: &mut Parser) -> Result<Vec<f64>> {
    let mut numbers = Vec::new();
    parser.items(|parser| {
        if numbers.len() == MAX_QUERY_LENGTH * LETTERS.len() {
            return Err(parser.error(format!("the profile has over {MAX_QUERY_LENGTH} positions")));
        }
        numbers.push(parser.number()?);
        Ok(())
    })?;
    Ok(numbers)
}

/// The residues of `ncbistdaa` codes in hexadecimal.
fn read_codes(digits: &str) -> Result<Vec<Residue>, String> {
    let digits: Vec<_> = digits
        .chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| c.to_digit(16))
        .collect();
    let residue = |pair: &[Option<u32>]| match *pair {
        [Some(high), Some(low)] => Residue::all().nth((16 * high + low) as usize),
        _ => None,
    };
    (digits.chunks(2).map(residue).collect::<Option<_>>())
        .ok_or_else(|| "the query holds a code that is no amino acid".into())
}
