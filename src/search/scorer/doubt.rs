//! Scoring with a profile whose rows may be there by chance.
//!
//! A chance row vouches for itself and for its family. So what only such rows find is false if its
//! score came by chance or if they did, and the two chances add up. To be surer than that, a hit
//! must be found by a profile without them.

use super::{Domain, Scorer, Scratch, Shortlist, Target};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::search::filter::{Candidate, FilterScores};
use crate::search::hit::RoundStatistics;
use crate::settings::Reporting;
use crate::units::EValue;

pub(super) struct Doubting {
    /// Without the doubtful rows.
    pub sure: Box<dyn Scorer>,
    /// With them.
    pub bold: Box<dyn Scorer>,
    /// The E-value of those rows.
    pub doubt: EValue,
}

impl Scorer for Doubting {
    fn filter_scores(&self) -> FilterScores<'_> {
        self.bold.filter_scores()
    }

    fn shortlist(
        &self,
        candidates: &[Candidate],
        database: &Database,
        reporting: Reporting,
    ) -> Shortlist {
        let [sure, bold] =
            [&self.sure, &self.bold].map(|it| it.shortlist(candidates, database, reporting));
        let union = |mut all: Vec<Candidate>| {
            all.sort_unstable_by_key(|it| it.ordinal);
            all.dedup();
            all
        };
        let eligible = union([sure.eligible, bold.eligible].concat());
        let mut extra = union([sure.extra, bold.extra].concat());
        extra.retain(|it| (eligible.binary_search_by_key(&it.ordinal, |it| it.ordinal)).is_err());
        Shortlist { eligible, extra }
    }

    /// The bold profile judges every alignment that is no surer than the doubtful rows are.
    fn domains(&self, target: Target, scratch: &mut Scratch) -> Vec<Domain> {
        let cutoff = self.doubt;
        let mut domains = self.sure.domains(Target { cutoff, ..target }, scratch);
        let mut others = self.bold.domains(target, scratch);
        others.retain(|new| !domains.iter().any(|old| old.region.repeats(&new.region)));
        for mut domain in others {
            domain.score = domain.score.doubted(self.doubt, self.statistics());
            domains.push(domain);
        }
        domains.retain(|it| it.score.evalue <= target.cutoff);
        domains
    }

    fn exact_match(
        &self,
        query: &[Residue],
        target: &[Residue],
        start: usize,
        scratch: &mut Scratch,
    ) -> Option<Domain> {
        self.sure.exact_match(query, target, start, scratch)
    }

    fn align(&self, domains: &mut [Domain], target: &[Residue], scratch: &mut Scratch) {
        self.bold.align(domains, target, scratch);
    }

    fn statistics(&self) -> RoundStatistics {
        self.sure.statistics()
    }
}
