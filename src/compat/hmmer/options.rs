//! jackhmmer's thresholds, in the terms of our search.

use std::num::NonZero;
use std::ops::Range;

use crate::align::overlap;
use crate::db::Database;
use crate::error::Result;
use crate::search::{Hit, Hsp, Round};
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

    /// Give E-values as if the database had this many sequences
    #[arg(short = 'Z', value_name = "N", value_parser = comparisons)]
    comparisons: Option<f64>,

    /// Give conditional E-values as if this many targets were reported
    #[arg(long = "domZ", value_name = "N", value_parser = comparisons)]
    domain_comparisons: Option<f64>,

    /// Keep only the best N targets, in every output
    #[arg(long = "seq_limit", value_name = "N")]
    seq_limit: Option<NonZero<usize>>,
}

/// What HMMER's rules make of one round's hits and their alignments, which it calls domains.
#[derive(Clone, Copy, Debug)]
pub(super) struct Verdicts {
    options: Thresholds,
    /// domZ over Z.
    conditioning: f64,
    /// Z.
    searched: f64,
}

impl Thresholds {
    /// The default method's settings. Its E-values are in proportion to the database's size, so a
    /// number of targets is a number of residues at their mean length.
    pub(super) fn settings(&self, database: &Database) -> Result<SearchSettings> {
        let length = database.total_residues() as f64 / database.total_sequences().max(1) as f64;
        let options = Options {
            inclusion: Some(EValue(self.include_targets.0.min(self.report_targets.0))),
            dbsize: (self.comparisons).map(|count| (count * length).round().max(1.0) as u64),
            ..Options::default()
        };
        options.resolve(None)
    }

    /// A target's further domains may count though they are weaker than any reported target, so
    /// the search reports all that it finds anyway, and [`Self::judge`] cuts that down.
    pub(super) fn reporting(&self) -> Reporting {
        let evalue = EValue(self.report_targets.0.max(SearchSettings::COUNTED.0));
        Reporting::new(
            Some(evalue),
            self.seq_limit.map_or(usize::MAX, NonZero::get),
        )
    }

    /// Cuts a round to the targets that are reported.
    pub(super) fn judge(&self, round: &mut Round, database: &Database) -> Verdicts {
        let searched = (self.comparisons).unwrap_or(database.total_sequences() as f64);
        let mut verdicts = Verdicts {
            options: *self,
            conditioning: 1.0,
            searched,
        };
        (round.hits).retain(|hit| verdicts.of_sequence(hit).0 <= self.report_targets);
        // Positive floats order as their bits do.
        (round.hits).sort_by_cached_key(|hit| {
            let (evalue, _) = verdicts.of_sequence(hit);
            evalue.0.to_bits()
        });
        verdicts.conditioning =
            self.domain_comparisons.unwrap_or(round.hits.len() as f64) / searched;
        verdicts
    }
}

impl Verdicts {
    /// The E-value and the score of a whole target. As in HMMER, domains in different parts of it
    /// add up. Their P-values are combined by Fisher's method, and each further one costs a bit.
    pub(super) fn of_sequence(&self, hit: &Hit) -> (EValue, Bits) {
        let mut best = (hit.hsps[0].evalue, hit.hsps[0].bits);
        let (mut taken, mut surprisal, mut bits) = (Vec::<&Range<usize>>::new(), 0.0, 0.0);
        for Hsp {
            alignment,
            evalue,
            bits: own,
            ..
        } in &hit.hsps
        {
            let span = &alignment.target;
            let shared: usize = taken.iter().map(|other| overlap(span, other)).sum();
            if evalue.0 >= self.searched || 4 * shared > span.len() {
                continue;
            }
            surprisal -= (evalue.0.max(f64::MIN_POSITIVE) / self.searched).ln();
            bits += own.0;
            let further = taken.len() as f64;
            let log_tail =
                further * (2.0 * surprisal).ln() - libm::lgamma(further + 1.0) - surprisal;
            let combined = EValue(self.searched * log_tail.exp());
            if !taken.is_empty() && surprisal > further && combined < best.0 {
                best = (combined, Bits(bits));
            }
            taken.push(span);
        }
        best
    }

    /// A domain's E-value in a search of the reported targets alone.
    pub(super) fn conditional(&self, domain: &Hsp) -> EValue {
        EValue(domain.evalue.0 * self.conditioning)
    }

    /// A hit's reported domains, in the order of its sequence.
    pub(super) fn reported<'a>(&self, hit: &'a Hit) -> Vec<&'a Hsp> {
        self.domains(hit, self.options.report_domains)
    }

    /// A hit's included domains, in the order of its sequence. A profile may be built from a sample
    /// of the hits, so [`Hit::included`] has no say.
    pub(super) fn included<'a>(&self, hit: &'a Hit) -> Vec<&'a Hsp> {
        match self.of_sequence(hit).0 <= self.options.include_targets {
            true => self.domains(hit, self.options.include_domains),
            false => Vec::new(),
        }
    }

    fn domains<'a>(&self, hit: &'a Hit, threshold: EValue) -> Vec<&'a Hsp> {
        let passes = |domain: &&Hsp| self.conditional(domain) <= threshold;
        let mut domains: Vec<_> = hit.hsps.iter().filter(passes).collect();
        domains.sort_by_key(|it| (it.alignment.target.start, it.alignment.query.start));
        domains
    }
}

/// Pipelines write these counts as floating-point numbers too.
fn comparisons(text: &str) -> Result<f64, &'static str> {
    number_in(text, 1.0..=1e13).ok_or("a number of sequences is from 1 to 1e13")
}
