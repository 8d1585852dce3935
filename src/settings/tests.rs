//! Holds the command, the API, Python and the checkpoint to one list of settings.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::{CommandFactory, Parser};

use super::*;
use crate::alphabet::encode;
use crate::error::{Error, Result};
use crate::files::Text;
use crate::profile::{FrequencyProfile, ObservationMethod};
use crate::search::CheckpointData;
use crate::sequence::Sequence;

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    options: Options,
}

/// A setting's name, a value that is not its default, the same through the API, and the flags that
/// it needs.
type Example = (
    &'static str,
    &'static str,
    fn(Settings) -> Settings,
    &'static str,
);

const MIXTURE: &str = "fixtures/profiles/mixture.txt";
const SUBFAMILIES: &str = "fixtures/profiles/subfamilies.txt";

#[rustfmt::skip]
const EXAMPLES: &[Example] = &[
    ("inclusion", "0.5", |all| all.inclusion(0.5), ""),
    ("max_depth", "7", |all| all.max_depth(7), ""),
    ("composition", "off", |all| all.composition(Composition::Off), "--method psiblast"),
    ("without", "ends,tags", |all| all.without([Part::Ends, Part::Tags]), ""),
    ("dbsize", "900", |all| all.database_size(900), ""),
    ("seg", "", |all| all.seg(true), ""),
    ("sensitivity", "high", |all| all.sensitivity(Sensitivity::High), ""),
    ("exhaustive", "", |all| all.exhaustive(true), ""),
    ("method", "psiblast", |all| all.method(Method::Psiblast), ""),
    ("matrix", "PAM70", |all| all.matrix("PAM70"), ""),
    ("gap_open", "12", |all| all.gap_open(12), ""),
    ("gap_extend", "2", |all| all.gap_extend(2), ""),
    ("ungapped", "", |all| all.ungapped(true), ""),
    ("purge", "80", |all| all.purge(Some(80.0)), ""),
    ("purge", "off", |all| all.purge(None), ""),
    ("weights", "none", |all| all.weights(WeightMethod::None), ""),
    ("subfamilies", SUBFAMILIES, |all| all.subfamilies(SUBFAMILIES), "--weights psic"),
    ("observations", "rows", |all| all.observations(ObservationMethod::Rows), ""),
    ("min_block", "33", |all| all.min_block(33), ""),
    ("pseudocounts", "mdl", |all| all.pseudocounts(PseudocountMethod::Mdl), ""),
    ("prior_count", "3", |all| all.prior_count(3.0), "--pseudocounts constant"),
    ("entropy_scale", "0.1", |all| all.entropy_scale(0.1), "--pseudocounts entropy"),
    ("entropy_exponent", "0.5", |all| all.entropy_exponent(0.5), "--pseudocounts entropy"),
    ("mixture", MIXTURE, |all| all.mixture(MIXTURE), ""),
];

impl Argument for &str {
    type Error = Error;

    fn boolean(&self) -> Result<bool> {
        Ok(self.is_empty())
    }

    fn integer(&self) -> Result<i128> {
        self.parse().map_err(Error::usage)
    }

    fn number(&self) -> Result<f64> {
        self.parse().map_err(Error::usage)
    }

    fn word(&self) -> Result<String> {
        Ok(self.to_string())
    }

    fn words(&self) -> Result<Vec<String>> {
        Ok(self.split(',').map(String::from).collect())
    }

    fn path(&self) -> Result<PathBuf> {
        Ok(self.into())
    }
}

fn parse(flags: &str) -> Options {
    let words = ["psifer"].into_iter().chain(flags.split_whitespace());
    Command::try_parse_from(words).unwrap().options
}

fn names() -> BTreeSet<String> {
    EXAMPLES.iter().map(|(name, ..)| name.to_string()).collect()
}

#[test]
fn every_flag_has_an_example() {
    let command = Command::command();
    let flags = command.get_arguments().filter_map(|flag| flag.get_long());
    assert_eq!(
        BTreeSet::from_iter(flags.map(|flag| flag.replace('-', "_"))),
        names()
    );
}

#[test]
fn a_flag_a_method_and_a_keyword_set_the_same_and_a_checkpoint_keeps_it() {
    for &(name, value, method, needs) in EXAMPLES {
        let by_flag = parse(&format!("{needs} --{} {value}", name.replace('_', "-")));
        let mut by_keyword = Settings(parse(needs));
        assert!(by_keyword.set(name, &value).unwrap(), "{name}");
        assert_eq!(by_keyword.0, by_flag, "{name}");
        assert_eq!(method(Settings(parse(needs))).0, by_flag, "{name}");

        let profile = FrequencyProfile::of_query(Sequence::new("query".into(), encode("MKV")));
        let (settings, mut file) = (by_flag.resolve(None).unwrap(), Vec::new());
        let checkpoint = CheckpointData::of_profile(profile, settings);
        checkpoint.write(&mut file).unwrap();
        let read = CheckpointData::read(Text::from_bytes("file", file).unwrap()).unwrap();
        assert!(read == checkpoint, "{name} is lost in a checkpoint");
        let unset = parse(needs).resolve(None).unwrap();
        assert!(read.settings != unset, "{name} has no effect");
    }
}

#[test]
fn python_declares_and_describes_every_setting() {
    let source = std::fs::read_to_string("python/psifer/_settings.py").unwrap();
    let listed = |indent: &str| -> BTreeSet<String> {
        let name = |line: &str| Some(line.strip_prefix(indent)?.split_once(": ")?.0.to_owned());
        let is_name = |name: &String| name.chars().all(|c| c.is_ascii_lowercase() || c == '_');
        source.lines().filter_map(name).filter(is_name).collect()
    };
    let mut expected = names();
    let of_run = ["evalue", "max_hits", "rows", "include_ids", "exclude_ids"];
    expected.extend(of_run.map(String::from));
    assert_eq!(listed("    "), expected, "the fields");
    assert_eq!(listed("        "), expected, "the docstrings");
}
