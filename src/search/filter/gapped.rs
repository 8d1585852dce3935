//! The gapped filter, which also opens the groups whose representatives come near its threshold.

use rayon::prelude::*;

use super::rates::PassRates;
use super::seeds::UngappedHit;
use super::tuning::{BAND_REACH, GAPPED_DECOYS, GAPPED_NEAR_PERFECT};
use crate::align::{ByteScore, GappedScanner};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::method::{Candidate, FilterScores};
use crate::simd::Backend;
use crate::stats::{Gumbel, Threshold, decoys};

/// Seeds within this many columns share a band, and so can share the lanes of a vector.
const TILE: usize = 32;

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
    pub(super) fn near_seeds(&self, hits: &mut [UngappedHit]) -> Vec<(u64, ByteScore)> {
        hits.sort_by_key(|hit| hit.seed.query / TILE);
        let (database, length) = (self.database, self.scores.columns.len());
        let residues = |hit: &UngappedHit| database.residues_of_group(hit.group);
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
    pub(super) fn of_groups(&self, groups: Vec<(u64, ByteScore)>) -> Vec<Candidate> {
        let database = self.database;
        let target = |&(group, score): &_| (database.residues_of_group(group), score);
        let mut targets = Vec::from_iter(groups.iter().map(target));
        self.align(&mut targets);
        let (mut candidates, mut members) = (Vec::new(), Vec::new());
        for ((group, _), (residues, score)) in groups.into_iter().zip(targets) {
            if passes(&self.group, residues, score) {
                members.extend(members_of(database, group));
            }
            if passes(&self.gapped, residues, score) {
                let representative = database.representative(group);
                candidates.extend(representative.map(|ordinal| Candidate::scored(ordinal, score)));
            }
        }
        candidates.extend(self.of_sequences(members));
        candidates
    }

    /// The candidates among these unscored sequences.
    pub(super) fn of_sequences(&self, sequences: Vec<Candidate>) -> Vec<Candidate> {
        (self.database).fetch_residues(sequences.par_iter().map(|it| it.ordinal));
        let target = |it: &Candidate| (self.database.residues(it.ordinal), ByteScore::ZERO);
        let mut targets = Vec::from_iter(sequences.iter().map(target));
        self.align(&mut targets);
        let aligned = sequences.into_iter().zip(targets);
        let passing =
            aligned.filter(|&(_, (residues, score))| passes(&self.gapped, residues, score));
        Vec::from_iter(passing.map(|(sequence, (_, score))| Candidate { score, ..sequence }))
    }

    /// Gives each target its Smith-Waterman score, unless the score that it has already will do.
    fn align(&self, targets: &mut [(&[Residue], ByteScore)]) {
        let will_do = |residues, score| {
            score == ByteScore::SATURATED
                || !self.scores.needs_best && passes(&self.gapped, residues, score)
        };
        let open = targets
            .iter_mut()
            .filter(|(residues, score)| !will_do(residues, *score));
        let (residues, open): (Vec<_>, Vec<_>) =
            open.map(|(residues, score)| (*residues, score)).unzip();
        for (score, aligned) in open.into_iter().zip(self.aligner.scan(&residues)) {
            *score = aligned;
        }
    }
}

fn passes(threshold: &Threshold, target: &[Residue], score: ByteScore) -> bool {
    score > ByteScore::ZERO && threshold.passes(score, target)
}

/// A group's members. If a subset lacks its representative, the first takes that role.
pub(super) fn members_of(database: &Database, group: u64) -> impl Iterator<Item = Candidate> {
    let members = database.members(group).enumerate();
    members.map(move |(place, ordinal)| {
        Candidate::unscored(
            ordinal,
            place > 0 || database.representative(group).is_some(),
        )
    })
}
