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
use super::evalues::Trials;
use super::store::Library;
use super::tuning::{BLOCK_COLUMNS, COMPOSITION_MARGIN, COPY_SEGMENTS, MOST_SEGMENTS, SEGMENTS};
use crate::alphabet::Residue;
use crate::method::Scratch;
use crate::method::forward::{NEIGHBOURS, as_searched};
use crate::profile::FrequencyProfile;
use crate::search::{Cancellation, RoundInput};
use crate::units::{EValue, Nats, Ordinal};

/// A profile's alignments with a query. Their scores are surprisals.
pub(super) type Alignments = (Ordinal, Vec<Traced>);

/// A query's bare sequence.
pub(super) struct BareQuery<'a> {
    residues: Vec<Residue>,
    /// What each residue counts for, with any profile.
    weights: Vec<f32>,
    trials: Trials,
    /// The least surprisal that is wanted of a profile's best alignment.
    least: Nats,
    /// How many segments pass by chance, as [`Block::anchors`] counts them.
    rate: f64,
    cancellation: &'a Cancellation,
}

/// Each query's profiles, in the library's order. A query that is cancelled gets only some.
pub(super) fn search(library: &Library, queries: &[BareQuery]) -> Vec<Vec<Alignments>> {
    let in_block = |ordinals: &[Ordinal]| -> Vec<Vec<Alignments>> {
        let columns = |&ordinal: &Ordinal| library.profile(ordinal).columns;
        let block = Block::new(library.backend, ordinals.iter().map(columns));
        let models = Vec::from_iter(ordinals.iter().map(|_| OnceLock::new()));
        let search = |query: &BareQuery, scratch: &mut Scratch| {
            let anchors = block.anchors(&query.residues, query.rate, &mut scratch.diagonals);
            let profiles = ordinals.iter().zip(&models).zip(anchors);
            let passed = profiles.filter(|(_, anchors)| !anchors.is_empty());
            let found = passed.map(|((ordinal, model), anchors)| {
                let model =
                    model.get_or_init(|| SequenceModel::new(library.backend, columns(ordinal)));
                let alone = || Block::new(library.backend, [columns(ordinal)]);
                (*ordinal, query.align(model, &anchors, alone, scratch))
            });
            found.filter(|(_, found)| !found.is_empty()).collect()
        };
        let each = queries.par_iter().with_min_len(8);
        each.map(|query| match query.cancellation.is_requested() {
            true => Vec::new(),
            false => Scratch::with(|scratch| search(query, scratch)),
        })
        .collect()
    };
    let blocks = blocks(library).into_par_iter().with_max_len(1);
    let by_block: Vec<Vec<_>> = blocks
        .map(|ordinals| in_block(&ordinals).into_iter().enumerate())
        .map(|found| found.filter(|(_, found)| !found.is_empty()).collect())
        .collect();
    let mut by_query = Vec::from_iter(queries.iter().map(|_| Vec::new()));
    for (query, found) in by_block.into_iter().flatten() {
        by_query[query].extend(found);
    }
    (by_query.iter_mut()).for_each(|found| found.sort_unstable_by_key(|it: &Alignments| it.0));
    by_query
}

/// The library's profiles in blocks. Those of a block are of much the same length, and so have much
/// the same threshold.
fn blocks(library: &Library) -> Vec<Vec<Ordinal>> {
    let ordinals = (0..library.database.len()).map(Ordinal);
    let mut all = Vec::from_iter(ordinals.map(|it| (library.profile(it).columns.len(), it)));
    all.sort_unstable();
    let (mut blocks, mut columns) = (Vec::<Vec<_>>::new(), BLOCK_COLUMNS);
    for (length, ordinal) in all.into_iter().filter(|&(length, _)| length > 0) {
        if columns >= BLOCK_COLUMNS {
            blocks.push(Vec::new());
columns = 0;
        }
        columns += length;
        (blocks.last_mut().into_iter()).for_each(|block| block.push(ordinal));
    }
    blocks
}

impl<'a> BareQuery<'a> {
    /// The query of `input`, for the profiles up to `cutoff`.
    pub(super) fn new(library: &Library, input: RoundInput<'a>, cutoff: EValue) -> Self {
        let bare = FrequencyProfile::of_query(input.state.profile.query.clone());
        let residues = as_searched(&bare, input.settings).query.residues.clone();
        let trials = Trials::new(library, input);
        Self {
            weights: NEIGHBOURS.factors(&residues).collect(),
            residues,
            trials,
            least: trials.surprisal(cutoff),
            rate: SEGMENTS.rate(&library.database, input.settings).min(MOST_SEGMENTS),
            cancellation: input.cancellation,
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
        if (found.first()).is_some_and(|best| surprisal(best.score) >= self.trials.sure()) {
            // Beside a sure domain, a weaker copy counts too.
            let anchors = alone().anchors(&self.residues, self.rate.max(COPY_SEGMENTS), diagonals);
            found = align(&anchors[0], Nats(self.least.0.min(self.trials.of_copy().0)));
        }
        (found.iter_mut()).for_each(|traced| traced.score = surprisal(traced.score));
        found
    }
}
