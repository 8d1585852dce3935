//! The gapped filter, which also opens the groups whose representatives come near its threshold.

use rayon::prelude::*;

use super::candidate::Candidate;
use super::rates::PassRates;
use super::scores::FilterScores;
use super::seeds::UngappedHit;
use crate::align::{ByteScore, GappedScanner};
use crate::db::Database;
use crate::simd::Backend;
use crate::stats::{Gumbel, Threshold, decoys};
use crate::units::Ordinal;

/// The residues on either side of a seed that its band holds.
const REACH: usize = 96;

/// Seeds within this many columns share a band, and so can share the lanes of a vector.
const TILE: usize = 64;

/// The decoys that calibrate it. Its kernel is a tenth as fast as the scan's.
const DECOYS: usize = 128;

pub(super) struct GappedFilter {
    aligner: GappedScanner,
    columns: usize,
    needs_best: bool,
    group: Threshold,
    gapped: Threshold,
}

impl GappedFilter {
    pub(super) fn new(backend: Backend, scores: FilterScores, rates: PassRates) -> Self {
        let aligner = GappedScanner::new(backend, scores.columns, scores.gaps);
        let chance = Gumbel::fit(&aligner.scan(&decoys()[..DECOYS]));
        let most = scores.near_perfect(0.75);
        Self {
            aligner,
            columns: scores.columns.len(),
            needs_best: scores.needs_best,
            group: chance.threshold(rates.group, most),
            gapped: chance.threshold(rates.gapped, most),
        }
    }

    /// The groups whose representatives come near the threshold in a band around their best seed.
    /// Each has its score there.
    pub(super) fn near_seeds(
        &self,
        database: &Database,
        hits: &mut Vec<UngappedHit>,
    ) -> Vec<(u64, ByteScore)> {
        UngappedHit::keep_best(hits);
        hits.sort_by_key(|hit| hit.seed.query / TILE);
        let residues = |hit: &UngappedHit| database.residues(database.representative(hit.group));
        let align = |hits: &[UngappedHit]| {
            let tile = hits[0].seed.query / TILE * TILE;
            let columns = tile.saturating_sub(REACH)..self.columns.min(tile + TILE + REACH);
            let around = |hit| {
                let target = residues(hit);
                let end = target.len().min(hit.seed.target + REACH);
                &target[hit.seed.target.saturating_sub(REACH).min(end)..end]
            };
            let scores = self
                .aligner
                .scan_within(columns, &Vec::from_iter(hits.iter().map(around)));
            let near = hits
                .iter()
                .zip(scores)
                .filter(|(hit, score)| self.group.passes(*score, residues(hit)));
            Vec::from_iter(near.map(|(hit, score)| (hit.group, score)))
        };
        let tiles = hits.par_chunk_by(|a, b| a.seed.query / TILE == b.seed.query / TILE);
        tiles.flat_map_iter(align).collect()
    }

    /// The candidates among these groups. Each comes with a score that its representative is known
    /// to reach.
    pub(super) fn of_groups(
        &self,
        database: &Database,
        groups: &[(u64, ByteScore)],
    ) -> Vec<Candidate> {
        let candidate = |&(group, score): &(u64, ByteScore)| Candidate {
            ordinal: database.representative(group),
            score,
            is_member: false,
        };
        let mut aligned: Vec<_> = groups.iter().map(candidate).collect();
        self.align(database, &mut aligned);
        let opened = groups
            .iter()
            .zip(&aligned)
            .filter(|(_, it)| passes(&self.group, it, database));
        let members = opened.flat_map(|(&(group, _), _)| database.members(group));
        let members = self.of_sequences(database, members.map(|ordinal| (ordinal, true)));
        aligned.retain(|candidate| passes(&self.gapped, candidate, database));
        aligned.extend(members);
        aligned
    }

    /// The candidates among these sequences, each given with whether it is a member of a group.
    pub(super) fn of_sequences(
        &self,
        database: &Database,
        sequences: impl Iterator<Item = (Ordinal, bool)>,
    ) -> Vec<Candidate> {
        let candidate = |(ordinal, is_member)| Candidate {
            ordinal,
            score: ByteScore::ZERO,
            is_member,
        };
        let mut aligned: Vec<_> = sequences.map(candidate).collect();
        self.align(database, &mut aligned);
        aligned.retain(|candidate| passes(&self.gapped, candidate, database));
        aligned
    }

    /// Gives each its best score, unless the one that it has will do.
    fn align(&self, database: &Database, candidates: &mut [Candidate]) {
        let will_do = |it: &Candidate| {
            it.score == ByteScore::SATURATED
                || !self.needs_best && passes(&self.gapped, it, database)
        };
        let open: Vec<_> = candidates.iter_mut().filter(|it| !will_do(it)).collect();
        let targets: Vec<_> = open
            .iter()
            .map(|it| database.residues(it.ordinal))
            .collect();
        for (candidate, score) in open.into_iter().zip(self.aligner.scan(&targets)) {
            candidate.score = score;
        }
    }
}

fn passes(threshold: &Threshold, candidate: &Candidate, database: &Database) -> bool {
    candidate.score > ByteScore::ZERO
        && threshold.passes(candidate.score, database.residues(candidate.ordinal))
}
