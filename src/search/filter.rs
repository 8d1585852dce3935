//! The two filters that keep all but a few targets in a thousand from the final scorer.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::align::{ByteScore, GappedScanner, Scanner};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::matrix::{GapCosts, ScoreRow};
use crate::simd::Backend;
use crate::stats::{Gumbel, Threshold, decoys};
use crate::units::Ordinal;

/// Groups that one task scans: about a quarter of a millisecond for a typical profile.
const SCAN_TASK: u64 = 512;

/// The unrelated targets that reach the final scorer, in a database of middling size.
const CHANCE_CANDIDATES: f64 = 200.0;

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
    const EVERYTHING: Self = Self {
        ungapped: 1.0,
        group: 1.0,
        gapped: 1.0,
    };

    /// Small databases can afford wide filters. In large ones, a weak P-value is no hit.
    fn for_database(database: &Database) -> Self {
        // All of a database up to this size, and less and less of a larger one.
        let affordable = |residues: f64| (residues / database.total_residues() as f64).powf(1.5);
        let gapped = affordable(6e5)
            .max(CHANCE_CANDIDATES / database.len() as f64)
            .max(1e-4);
        Self {
            ungapped: affordable(2e6).max(0.01),
            group: (3.0 * gapped).max(0.002),
            gapped,
        }
    }
}

/// A profile as the filters score it.
#[derive(Clone, Copy)]
pub(super) struct FilterScores<'a> {
    pub columns: &'a [ScoreRow],
    pub gaps: GapCosts,
}

impl FilterScores<'_> {
    /// A share of the best score that there is. A peptide cannot score far above chance, so what
    /// comes this near always passes.
    fn near_perfect(self, share: f64) -> ByteScore {
        let best = |row: &ScoreRow| f64::from(row.iter().fold(0, |best, &score| score.max(best)));
        ByteScore((share * self.columns.iter().map(best).sum::<f64>()).clamp(1.0, 255.0) as u8)
    }
}

/// The filters of a batch of profiles, for one database.
pub(super) struct Filters<'a> {
    database: &'a Database,
    packs: Vec<Pack>,
}

/// The profiles that are scanned together.
struct Pack {
    scanner: Scanner,
    profiles: Vec<ProfileFilter>,
}

struct ProfileFilter {
    /// The profile's place in the batch.
    index: usize,
    aligner: GappedScanner,
    ungapped: Threshold,
    group: Threshold,
    gapped: Threshold,
}

impl<'a> Filters<'a> {
    /// If `exhaustive`, they score every target and pass it.
    pub(super) fn new(
        backend: Backend,
        profiles: &[FilterScores],
        database: &'a Database,
        exhaustive: bool,
    ) -> Self {
        let shares = if exhaustive {
            Shares::EVERYTHING
        } else {
            Shares::for_database(database)
        };
        let calibrate = |(index, ungapped): (usize, Vec<ByteScore>)| {
            let scores = profiles[index];
            let aligner = GappedScanner::new(backend, scores.columns, scores.gaps);
            let gapped = Gumbel::fit(&aligner.scan(&decoys()));
            ProfileFilter {
                index,
                aligner,
                ungapped: Gumbel::fit(&ungapped)
                    .threshold(shares.ungapped, scores.near_perfect(0.5)),
                group: gapped.threshold(shares.group, scores.near_perfect(0.75)),
                gapped: gapped.threshold(shares.gapped, scores.near_perfect(0.75)),
            }
        };
        let pack = |scanner: Scanner| {
            let profiles = scanner
                .profiles()
                .zip(scanner.scan(&decoys()))
                .map(calibrate)
                .collect();
            Pack { scanner, profiles }
        };
        let columns: Vec<_> = profiles.iter().map(|profile| profile.columns).collect();
        Self {
            database,
            packs: Scanner::pack(backend, &columns)
                .into_par_iter()
                .map(pack)
                .collect(),
        }
    }

    /// Each profile's place in the batch and its candidates in these groups.
    pub(super) fn sift(&self, groups: Range<u64>) -> Vec<(usize, Vec<Candidate>)> {
        let sift_pack = |pack: &Pack| -> Vec<_> {
            let starts: Vec<_> = groups.clone().step_by(SCAN_TASK as usize).collect();
            let scan =
                |first: u64| pack.scan(self.database, first..groups.end.min(first + SCAN_TASK));
            let scanned: Vec<_> = starts.into_par_iter().with_max_len(8).map(scan).collect();
            let follow_up = |(place, profile): (usize, &ProfileFilter)| {
                let promising: Vec<u64> = scanned
                    .iter()
                    .flat_map(|task| &task[place])
                    .copied()
                    .collect();
                (profile.index, profile.candidates(self.database, &promising))
            };
            pack.profiles
                .par_iter()
                .enumerate()
                .map(follow_up)
                .collect()
        };
        self.packs
            .par_iter()
            .with_max_len(1)
            .flat_map_iter(sift_pack)
            .collect()
    }
}

impl Pack {
    /// For each profile, the groups whose representative has a good diagonal.
    fn scan(&self, database: &Database, groups: Range<u64>) -> Vec<Vec<u64>> {
        let targets: Vec<&[Residue]> = groups
            .clone()
            .map(|group| database.residues(database.representative(group)))
            .collect();
        let promising = |(profile, scores): (&ProfileFilter, Vec<ByteScore>)| {
            let results = groups.clone().zip(scores.into_iter().zip(&targets));
            results
                .filter(|(_, (score, target))| profile.ungapped.passes(*score, target))
                .map(|(group, _)| group)
                .collect()
        };
        self.profiles
            .iter()
            .zip(self.scanner.scan(&targets))
            .map(promising)
            .collect()
    }
}

impl ProfileFilter {
    /// Aligns these groups' representatives, and the members of those that come near the threshold.
    fn candidates(&self, database: &Database, groups: &[u64]) -> Vec<Candidate> {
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
