//! Scoring with a profile whose rows may be there by chance.
//!
//! A chance row vouches for itself and for its family. So a hit that only such rows find is false if
//! its own score came by chance or if the rows did, and the two chances add up. To be surer than
//! that, a hit must be found by a profile without those rows.

use super::tuning::FITTED;
use crate::method::{Domain, RoundStatistics};
use crate::profile::FrequencyProfile;
use crate::units::{Bits, EValue, Nats};

/// A scorer of a profile, and of each of its variants that has fewer or more doubtful rows.
pub(crate) struct Variants<T> {
    pub own: T,
    /// The bare query, if all the profile's rows are in doubt.
    bare: Option<T>,
    /// The E-value of those rows.
    doubt: Option<EValue>,
    /// The tentative twin, which has the marginal rows as well.
    twin: Option<T>,
}

impl<T> Variants<T> {
    pub(crate) fn new(
        profile: &FrequencyProfile,
        uses_twin: bool,
        scorer: impl Fn(&FrequencyProfile) -> T,
    ) -> Self {
        let bare = |_| scorer(&FrequencyProfile::of_query(profile.query.clone()));
        let twin = uses_twin.then(|| profile.twin()).flatten();
        Self {
            own: scorer(profile),
            bare: profile.doubt.map(bare),
            doubt: profile.doubt,
            twin: twin.as_ref().map(&scorer),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        [&self.own].into_iter().chain(&self.bare).chain(&self.twin)
    }

    /// The variants that have rows, the fullest first.
    pub(crate) fn profiles_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.twin.iter_mut().chain([&mut self.own])
    }

    /// The variant with the fewest rows.
    pub(super) fn surest(&self) -> &T {
        self.bare.as_ref().unwrap_or(&self.own)
    }

    /// The variant with the most rows.
    pub(super) fn fullest(&self) -> &T {
        self.twin.as_ref().unwrap_or(&self.own)
    }

    /// One target's alignments up to `cutoff`. `find` gives those of one variant, up to an E-value.
    pub(crate) fn merged_domains(
        &self,
        cutoff: EValue,
        statistics: RoundStatistics,
        mut find: impl FnMut(&T, EValue) -> Vec<Domain>,
    ) -> Vec<Domain> {
        // A variant keeps the alignments that are surer than the rows which the next one adds.
        // The guard holds the share of chance rows in a twin below the false discovery rate.
        let twin_doubt = EValue(FITTED.false_discovery_rate);
        let own_cutoff = self.twin.as_ref().map_or(cutoff, |_| twin_doubt);
        let mut domains = find(self.surest(), self.doubt.unwrap_or(own_cutoff));
        let own = self.doubt.map(|doubt| (&self.own, doubt, own_cutoff));
        let twin = self.twin.as_ref().map(|twin| (twin, twin_doubt, cutoff));
        for (variant, doubt, cutoff) in own.into_iter().chain(twin) {
            let mut others = find(variant, cutoff);
            others.retain(|new| !domains.iter().any(|old| old.region.repeats(&new.region)));
            let doubted = |domain| doubted(domain, doubt, statistics);
            domains.extend(others.into_iter().map(doubted));
            domains.retain(|domain| domain.score.evalue <= cutoff);
        }
        domains
    }
}

/// Adds `doubt` to a domain's E-value, and lowers its scores to match.
fn doubted(mut domain: Domain, doubt: EValue, statistics: RoundStatistics) -> Domain {
    let score = &mut domain.score;
    let evalue = EValue(score.evalue.0 + doubt.0);
    let loss = Nats((evalue.0 / score.evalue.0.max(f64::MIN_POSITIVE)).ln());
    score.raw -= (loss.0 / statistics.gapped.lambda).round() as i32;
    score.bits.0 -= Bits::from(loss).0;
    score.evalue = evalue;
    domain
}
