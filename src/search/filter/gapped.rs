//! The gapped filter, which also opens the groups whose representatives come near its threshold.

use rayon::prelude::*;

use super::rates::PassRates;
use super::seeds::UngappedHit;
use super::tuning::{BAND_REACH, GAPPED_DECOYS, GAPPED_NEAR_PERFECT};
use crate::align::{ByteScore, GappedScanner};
use crate::db::Database;
use crate::method::{Candidate, FilterScores};
use crate::simd::Backend;
use crate::stats::{Gumbel, Threshold, decoys};

/// Seeds within this many columns share a band, and so can share the lanes of a vector.
const TILE: usize = 64;

pub(super) struct GappedFilter<'a> {
    database: &'a Database,
    aligner: GappedScanner,
    scores: FilterScores<'a>,
    /// A representative that reaches this threshold has its group's members aligned.
    group: Threshold,
    gapped: Threshold,
}

impl<'a> GappedFilter<'a> {
    pub(super) fn new(
        backend: Backend,
        database: &'a Database,
        scores: FilterScores<'a>,
        rates: PassRates,
    ) -> Self {
        let aligner = GappedScanner::new(backend, scores.columns, scores.gaps);
        let chance = Gumbel::fit(&aligner.scan(&decoys()[..GAPPED_DECOYS]));
        let most = scores.near_perfect(GAPPED_NEAR_PERFECT);
        Self {
            database,
            aligner,
            scores,
            group: chance.threshold(rates.group, most),
            gapped: chance.threshold(rates.gapped, most),
        }
    }

    /// The groups whose representatives reach the group threshold in a band around their best seed.
    /// Each group comes with its score in that band.
    pub(super) fn near_seeds(&self, hits: &mut Vec<UngappedHit>) -> Vec<(u64, ByteScore)> {
        UngappedHit::keep_best(hits);
        hits.sort_by_key(|hit| hit.seed.query / TILE);
        let (database, length) = (self.database, self.scores.columns.len());
        let residues = |hit: &UngappedHit| database.residues(database.representative(hit.group));
        let align = |hits: &[UngappedHit]| {
            let tile = hits[0].seed.query / TILE * TILE;
            let columns = tile.saturating_sub(BAND_REACH)..length.min(tile + TILE + BAND_REACH);
            let around = Vec::from_iter(hits.iter().map(|hit| {
                let target = residues(hit);
                let end = target.len().min(hit.seed.target + BAND_REACH);
                &target[hit.seed.target.saturating_sub(BAND_REACH).min(end)..end]
            }));
            let scored = hits.iter().zip(self.aligner.scan_within(columns, &around));
            let near = scored.filter(|(hit, score)| self.group.passes(*score, residues(hit)));
            Vec::from_iter(near.map(|(hit, score)| (hit.group, score)))
        };
        let tiles = hits.par_chunk_by(|a, b| a.seed.query / TILE == b.seed.query / TILE);
        tiles.flat_map_iter(align).collect()
    }

    /// The candidates in these groups. Each group comes with a score that its representative is
    /// known to reach.
    pub(super) fn of_groups(&self, groups: &[(u64, ByteScore)]) -> Vec<Candidate> {
        let mut aligned = Vec::from_iter(groups.iter().map(|&(group, score)| Candidate {
            ordinal: self.database.representative(group),
            score,
            is_member: false,
        }));
        self.align(&mut aligned);
        let members = (groups.iter().zip(&aligned))
            .filter(|(_, representative)| self.passes(&self.group, representative))
            .flat_map(|(&(group, _), _)| self.database.members(group))
            .map(|ordinal| Candidate::unscored(ordinal, true));
        let members = self.of_sequences(members.collect());
        aligned.retain(|candidate| self.passes(&self.gapped, candidate));
        aligned.extend(members);
        aligned
    }

    /// The candidates among these unscored sequences.
    pub(super) fn of_sequences(&self, mut sequences: Vec<Candidate>) -> Vec<Candidate> {
        self.align(&mut sequences);
        sequences.retain(|candidate| self.passes(&self.gapped, candidate));
        sequences
    }

    /// Gives each target its Smith-Waterman score, unless the score that it has already will do.
    fn align(&self, targets: &mut [Candidate]) {
        let will_do = |target: &Candidate| {
            target.score == ByteScore::SATURATED
                || !self.scores.needs_best && self.passes(&self.gapped, target)
        };
        let open = Vec::from_iter(targets.iter_mut().filter(|target| !will_do(target)));
        let residues = (open.iter()).map(|target| self.database.residues(target.ordinal));
        let scores = self.aligner.scan(&Vec::from_iter(residues));
        for (target, score) in open.into_iter().zip(scores) {
            target.score = score;
        }
    }

    fn passes(&self, threshold: &Threshold, target: &Candidate) -> bool {
        target.score > ByteScore::ZERO
            && threshold.passes(target.score, self.database.residues(target.ordinal))
    }
}
