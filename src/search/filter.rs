//! The two filters that keep all but a few targets in a thousand from the final scorer.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::align::{ByteScore, GappedScanner, Scanner};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::matrix::{GapCosts, ScoreRow};
use crate::simd::Backend;
use crate::stats::{Gumbel, Threshold};
use crate::units::Ordinal;

/// Groups that one task scans: about a quarter of a millisecond for a typical profile.
const SCAN_TASK: u64 = 512;

/// Targets that one task aligns: enough to sort them into even batches of lanes.
const ALIGN_TASK: usize = 512;

/// The unrelated targets that reach the final scorer, in a database of middling size.
const CHANCE_CANDIDATES: f64 = 300.0;

/// A target that passed the filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Packed", into = "Packed")]
pub(crate) struct Candidate {
    pub ordinal: Ordinal,
    /// In the gapped filter.
    pub score: ByteScore,
    /// Whether a representative stands for it.
    pub is_member: bool,
}

/// A checkpoint holds thousands of candidates, and need not name their fields each time.
type Packed = (Ordinal, ByteScore, bool);

impl From<Packed> for Candidate {
    fn from((ordinal, score, is_member): Packed) -> Self {
        Self {
            ordinal,
            score,
            is_member,
        }
    }
}

impl From<Candidate> for Packed {
    fn from(candidate: Candidate) -> Self {
        (candidate.ordinal, candidate.score, candidate.is_member)
    }
}

/// The shares of unrelated targets that each test lets through.
#[derive(Clone, Copy, Debug)]
struct Shares {
    ungapped: f64,
    /// Of representatives, whose group is then opened.
    group: f64,
    gapped: f64,
}

impl Shares {
    /// Small databases can afford wide filters. In large ones, a weak P-value is no hit.
    fn for_database(database: &Database) -> Self {
        // All of a database up to this size, and less and less of a larger one.
        let affordable = |residues: f64| (residues / database.total_residues() as f64).powf(1.5);
        let gapped = affordable(6e5)
            .max(CHANCE_CANDIDATES / database.len() as f64)
            .max(1e-4);
        Self {
            ungapped: affordable(2e6).max(0.02),
            group: (3.0 * gapped).max(0.002),
            gapped,
        }
    }
}

/// One profile's filters for one database.
pub(super) struct Filters {
    scanner: Scanner,
    aligner: GappedScanner,
    ungapped: Threshold,
    group: Threshold,
    gapped: Threshold,
}

impl Filters {
    /// Filters on these scores. If `exhaustive`, they score every target and pass it.
    pub(super) fn new(
        backend: Backend,
        scores: &[ScoreRow],
        gaps: GapCosts,
        database: &Database,
        exhaustive: bool,
    ) -> Self {
        let shares = match exhaustive {
            true => Shares {
                ungapped: 1.0,
                group: 1.0,
                gapped: 1.0,
            },
            false => Shares::for_database(database),
        };
        // A peptide cannot score far above chance, so what comes near its best always passes.
        let attainable: i64 = scores
            .iter()
            .map(|row| row.iter().fold(0, |best, &score| best.max(score.into())))
            .sum();
        let [half, most] =
            [2, 3].map(|quarters| ByteScore((attainable * quarters / 4).clamp(1, 255) as u8));

        let (scanner, aligner) = (
            Scanner::new(backend, scores),
            GappedScanner::new(backend, scores, gaps),
        );
        let ungapped = Gumbel::of(|decoys| scanner.scan(decoys));
        let gapped = Gumbel::of(|decoys| aligner.scan(decoys));
        Self {
            ungapped: ungapped.threshold(shares.ungapped, half),
            group: gapped.threshold(shares.group, most),
            gapped: gapped.threshold(shares.gapped, most),
            scanner,
            aligner,
        }
    }

    /// The candidates in these groups, in no useful order.
    pub(super) fn sift(&self, database: &Database, groups: Range<u64>) -> Vec<Candidate> {
        let tasks: Vec<_> = groups.clone().step_by(SCAN_TASK as usize).collect();
        let promising: Vec<u64> = tasks
            .into_par_iter()
            .flat_map_iter(|first| self.scan(database, first..groups.end.min(first + SCAN_TASK)))
            .collect();

        let representatives: Vec<_> = promising
            .iter()
            .map(|&group| database.representative(group))
            .collect();
        let mut aligned = self.align(database, &representatives, false);
        let members: Vec<_> = (promising.iter().zip(&aligned))
            .filter(|(_, Candidate { ordinal, score, .. })| {
                self.group.passes(*score, database.residues(*ordinal))
            })
            .flat_map(|(&group, _)| database.members(group))
            .collect();
        aligned.extend(self.align(database, &members, true));
        aligned.retain(|&Candidate { ordinal, score, .. }| {
            score > ByteScore::ZERO && self.gapped.passes(score, database.residues(ordinal))
        });
        aligned
    }

    /// The groups whose representative has a good diagonal.
    fn scan(&self, database: &Database, groups: Range<u64>) -> Vec<u64> {
        let targets: Vec<&[Residue]> = groups
            .clone()
            .map(|group| database.residues(database.representative(group)))
            .collect();
        let scores = self.scanner.scan(&targets);
        let results = groups.zip(scores.into_iter().zip(targets));
        results
            .filter(|(_, (score, target))| self.ungapped.passes(*score, target))
            .map(|(group, _)| group)
            .collect()
    }

    /// Each target with its gapped score.
    fn align(&self, database: &Database, ordinals: &[Ordinal], is_member: bool) -> Vec<Candidate> {
        let task = |ordinals: &[Ordinal]| {
            let targets: Vec<_> = ordinals
                .iter()
                .map(|&ordinal| database.residues(ordinal))
                .collect();
            self.aligner.scan(&targets)
        };
        let scores: Vec<_> = ordinals
            .par_chunks(ALIGN_TASK)
            .flat_map_iter(task)
            .collect();
        ordinals
            .iter()
            .zip(scores)
            .map(|(&ordinal, score)| Candidate {
                ordinal,
                score,
                is_member,
            })
            .collect()
    }
}
