//! One profile's thresholds, and its gapped filter.

use super::candidate::Candidate;
use super::rates::{PassRates, RETAINED};
use crate::align::{ByteScore, GappedScanner};
use crate::db::Database;
use crate::matrix::{GapCosts, ScoreRow};
use crate::simd::Backend;
use crate::stats::{Gumbel, Threshold, decoys};
use crate::units::Ordinal;

/// A profile as the filters score it.
#[derive(Clone, Copy)]
pub(in crate::search) struct FilterScores<'a> {
    pub columns: &'a [ScoreRow],
    pub gaps: GapCosts,
}

impl FilterScores<'_> {
    /// A share of the best score that there is. A peptide cannot score far above chance, so what
    /// comes this near always passes.
    pub(super) fn near_perfect(self, share: f64) -> ByteScore {
        let best = |row: &ScoreRow| f64::from(row.iter().fold(0, |best, &score| score.max(best)));
        ByteScore((share * self.columns.iter().map(best).sum::<f64>()).clamp(1.0, 255.0) as u8)
    }
}

pub(super) struct ProfileFilter {
    pub rates: PassRates,
    pub ungapped: Threshold,
    pub retained: Threshold,
    aligner: GappedScanner,
    group: Threshold,
    gapped: Threshold,
}

impl ProfileFilter {
    /// `scanned` has the scan's score for each of the [`decoys`].
    pub(super) fn new(
        backend: Backend,
        scores: FilterScores,
        scanned: &[ByteScore],
        rates: PassRates,
    ) -> Self {
        let aligner = GappedScanner::new(backend, scores.columns, scores.gaps);
        let (ungapped, gapped) = (Gumbel::fit(scanned), Gumbel::fit(&aligner.scan(&decoys())));
        let (half, most) = (scores.near_perfect(0.5), scores.near_perfect(0.75));
        Self {
            rates,
            ungapped: ungapped.threshold(rates.ungapped, half),
            retained: ungapped.threshold(RETAINED, half),
            aligner,
            group: gapped.threshold(rates.group, most),
            gapped: gapped.threshold(rates.gapped, most),
        }
    }

    /// Aligns these groups' representatives, and the members of those that come near the threshold.
    pub(super) fn candidates(&self, database: &Database, groups: &[u64]) -> Vec<Candidate> {
        let passes = |threshold: &Threshold, it: &Candidate| {
            it.score > ByteScore::ZERO && threshold.passes(it.score, database.residues(it.ordinal))
        };
        let representatives = groups.iter().map(|&group| database.representative(group));
        let mut aligned = self.align(database, representatives.collect(), false);
        let opened = groups
            .iter()
            .zip(&aligned)
            .filter(|(_, representative)| passes(&self.group, representative));
        let members = opened
            .flat_map(|(&group, _)| database.members(group))
            .collect();
        aligned.extend(self.align(database, members, true));
        aligned.retain(|candidate| passes(&self.gapped, candidate));
        aligned
    }

    /// Each target with its gapped score.
    fn align(
        &self,
        database: &Database,
        ordinals: Vec<Ordinal>,
        is_member: bool,
    ) -> Vec<Candidate> {
        let targets: Vec<_> = ordinals
            .iter()
            .map(|&ordinal| database.residues(ordinal))
            .collect();
        let scores = self.aligner.scan(&targets);
        ordinals
            .into_iter()
            .zip(scores)
            .map(|(ordinal, score)| Candidate {
                ordinal,
                score,
                is_member,
            })
            .collect()
    }
}
