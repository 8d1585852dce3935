//! The profile HMMs of HMMER 3 and HH-suite, which are laid out alike: a head of tagged lines, a
//! row of amino acids, a few lines for each position, and `//`.

use super::{imported, read_letters, title_of};
use crate::alphabet::{AMINO_ACIDS, Frequencies, Residue};
use crate::db::ProfileNames;
use crate::error::Result;
use crate::files::Text;
use crate::matrix::Matrix;
use crate::profile::{Column, Evidence, FrequencyProfile, admixture};
use crate::sequence::MAX_QUERY_LENGTH;

/// The order of the amino acids in both formats.
pub(crate) const LETTERS: &[u8; AMINO_ACIDS] = b"ACDEFGHIKLMNPQRSTVWY";

/// Both list the seven transitions out of a position with match to insert and to delete at 1 and 2.
const TRANSITIONS: usize = 7;

/// The most effective sequences that a file is believed to state.
const MAX_OBSERVATIONS: f64 = 1e9;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    /// A number is -ln p.
    Hmmer,
    /// A number is -1000 log2 p.
    HhSuite,
}

/// A profile HMM as a profile.
pub(crate) struct Model {
    pub profile: FrequencyProfile,
    /// `None` for HH-suite, which has only a title.
    pub names: Option<ProfileNames>,
}

/// What a model's tagged lines say.
#[derive(Default)]
struct Head {
    names: ProfileNames,
    length: Option<usize>,
    sequences: u32,
    effective_sequences: f64,
    /// Whether HH-suite has added pseudocounts already, which by default it leaves to the reader.
    has_pseudocounts: bool,
}

/// Whether a file's first line of text is that of a model.
pub(crate) fn starts(line: &str) -> bool {
    let line = line.trim_start();
    ["HMMER3/", "HMMER2.", "HHsearch"]
        .iter()
        .any(|it| line.starts_with(it))
}

/// Each model, or the fault in it. The outer error is one that no further model and no `//`
/// follows, as in a file that is cut short.
pub(crate) fn read_each(
    mut text: Text,
    matrix: Matrix,
) -> impl Iterator<Item = Result<Result<Model>>> {
    let mut next = move || {
        text.skip_blank_lines()?;
        let first_line = text.line_number();
        let fault = match read_next(&mut text, &matrix) {
            Ok(model) => return Ok(model.map(Ok)),
            Err(fault) => fault,
        };
        text.put_back();
        loop {
            let (line, number) = text.next_numbered_line()?.ok_or_else(|| fault.clone())?;
            if line.trim() == "//" {
                return Ok(Some(Err(fault)));
            } else if number > first_line && starts(line.trim_start_matches('\0')) {
                text.put_back();
                return Ok(Some(Err(fault)));
            }
        }
    };
    std::iter::from_fn(move || next().transpose())
}

/// Reads the next model, if one is left. `matrix` gives the pseudocounts that a model lacks.
pub(crate) fn read_next(text: &mut Text, matrix: &Matrix) -> Result<Option<Model>> {
    let dialect = match next_line(text)? {
        None => return Ok(None),
        Some(line) if line.starts_with("HMMER3/") => Dialect::Hmmer,
        Some(line) if line.starts_with("HHsearch") => Dialect::HhSuite,
        Some(line) if line.starts_with("HMMER2.") => {
            return Err(text.error("this is HMMER 2's format; convert it with `hmmconvert`"));
        }
        Some(_) => return Err(text.error("expected the first line of another profile")),
    };
    Reader { text, dialect }.read(matrix).map(Some)
}

/// The next line that is neither blank nor a comment. HH-suite's databases end entries with NULs.
fn next_line(text: &mut Text) -> Result<Option<String>> {
    while let Some(line) = text.next_line()? {
        let line = line.trim_matches(|it: char| it == '\0' || it.is_whitespace());
        if !line.is_empty() && !line.starts_with('#') {
            return Ok(Some(line.to_owned()));
        }
    }
    Ok(None)
}

