//! A submitted form, checked.

use std::fmt::{self, Display};

use crate::alphabet::Residue;
use crate::complex::Pairing;
use crate::sequence::is_nucleotide;

/// No predictor folds a longer chain, and its search would hold up all others.
const MAX_CHAIN_LENGTH: usize = 10_000;

const MAX_NAME_BYTES: usize = 200;

/// Words of a mode that ask for files which this server does not make. The protocol has a server
/// pass over the words that it does not know at all.
const UNSUPPORTED: [&str; 4] = ["taxonomy", "m8output", "pairwise", "pairfilter"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    Msa,
    Pair,
}

/// What a job is to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Product {
    Unpaired { is_thinned: bool, templates: bool },
    Paired(Pairing),
}

#[derive(Debug, PartialEq)]
pub(super) struct Request {
    pub product: Product,
    /// Whether the environmental database is wanted too.
    pub environmental: bool,
    /// Each query's name, and the place of its sequence among `chains`.
    pub queries: Vec<(String, usize)>,
    /// The distinct sequences.
    pub chains: Vec<Vec<Residue>>,
}

/// Why a request gets no job. The reason is logged, so it quotes no name and no sequence.
#[derive(Debug, PartialEq)]
pub(super) enum Refusal {
    /// A query is no protein.
    Query(String),
    /// The form is malformed, or past a limit.
    Form(String),
}

impl Request {
    /// Reads a URL-encoded form.
    pub(super) fn parse(route: Route, form: &[u8], max_chains: usize) -> Result<Self, Refusal> {
        let field = |name: &str| form_urlencoded::parse(form).find(|it| it.0 == name);
        let (_, fasta) =
            field("q").ok_or_else(|| refusal("the URL-encoded form needs a field q"))?;
        let (_, mode) = field("mode").unwrap_or_default();
        let mut request = Self {
            product: Product::of(route, &mode)?,
            environmental: mode.split('-').any(|word| word == "env"),
            queries: Vec::new(),
            chains: Vec::new(),
        };
        let records = (fasta.trim_start().strip_prefix('>'))
            .ok_or_else(|| Refusal::Query("q is no FASTA: it does not start with '>'".into()))?;
        for (record, number) in records.split("\n>").zip(1..) {
            if number > max_chains {
                return Err(refusal(format!(
                    "more than the limit of {max_chains} chains"
                )));
            }
            let (name, chain) = query(record)
                .map_err(|cause| Refusal::Query(format!("query {number}: {cause}")))?;
            if chain.len() > MAX_CHAIN_LENGTH {
                let limit = format!("the limit of {MAX_CHAIN_LENGTH} residues");
                return Err(refusal(format!("query {number} is longer than {limit}")));
            }
            let known = request.chains.iter().position(|it| *it == chain);
            (request.queries).push((name, known.unwrap_or(request.chains.len())));
            request.chains.extend(known.is_none().then_some(chain));
        }
        Ok(request)
    }
}

/// What the log says of it.
impl Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.product {
            Product::Paired(pairing) => write!(f, "pair{}", pairing.name())?,
            Product::Unpaired { is_thinned, .. } if is_thinned => f.write_str("msa")?,
            Product::Unpaired { .. } => f.write_str("msa-nofilter")?,
        }
        let (env, chains) = (
            if self.environmental { "-env" } else { "" },
            self.chains.len(),
        );
        let residues: usize = self.chains.iter().map(Vec::len).sum();
        let plural = if chains == 1 { "" } else { "s" };
        write!(f, "{env}, {chains} chain{plural}, {residues} residues")
    }
}

impl Product {
    fn of(route: Route, mode: &str) -> Result<Self, Refusal> {
        let has = |word: &str| mode.split('-').any(|it| it == word);
        let asks_for = |start: &&str| mode.split('-').any(|it| it.starts_with(start));
        if let Some(word) = UNSUPPORTED.into_iter().find(asks_for) {
            return Err(refusal(format!("this server lacks the mode {word}")));
        }
        match (route, has("pairgreedy"), has("paircomplete")) {
            (Route::Msa, ..) => Ok(Self::Unpaired {
                is_thinned: !has("nofilter"),
                templates: !has("notemplates"),
            }),
            (Route::Pair, _, false) => Ok(Self::Paired(Pairing::Greedy)),
            (Route::Pair, false, true) => Ok(Self::Paired(Pairing::Complete)),
            (Route::Pair, true, true) => {
                Err(refusal("a mode is pairgreedy or paircomplete, not both"))
            }
        }
    }
}

