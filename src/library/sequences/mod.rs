//! Bare sequences against a library, as in annotating a proteome.
//!
//! Each stage passes a pair by its P-value: ungapped segments in a [`block`] of profiles, the Forward
//! sum through each segment, and that sum once it is corrected for composition. A batch shares the
//! work of laying out the blocks and each [`profile`].

mod block;
mod chance;
mod profile;

use std::sync::OnceLock;

use rayon::prelude::*;

use self::block::Block;
use self::profile::weighted;
pub(super) use self::profile::{SequenceModel, pair_score};
use super::aligner::{Anchor, Traced};
use super::tuning::{BLOCK_COLUMNS, COMPOSITION_MARGIN, COPY_SEGMENTS, MOST_SEGMENTS};
use crate::alphabet::Residue;
use crate::buckets::filled_to;
use crate::db::ScoredColumn;
use crate::method::Scratch;
use crate::method::forward::NEIGHBOURS;
use crate::simd::Backend;
use crate::units::Nats;

/// A sequence, and what is wanted for it.
pub(super) struct BareQuery {
    residues: Vec<Residue>,
    /// What each residue counts for, with any profile.
    weights: Vec<f32>,
    /// The least surprisal of a profile's best alignment.
    least: Nats,
    /// How many segments pass by chance, as [`Block::anchors`] counts them.
    rate: f64,
    pub copies: Option<Copies>,
}

/// A family whose best alignment has the surprisal `sure` has all down to `least` found.
#[derive(Clone, Copy)]
pub(super) struct Copies {
    pub sure: Nats,
    pub least: Nats,
}

/// What one query has found in one profile. Both go by their places.
pub(super) struct Found {
    pub query: usize,
    pub profile: usize,
    /// About best first; never empty. Their scores are surprisals.
    pub alignments: Vec<Traced>,
}

/// The places of profiles with these lengths, in blocks. Those of a block are of much the same length,
/// and so have much the same threshold.
pub(super) fn blocks(lengths: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut all = Vec::from_iter(lengths.zip(0..).filter(|&(length, _)| length > 0));
    all.sort_unstable();
    filled_to(BLOCK_COLUMNS, all)
}

/// Searches the profiles of one block with each query that `is_wanted` when its turn comes.
pub(super) fn search_block(
    backend: Backend,
    profiles: &[&[ScoredColumn]],
    queries: &[BareQuery],
    is_wanted: impl Fn(usize) -> bool + Sync,
) -> Vec<Found> {
    let block = Block::new(backend, profiles);
    let models = Vec::from_iter(profiles.iter().map(|_| OnceLock::new()));
    let search = |place: usize, scratch: &mut Scratch| {
        let query = &queries[place];
        let passed = block.anchors(&query.residues, query.rate, &mut scratch.diagonals);
        let found = passed.into_iter().map(|(profile, anchors)| {
            let model =
                models[profile].get_or_init(|| SequenceModel::new(backend, profiles[profile]));
            let alone = || Block::new(backend, &profiles[profile..=profile]);
            Found {
                query: place,
                profile,
                alignments: query.align(model, &anchors, alone, scratch),
            }
        });
        Vec::from_iter(found.filter(|found| !found.alignments.is_empty()))
    };
    let wanted = (0..queries.len())
        .into_par_iter()
        .with_min_len(8)
        .filter(|&it| is_wanted(it));
    (wanted.flat_map_iter(|place| Scratch::with(|scratch| search(place, scratch)))).collect()
}

impl BareQuery {
    pub(super) fn new(residues: Vec<Residue>, least: Nats, rate: f64) -> Self {
        Self {
            weights: NEIGHBOURS.factors(&residues).collect(),
            residues,
            least,
            rate: rate.min(MOST_SEGMENTS),
            copies: None,
        }
    }

    /// The later stages, for a profile that has segments. `alone` makes a block of it.
    fn align(
        &self,
        model: &SequenceModel,
        anchors: &[Anchor],
        alone: impl Fn() -> Block,
        scratch: &mut Scratch,
    ) -> Vec<Traced> {
        let Scratch {
            diagonals,
            bands,
            weights,
            ..
        } = scratch;
        let surprisal = |sum| model.chance.surprisal(sum, self.residues.len());
        let is_near = |&anchor: &Anchor| {
            let sum = (model.aligner).sum(weighted(&self.residues, &self.weights), anchor, bands);
            surprisal(sum).0 + COMPOSITION_MARGIN.0 >= self.least.0
        };
        let Some(first) = anchors.iter().position(is_near) else {
            return Vec::new();
        };
        weights.clone_from(&self.weights);
        model.composition.correct(&self.residues, weights);
        let query = weighted(&self.residues, weights);
        let mut align = |anchors: &[Anchor], least: Nats| {
            let is_wanted = |sum, _| surprisal(sum) >= least;
            model.aligner.align(query, anchors, is_wanted, bands)
        };
        let mut found = align(&anchors[first..], self.least);
        if let Some((copies, best)) = self.copies.zip(found.first())
            && surprisal(best.score) >= copies.sure
        {
            let weaker = alone().anchors(&self.residues, self.rate.max(COPY_SEGMENTS), diagonals);
            let anchors = Vec::from_iter(weaker.into_iter().flat_map(|(_, anchors)| anchors));
            found = align(&anchors, Nats(self.least.0.min(copies.least.0)));
        }
        (found.iter_mut()).for_each(|traced| traced.score = surprisal(traced.score));
        found
    }
}