/// A model that is being read.
struct Reader<'a> {
    text: &'a mut Text,
    dialect: Dialect,
}

impl Reader<'_> {
    fn read(&mut self, matrix: &Matrix) -> Result<Model> {
        let head = self.head()?;
        let length =
            (head.length).ok_or_else(|| self.text.error("the profile has no LENG line"))?;
        self.skip_begin_state()?;
        let (mut residues, mut columns) = (Vec::new(), Vec::new());
        for position in 1..=length {
            let (residue, column) = match self.dialect {
                Dialect::Hmmer => self.hmmer_position(position, &head)?,
                Dialect::HhSuite => self.hhsuite_position(position, &head, matrix)?,
            };
            residues.push(residue);
            columns.push(column);
        }
        if self.line()? != "//" {
            let cause = format!("expected // after the {length} positions that LENG declares");
            return Err(self.text.error(cause));
        }
        let mut names = head.names;
        if names.name.is_empty() {
            names.name = title_of(self.text);
        }
        let title = format!("{} {}", names.name, names.description);
        let profile = imported(title.trim().to_owned(), residues, columns);
        Ok(Model {
            profile: profile.map_err(|cause| self.text.error(cause))?,
            names: (self.dialect == Dialect::Hmmer).then_some(names),
        })
    }

    /// Reads up to the row of amino acids.
    fn head(&mut self) -> Result<Head> {
        let (mut head, mut in_sequences) = (Head::default(), false);
        loop {
            let line = self.line()?;
            let (tag, value) = line.split_once(char::is_whitespace).unwrap_or((&line, ""));
            let value = value.trim();
            let word = value.split_whitespace().next().unwrap_or_default();
            match tag {
                "HMM" if !value.is_empty() => {
                    let letters = value.split_whitespace().map(str::as_bytes);
                    if !letters.eq(LETTERS.chunks(1)) {
                        return Err(self.text.error("expected the amino acids, A C D E ... Y"));
                    }
                    return Ok(head);
                }
                // HH-suite lists sequences here, whose lines may spell any tag.
                _ if in_sequences => {}
                "SEQ" => in_sequences = true,
                "NAME" => head.names.name = value.to_owned(),
                "ACC" => head.names.accession = word.to_owned(),
                "CL" => head.names.clan = word.to_owned(),
                "DESC" => head.names.description = value.to_owned(),
                "ALPH" if !word.eq_ignore_ascii_case("amino") => {
                    let cause = format!("this is a profile of {word:.20}, not of protein");
                    return Err(self.text.error(cause));
                }
                "LENG" => {
                    let length = word
                        .parse()
                        .ok()
                        .filter(|it| (1..=MAX_QUERY_LENGTH).contains(it));
                    let cause = format!("a profile has 1 to {MAX_QUERY_LENGTH} positions");
                    head.length = Some(length.ok_or_else(|| self.text.error(cause))?);
                }
                "NSEQ" | "FILT" => head.sequences = word.parse().unwrap_or_default(),
                "EFFN" => head.effective_sequences = self.number(word)?,
                "PCT" => head.has_pseudocounts = word == "true",
                _ => {}
            }
        }
    }

    /// Passes the names of the transitions, and the lines of the state before position 1.
    fn skip_begin_state(&mut self) -> Result<()> {
        self.line()?;
        let first = self.line()?;
        if self.dialect == Dialect::Hmmer {
            if first.starts_with("COMPO") {
                self.line()?;
            }
            self.line()?;
        }
        Ok(())
    }

    /// The emissions hold pseudocounts, and the likeliest residue is the query's.
    fn hmmer_position(&mut self, position: usize, head: &Head) -> Result<(Residue, Column)> {
        let line = self.line()?;
        let target = self.emissions(self.after_number(&line, position)?)?;
        let _insert_emissions = self.line()?;
        let transitions = self.line()?;
        let evidence = Evidence {
            depth: head.sequences,
            observations: head.effective_sequences.clamp(1.0, MAX_OBSERVATIONS),
            gap_opening: self.gap_opening(&transitions)?,
            ..Evidence::default()
        };
        let likeliest = (0..AMINO_ACIDS).max_by(|&a, &b| target[a].total_cmp(&target[b]));
        let target = Some(target);
        let residue = likeliest.map_or(Residue::X, Residue::from_amino);
        Ok((residue, Column { target, evidence }))
    }

    fn hhsuite_position(
        &mut self,
        position: usize,
        head: &Head,
        matrix: &Matrix,
    ) -> Result<(Residue, Column)> {
        let line = self.line()?;
        let (letter, rest) = line.split_once(char::is_whitespace).unwrap_or_default();
        let frequencies = self.emissions(self.after_number(rest, position)?)?;
        let residue = match read_letters(letter.as_bytes()).as_deref() {
            // A column in which the first sequence has a gap.
            Ok([Residue::GAP]) => Residue::X,
            Ok(&[residue]) => residue,
            _ => return Err(self.text.error(format!("`{letter:.20}` is no amino acid"))),
        };
        let transitions = self.line()?;
        let mut evidence = Evidence {
            depth: head.sequences,
            gap_opening: self.gap_opening(&transitions)?,
            ..Evidence::default()
        };
        let diversity = transitions.split_whitespace().nth(TRANSITIONS);
        let diversity = self.number(diversity.unwrap_or_default())? / 1000.0;
        evidence.observations = diversity.clamp(1.0, MAX_OBSERVATIONS);
        let target = Some(if head.has_pseudocounts {
            frequencies
        } else {
            evidence.observed = frequencies;
            admixture::target(&frequencies, evidence.observations, matrix)
        });
        Ok((residue, Column { target, evidence }))
    }

    fn line(&mut self) -> Result<String> {
        let cause = "the profile ends without its closing //; is the file cut short?";
        next_line(self.text)?.ok_or_else(|| self.text.error(cause))
    }

    /// The rest of a line that starts with the number of `position`.
    fn after_number<'a>(&self, line: &'a str, position: usize) -> Result<&'a str> {
        match line.trim_start().split_once(char::is_whitespace) {
            Some((number, rest)) if number.parse() == Ok(position) => Ok(rest),
            _ => Err(self
                .text
                .error(format!("expected the row of position {position}"))),
        }
    }

    fn emissions(&self, fields: &str) -> Result<Frequencies> {
        let probabilities: [f64; AMINO_ACIDS] = self.probabilities(fields)?;
        let total: f64 = probabilities.iter().sum();
        if !(0.9..1.1).contains(&total) {
            let cause = format!("the probabilities sum to {total:.2}, not to 1");
            return Err(self.text.error(cause));
        }
        Ok(std::array::from_fn(|amino| {
            let letter = Residue::from_amino(amino).letter() as u8;
            probabilities[LETTERS.partition_point(|&it| it < letter)] / total
        }))
    }

    fn gap_opening(&self, fields: &str) -> Result<f64> {
        let [_, insert, delete, ..] = self.probabilities::<TRANSITIONS>(fields)?;
        Ok((insert + delete).min(1.0))
    }

    /// The first `N` fields, in which `*` is a probability of 0.
    fn probabilities<const N: usize>(&self, fields: &str) -> Result<[f64; N]> {
        let probability = |field| match (field, self.dialect) {
            ("*", _) => Ok(0.0),
            (_, Dialect::Hmmer) => self.number(field).map(|it| (-it).exp()),
            (_, Dialect::HhSuite) => self.number(field).map(|it| (-it / 1000.0).exp2()),
        };
        let fields = fields.split_whitespace().take(N);
        let found = fields.map(probability).collect::<Result<Vec<_>>>()?;
        let count = found.len();
        (found.try_into()).map_err(|_| {
            self.text
                .error(format!("expected {N} numbers, not {count}"))
        })
    }

    fn number(&self, field: &str) -> Result<f64> {
        let number = field.parse().ok().filter(|it: &f64| it.is_finite());
        number.ok_or_else(|| self.text.error(format!("`{field:.20}` is not a number")))
    }
}