/// The name and the residues of a record. Clients count on a column for each letter that they have
/// sent, so unlike in a file no gap or number is passed over.
fn query(record: &str) -> Result<(String, Vec<Residue>), String> {
    let (name, letters) = record.split_once('\n').unwrap_or((record, ""));
    let name = name.trim();
    if !(1..=MAX_NAME_BYTES).contains(&name.len()) || name.contains(char::is_control) {
        return Err(format!(
            "a name has 1 to {MAX_NAME_BYTES} bytes, and no control characters"
        ));
    }
    let residue = |letter: char| match letter.is_ascii_alphabetic() {
        true => Ok(Residue::of(letter as u8)),
        false => Err(format!("{letter:?} is not an amino acid")),
    };
    let letters = letters.chars().filter(|it| !it.is_whitespace());
    let residues: Vec<_> = letters.map(residue).collect::<Result<_, _>>()?;
    if residues.is_empty() {
        return Err("it has no residues".into());
    }
    if is_nucleotide(&residues) {
        return Err("this is a nucleotide sequence, not a protein".into());
    }
    Ok((name.to_owned(), residues))
}

fn refusal(cause: impl Into<String>) -> Refusal {
    Refusal::Form(cause.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;

    fn parse(route: Route, form: &str) -> Result<Request, Refusal> {
        Request::parse(route, form.as_bytes(), 3)
    }

    #[test]
    fn a_repeated_sequence_is_one_chain_under_both_names() {
        let form =
            "email=&mode=paircomplete-env&q=%3Ea+b%0D%0AMK%0D%0Avl%0A%3E2%0AW%0A%3E3%0AMKVL%0A%0A";
        let expected = Request {
            product: Product::Paired(Pairing::Complete),
            environmental: true,
            queries: vec![("a b".into(), 0), ("2".into(), 1), ("3".into(), 0)],
            chains: vec![encode("MKVL"), encode("W")],
        };
        assert_eq!(parse(Route::Pair, form), Ok(expected));
    }

    #[test]
    fn each_mode_of_the_clients_has_its_meaning() {
        for (mode, is_thinned, environmental) in [
            ("env", true, true),
            ("all", true, false),
            ("env-nofilter", false, true),
            ("nofilter-future", false, false),
        ] {
            let request = parse(Route::Msa, &format!("q=>1\nMK&mode={mode}")).unwrap();
            let templates = true;
            assert_eq!(
                request.product,
                Product::Unpaired {
                    is_thinned,
                    templates
                }
            );
            assert_eq!(request.environmental, environmental);
        }
    }

    #[test]
    fn a_refusal_says_why_and_quotes_no_query() {
        let long = format!("q=>SECRET\n{}", "W".repeat(MAX_CHAIN_LENGTH + 1));
        let dna = format!("q=>SECRET\n{}", "ACGT".repeat(20));
        for (form, reason) in [
            ("mode=env", "Form(\"the URL-encoded form needs"),
            ("q=SECRET", "Query(\"q is no FASTA"),
            ("q=>1\nW\n>SECRET\n", "Query(\"query 2: it has no residues"),
            ("q=>SECRET\nSEC-RET", "Query(\"query 1: '-' is not"),
            ("q=>SECRET%00\nW", "Query(\"query 1: a name has"),
            (
                "q=>1\nW\n>2\nW\n>3\nW\n>4\nW",
                "Form(\"more than the limit of 3",
            ),
            ("q=>1\nW&mode=pairgreedy-paircomplete", "Form(\"a mode is"),
            ("q=>1\nW&mode=pairfilterprox_5", "Form(\"this server lacks"),
            (&long, "Form(\"query 1 is longer"),
            (&dna, "Query(\"query 1: this is a nucleotide"),
        ] {
            let refusal = format!("{:?}", parse(Route::Pair, form).unwrap_err());
            assert!(
                refusal.starts_with(reason) && !refusal.contains("SECRET"),
                "{refusal}"
            );
        }
    }
}
