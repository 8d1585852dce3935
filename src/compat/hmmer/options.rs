//! jackhmmer's thresholds, in the terms of our search.

use std::ops::Range;

use crate::align::overlap;
use crate::db::Database;
use crate::error::Result;
use crate::search::{Hit, Hsp, Round};
use crate::settings::{Options, Plan, Reporting, RoundLimit, SearchSettings};
use crate::units::{Bits, EValue};

/// What jackhmmer's flags ask for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HmmerOptions {
    pub rounds: u32,
    pub targets: Thresholds,
    /// These apply to conditional E-values.
    pub domains: Thresholds,
    /// HMMER's Z: how many targets E-values assume, in place of the database's count.
    pub comparisons: Option<f64>,
    /// HMMER's domZ: how many conditional E-values assume, in place of the count of reported ones.
    pub domain_comparisons: Option<f64>,
    /// The most targets that are reported.
    pub limit: Option<usize>,
}

/// The greatest E-values that are reported, and that are included in the alignment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    pub report: EValue,
    pub include: EValue,
}

/// What HMMER's rules make of one round's hits and their alignments, which it calls domains.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdicts {
    options: HmmerOptions,
    /// domZ over Z.
    conditioning: f64,
    /// Z.
    searched: f64,
}

impl HmmerOptions {
    /// The default method's settings. Its E-values are in proportion to the database's size, so a
    /// number of targets is a number of residues at their mean length.
    pub(crate) fn settings(&self, database: &Database) -> Result<SearchSettings> {
        let length = database.total_residues() as f64 / database.total_sequences().max(1) as f64;
        let options = Options {
            inclusion: Some(EValue(self.targets.include.0.min(self.targets.report.0))),
            dbsize: (self.comparisons).map(|count| (count * length).round().max(1.0) as u64),
            ..Options::default()
        };
        options.resolve(None)
    }

    /// A target's further domains may count though they are weaker than any reported target, so
    /// the search reports all that it finds anyway, and [`Self::judge`] cuts that down.
    pub(crate) fn plan(&self) -> Plan {
        Plan {
            rounds: RoundLimit::After(self.rounds),
            reporting: Reporting {
                evalue: EValue(self.targets.report.0.max(SearchSettings::COUNTED.0)),
                max_hits: self.limit.unwrap_or(usize::MAX),
            },
            report_every_round: false,
            final_profile: false,
            advises_index: true,
        }
    }

    /// Cuts a round to the targets that are reported.
    pub(crate) fn judge(&self, round: &mut Round, database: &Database) -> Verdicts {
        let searched = (self.comparisons).unwrap_or(database.total_sequences() as f64);
        let mut verdicts = Verdicts {
            options: *self,
            conditioning: 1.0,
            searched,
        };
        (round.hits).retain(|hit| verdicts.of_sequence(hit).0 <= self.targets.report);
        // Positive floats order as their bits do.
        (round.hits).sort_by_cached_key(|hit| verdicts.of_sequence(hit).0.0.to_bits());
        verdicts.conditioning =
            self.domain_comparisons.unwrap_or(round.hits.len() as f64) / searched;
        verdicts
    }
}

impl Verdicts {
    /// The E-value and the score of a whole target. As in HMMER, domains in different parts of it
    /// add up. Their P-values are combined by Fisher's method, and each further one costs a bit.
    pub(crate) fn of_sequence(&self, hit: &Hit) -> (EValue, Bits) {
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
    pub(crate) fn conditional(&self, domain: &Hsp) -> EValue {
        EValue(domain.evalue.0 * self.conditioning)
    }

    /// A hit's reported domains, in the order of its sequence.
    pub(crate) fn reported<'a>(&self, hit: &'a Hit) -> Vec<&'a Hsp> {
        self.domains(hit, self.options.domains.report)
    }

    /// A hit's included domains, in the order of its sequence. A profile may be built from a sample
    /// of the hits, so [`Hit::included`] has no say.
    pub(crate) fn included<'a>(&self, hit: &'a Hit) -> Vec<&'a Hsp> {
        match self.of_sequence(hit).0 <= self.options.targets.include {
            true => self.domains(hit, self.options.domains.include),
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
