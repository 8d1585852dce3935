//! jackhmmer's thresholds, in the terms of our search.

use std::num::NonZero;

use crate::db::Database;
use crate::error::Result;
use crate::settings::{Options, Reporting, SearchSettings};
use crate::units::{Bits, EValue, number_in};

#[derive(clap::Args, Clone, Copy, Debug)]
#[command(next_help_heading = "Thresholds")]
pub(super) struct Thresholds {
    /// Report targets up to this E-value
    #[arg(short = 'E', value_name = "E", default_value = "10")]
    report_targets: EValue,

    /// Include reported targets up to this E-value in the alignment and the next profile
    #[arg(long = "incE", value_name = "E", default_value = "0.001")]
    include_targets: EValue,

    /// Report their domains up to this conditional E-value in --domtblout
    #[arg(long = "domE", value_name = "E", default_value = "10")]
    report_domains: EValue,

    /// Include their domains up to this conditional E-value in the alignment
    #[arg(long = "incdomE", value_name = "E", default_value = "0.001")]
    include_domains: EValue,

    /// Report targets from this score on, in place of -E
    #[arg(short = 'T', value_name = "BITS", value_parser = bits, conflicts_with = "report_targets")]
    report_targets_from: Option<Bits>,

    /// Include reported targets from this score on, in place of --incE
    #[arg(long = "incT", value_name = "BITS", value_parser = bits, conflicts_with = "include_targets")]
    include_targets_from: Option<Bits>,

    /// Report their domains from this score on, in place of --domE
    #[arg(long = "domT", value_name = "BITS", value_parser = bits, conflicts_with = "report_domains")]
    report_domains_from: Option<Bits>,

    /// Include their domains from this score on in the alignment and the next profile, in place of --incdomE
    #[arg(long = "incdomT", value_name = "BITS", value_parser = bits, conflicts_with = "include_domains")]
    include_domains_from: Option<Bits>,

    /// Give E-values as if the database had this many sequences
    #[arg(short = 'Z', value_name = "N", value_parser = comparisons)]
    comparisons: Option<f64>,

    /// Give conditional E-values as if this many targets were reported
    #[arg(long = "domZ", value_name = "N", value_parser = comparisons)]
    pub domain_comparisons: Option<f64>,

    /// Keep only the best N targets, in every output
    #[arg(long = "seq_limit", value_name = "N")]
    seq_limit: Option<NonZero<usize>>,
}

/// What a target or a domain must reach.
#[derive(Clone, Copy, Debug)]
pub(super) enum Threshold {
    EValue(EValue),
    Bits(Bits),
}

impl Threshold {
    fn new(evalue: EValue, bits: Option<Bits>) -> Self {
        bits.map_or(Self::EValue(evalue), Self::Bits)
    }

    pub(super) fn admits(self, (evalue, bits): (EValue, Bits)) -> bool {
        match self {
            Self::EValue(most) => evalue <= most,
            Self::Bits(least) => bits >= least,
        }
    }

    pub(super) fn is_of_bits(self) -> bool {
        matches!(self, Self::Bits(_))
    }
}

impl Thresholds {
    /// For reporting, and for including.
    pub(super) fn of_targets(&self) -> [Threshold; 2] {
        [
            Threshold::new(self.report_targets, self.report_targets_from),
            Threshold::new(self.include_targets, self.include_targets_from),
        ]
    }

    /// For reporting, and for including.
    pub(super) fn of_domains(&self) -> [Threshold; 2] {
        [
            Threshold::new(self.report_domains, self.report_domains_from),
            Threshold::new(self.include_domains, self.include_domains_from),
        ]
    }

    /// Z.
    pub(super) fn searched(&self, database: &Database) -> f64 {
        (self.comparisons).unwrap_or(database.total_sequences() as f64)
    }

    /// The default method's settings. Its E-values are in proportion to the database's size, so a
    /// number of targets is a number of residues at their mean length.
    pub(super) fn settings(&self, database: &Database) -> Result<SearchSettings> {
        let length = database.total_residues() as f64 / database.total_sequences().max(1) as f64;
        let included =
            (self.include_targets_from).map_or(self.include_targets, |_| SearchSettings::COUNTED);
        let options = Options {
            inclusion: Some(EValue(included.0.min(self.report_targets.0))),
            dbsize: (self.comparisons).map(|count| (count * length).round().max(1.0) as u64),
            ..Options::default()
        };
        options.resolve(None)
    }

    /// A target's further domains may count though they are weaker than any reported target, so
    /// the search reports all that it finds anyway, and the verdicts cut that down.
    pub(super) fn reporting(&self) -> Reporting {
        let evalue = EValue(self.report_targets.0.max(SearchSettings::COUNTED.0));
        Reporting::new(
            Some(evalue),
            self.seq_limit.map_or(usize::MAX, NonZero::get),
        )
    }
}

fn bits(text: &str) -> Result<Bits, &'static str> {
    (number_in(text, -1e6..=1e6).map(Bits)).ok_or("a score is a number of bits")
}

/// Pipelines write these counts as floating-point numbers too.
fn comparisons(text: &str) -> Result<f64, &'static str> {
    number_in(text, 1.0..=1e13).ok_or("a number of sequences is from 1 to 1e13")
}
