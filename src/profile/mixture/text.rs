//! Mixture files: those of HMMER 3 (Easel), of HMMER 2, and of UCSC's SAM.

use super::{Component, MAX_COMPONENTS, Mixture};
use crate::alphabet::{AMINO_ACIDS, Residue};
use crate::files::{Text, printable};
use crate::{Error, Result};

/// For each of a file's parameters, its place in a 20-vector.
type Order = [usize; AMINO_ACIDS];

/// The order of all three formats, unless a UCSC file states another.
const ALPHABETICAL: &str = "ACDEFGHIKLMNPQRSTVWY";

/// A weight and seven parameters: one of the transition priors that a HMMER 2 file starts with.
const TRANSITION_NUMBERS: usize = 8;

/// A file's words, without its `#` comments.
struct Words {
    text: Text,
    /// What is left of the current line, last word first.
    line: Vec<String>,
}

impl Mixture {
    /// Reads a mixture in any of the three formats. Of a HMMER 2 prior it takes the match emissions.
    pub(crate) fn read(text: Text) -> Result<Self> {
        text.refuse_foreign("a Dirichlet mixture")?;
        let mut words = Words {
            text,
            line: Vec::new(),
        };
        let first = words.expect("a Dirichlet mixture")?;
        let components = if first == "20" {
            words.components()?
        } else if first.eq_ignore_ascii_case("dirichlet") {
            words.hmmer2()?
        } else if words.line.last().is_some_and(|word| word == "=") {
            words.line.push(first);
            words.ucsc()?
        } else {
            return Err(words
                .text
                .error("not a mixture over 20 amino acids in HMMER's or UCSC's form"));
        };
        let mixture = Self { components };
        mixture
            .fault()
            .map_or(Ok(mixture), |fault| Err(words.text.file_error(fault)))
    }

