//! Which targets and domains HMMER's rules report and include.

use std::ops::Range;

use super::options::{Threshold, Thresholds};
use super::scale::Scale;
use crate::align::overlap;
use crate::db::Database;
use crate::method::Domain;
use crate::search::{Hit, Hsp, InclusionRule, Round, TargetInRound};
use crate::units::{Bits, EValue};

/// What HMMER's rules make of one round's hits and their alignments, which it calls domains.
#[derive(Clone, Copy, Debug)]
pub(super) struct Verdicts {
    options: Thresholds,
    /// domZ over Z.
    conditioning: f64,
    /// Z.
    searched: f64,
}

impl Verdicts {
    /// Puts a round's scores on HMMER's scale, and cuts it to the targets that are reported.
    pub(super) fn judge(
        options: Thresholds,
        round: &mut Round,
        query_length: usize,
        database: &Database,
    ) -> Self {
        let scale = Scale::new(round.summary.number, query_length);
        for hit in &mut round.hits {
            let length = database.residues(hit.ordinal).len();
            (hit.hsps.iter_mut()).for_each(|hsp| hsp.bits = scale.convert(hsp.bits, length));
        }
        let mut verdicts = Self {
            options,
            conditioning: 1.0,
            searched: options.searched(database),
        };
        let [reported, _] = options.of_targets();
        (round.hits).retain(|hit| reported.admits(verdicts.of_sequence(hit)));
        // Positive floats order as their bits do.
        (round.hits).sort_by_cached_key(|hit| {
            let (evalue, _) = verdicts.of_sequence(hit);
            evalue.0.to_bits()
        });
        let reported = options
            .domain_comparisons
            .unwrap_or(round.hits.len() as f64);
        verdicts.conditioning = reported / verdicts.searched;
        verdicts
    }

    /// The E-value and the score of a whole target.
    pub(super) fn of_sequence(&self, hit: &Hit) -> (EValue, Bits) {
        let domains = hit.hsps.iter();
        combined(
            domains.map(|it| (&it.alignment.target, it.evalue, it.bits)),
            self.searched,
        )
    }

    /// A domain's E-value in a search of the reported targets alone.
    pub(super) fn conditional(&self, domain: &Hsp) -> EValue {
        EValue(domain.evalue.0 * self.conditioning)
    }

    /// A hit's reported domains, in the order of its sequence.
    pub(super) fn reported<'a>(&self, hit: &'a Hit) -> Vec<&'a Hsp> {
        let [reported, _] = self.options.of_domains();
        self.domains(hit, reported)
    }

    /// A hit's included domains, in the order of its sequence. A profile may be built from a sample
    /// of the hits, so [`Hit::included`] has no say.
    pub(super) fn included<'a>(&self, hit: &'a Hit) -> Vec<&'a Hsp> {
        let ([_, targets], [_, domains]) = (self.options.of_targets(), self.options.of_domains());
        match targets.admits(self.of_sequence(hit)) {
            true => self.domains(hit, domains),
            false => Vec::new(),
        }
    }

    fn domains<'a>(&self, hit: &'a Hit, threshold: Threshold) -> Vec<&'a Hsp> {
        let passes = |domain: &&Hsp| threshold.admits((self.conditional(domain), domain.bits));
        let mut domains: Vec<_> = hit.hsps.iter().filter(passes).collect();
        domains.sort_by_key(|it| (it.alignment.target.start, it.alignment.query.start));
        domains
    }
}

/// Keeps from the next profile what falls short of a threshold in bits.
pub(super) struct BitThresholds {
    options: Thresholds,
    /// Z.
    searched: f64,
}

impl BitThresholds {
    /// The rule, if any threshold that bears on inclusion is in bits.
    pub(super) fn of(options: Thresholds, database: &Database) -> Option<Self> {
        let ([reported, included], [_, domains]) = (options.of_targets(), options.of_domains());
        let searched = options.searched(database);
        ([reported, included, domains]
            .iter()
            .any(|it| it.is_of_bits()))
        .then_some(Self { options, searched })
    }
}

impl InclusionRule for BitThresholds {
    fn admits(&self, target: TargetInRound, domains: &[Domain]) -> Vec<bool> {
        let scale = Scale::new(target.round, target.query_length);
        let bits = |domain: &Domain| scale.convert(domain.score.bits, target.length);
        let parts = (domains.iter()).map(|it| (&it.region.target, it.score.evalue, bits(it)));
        let whole = combined(parts, self.searched);
        let is_included = self.options.of_targets().iter().all(|it| it.admits(whole));
        // The conditional E-value is not known yet, and only the best domain goes without it.
        let [_, threshold] = self.options.of_domains();
        let admits = |(place, domain): (usize, &Domain)| {
            place == 0 && !threshold.is_of_bits()
                || threshold.admits((domain.score.evalue, bits(domain)))
        };
        (domains
            .iter()
            .enumerate()
            .map(|it| is_included && admits(it)))
        .collect()
    }
}

/// The E-value and the score of a target with these domains, the best first, among so many targets.
/// As in HMMER, domains in different parts of it add up. Their P-values are combined by Fisher's method.
fn combined<'a>(
    domains: impl Iterator<Item = (&'a Range<usize>, EValue, Bits)>,
    searched: f64,
) -> (EValue, Bits) {
    let mut best = None;
    let (mut taken, mut surprisal, mut bits) = (Vec::<&Range<usize>>::new(), 0.0, 0.0);
    for (span, evalue, own) in domains {
        let best = best.get_or_insert((evalue, own));
        let shared: usize = taken.iter().map(|other| overlap(span, other)).sum();
        if evalue.0 >= searched || 4 * shared > span.len() {
            continue;
        }
        surprisal -= (evalue.0.max(f64::MIN_POSITIVE) / searched).ln();
        bits += own.0;
        let further = taken.len() as f64;
        let log_tail = further * (2.0 * surprisal).ln() - libm::lgamma(further + 1.0) - surprisal;
        let combined = EValue(searched * log_tail.exp());
        // An E-value that has underflowed cannot get better, but its score can.
        let is_better = combined < best.0 || best.0 == EValue(0.0) && bits > best.1.0;
        if !taken.is_empty() && surprisal > further && is_better {
            *best = (EValue(combined.0.min(best.0.0)), Bits(bits));
        }
        taken.push(span);
    }
    best.expect("a target has a domain")
}