    /// Writes Easel's format: the alphabet's size and the number of components, then a line for each.
    #[cfg(feature = "cli")]
    pub(crate) fn write(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        writeln!(
            out,
            "# Each component's weight, then its parameters for {ALPHABETICAL}."
        )?;
        writeln!(out, "{AMINO_ACIDS} {}", self.components.len())?;
        for component in &self.components {
            write!(out, "{:.6}", component.weight)?;
            for amino in alphabetical() {
                write!(out, " {:.5}", component.alphas[amino])?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

fn alphabetical() -> Order {
    order(ALPHABETICAL).expect("twenty amino acids")
}

fn order(letters: &str) -> Option<Order> {
    let places = letters
        .bytes()
        .map(|letter| Residue::from_letter(letter)?.amino());
    let order: Order = places.collect::<Option<Vec<_>>>()?.try_into().ok()?;
    (0..AMINO_ACIDS)
        .all(|amino| order.contains(&amino))
        .then_some(order)
}

impl Words {
    fn next(&mut self) -> Result<Option<String>> {
        while self.line.is_empty() {
            let Some(line) = self.text.next_line()? else {
                return Ok(None);
            };
            let line = line
                .split('#')
                .next()
                .unwrap_or_default()
                .replace('=', " = ");
            self.line = line.split_whitespace().rev().map(str::to_owned).collect();
        }
        Ok(self.line.pop())
    }

    fn expect(&mut self, wanted: &str) -> Result<String> {
        let word = self.next()?;
        word.ok_or_else(|| {
            self.text
                .error(format!("expected {wanted}, but the file ends"))
        })
    }

    fn unexpected(&self, wanted: &str, word: &str) -> Error {
        self.text.error(format!(
            "expected {wanted}, but found '{:.40}'",
            printable(word)
        ))
    }

    fn number(&mut self) -> Result<f64> {
        let word = self.expect("a number")?;
        word.parse().map_err(|_| self.unexpected("a number", &word))
    }

    fn size(&mut self) -> Result<usize> {
        let wanted = format!("a number of components from 1 to {MAX_COMPONENTS}");
        let word = self.expect(&wanted)?;
        let size = word
            .parse()
            .ok()
            .filter(|size| (1..=MAX_COMPONENTS).contains(size));
        size.ok_or_else(|| self.unexpected(&wanted, &word))
    }

    fn component(&mut self, weight: f64, order: &Order) -> Result<Component> {
        let mut component = Component {
            weight,
            alphas: [0.0; AMINO_ACIDS],
        };
        for &amino in order {
            component.alphas[amino] = self.number()?;
        }
        component
            .fault()
            .map_or(Ok(component), |fault| Err(self.text.error(fault)))
    }

    /// A count, then so many components.
    fn components(&mut self) -> Result<Vec<Component>> {
        let components = (0..self.size()?).map(|_| {
            let weight = self.number()?;
            self.component(weight, &alphabetical())
        });
        components.collect()
    }

    fn hmmer2(&mut self) -> Result<Vec<Component>> {
        let alphabet = self.expect("Amino")?;
        if !alphabet.eq_ignore_ascii_case("amino") {
            return Err(self.unexpected("Amino", &alphabet));
        }
        for _ in 0..self.size()? * TRANSITION_NUMBERS {
            self.number()?;
        }
        self.components()
    }

    /// Lines of `key = value`, of which three matter.
    fn ucsc(&mut self) -> Result<Vec<Component>> {
        let (mut components, mut places, mut weight) = (Vec::new(), alphabetical(), None);
        while let Some(key) = self.next()? {
            let is_setting = self.line.pop().is_some_and(|word| word == "=");
            match key.as_str() {
                "Order" if is_setting => {
                    let letters: String = self.line.drain(..).rev().collect();
                    places = order(&letters)
                        .ok_or_else(|| self.unexpected("20 amino acids", &letters))?;
                }
                "Mixture" if is_setting => weight = Some(self.number()?),
                "Alpha" if is_setting => {
                    let weight = weight
                        .take()
                        .ok_or_else(|| self.unexpected("Mixture", &key))?;
                    // The parameters follow their sum.
                    self.number()?;
                    components.push(self.component(weight, &places)?);
                }
                _ => {}
            }
            self.line.clear();
        }
        Ok(components)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RISING: &str = "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20";

    fn read(content: String) -> Result<Mixture> {
        Mixture::read(Text::from_bytes("f", content.into_bytes())?)
    }

    #[test]
    fn the_three_formats_agree() {
        let flat = "0.5 ".repeat(20);
        let easel = read(format!("# note\n20 2\n0.25 {RISING}\n0.75\n{flat}")).unwrap();
        assert_eq!(easel.components[0].alphas[..3], [1.0, 15.0, 12.0]);
        let hmmer2 = format!(
            "Dirichlet # strategy\nAmino\n1\n1.0\n.79 .03 .01\n.16 .13\n.9 .56\n\
             2\n0.25\n{RISING}\n0.75\n{flat}\n1 1.0 {RISING}"
        );
        assert_eq!(read(hmmer2).unwrap(), easel);
        let ucsc = format!(
            "ClassName = DirichletReg\nOrder = C A D E F G H I K L M N P Q R S T V W Y\nNumDistr = 2\n\n\
             Number= 0\nMixture= 0.25\nAlpha= 210 2 1 {}\nComment= Alpha helix\n\n\
             Number= 1\nMixture= 0.75\nAlpha= 10 {flat}\nEndClassName = DirichletReg\n",
            &RISING[4..]
        );
        assert_eq!(read(ucsc).unwrap(), easel);
    }

    #[test]
    fn what_is_written_reads_back() {
        let mut bytes = Vec::new();
        Mixture::bundled().write(&mut bytes).unwrap();
        assert_eq!(
            read(String::from_utf8(bytes).unwrap()).unwrap(),
            Mixture::bundled()
        );
    }

    #[test]
    fn faults_are_named_with_their_line() {
        for (content, expected) in [
            (
                format!("20 2\n0.5 {RISING}\n"),
                "f:2: expected a number, but the file ends",
            ),
            (
                format!("20 1\n0.5 {RISING}\n"),
                "f: the components' weights sum to 0.500",
            ),
            (
                format!("20 1\n1 0 {RISING}\n"),
                "f:2: a component's parameters must be above 0",
            ),
            (
                format!("20 1\nnan {RISING}\n"),
                "f:2: a component's weight must lie",
            ),
            (
                "20 99999999999\n".into(),
                "f:1: expected a number of components",
            ),
            (
                "4 1\n1 1 1 1 1\n".into(),
                "f:1: not a mixture over 20 amino acids",
            ),
            (
                "Name = x\n".into(),
                "f: a mixture has 1 to 1000 components, not 0",
            ),
        ] {
            let error = read(content).unwrap_err().to_string();
            assert!(error.starts_with(expected), "{error}");
        }
    }
}
