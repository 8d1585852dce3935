//! The final scorers: from a target that passed the filters to its alignments and E-values.

mod forward;
mod psiblast;

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use self::forward::ForwardScorer;
use self::psiblast::PsiblastScorer;
use super::filter::{Candidate, FilterScores, FlankFilter, PassRates};
use super::hit::{Hsp, RoundStatistics};
use super::settings::{Method, Reporting, Settings};
use crate::align::{ByteScore, ExtensionMatrix, ForwardMatrix, Site};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::matrix::GapCosts;
use crate::profile::{Column, Origin, Profile};
use crate::simd::Backend;

use crate::stats::CompositionMode;
use crate::stats::seg::{self, Seg};
use crate::units::{EValue, Nats};

/// Stands for "no gaps": more than any alignment scores, and small enough to be scaled.
const PROHIBITIVE: GapCosts = GapCosts {
    open: 1 << 22,
    extend: 1,
};

/// One thread's memory for aligning.
#[derive(Default)]
pub(super) struct Scratch {
    band: ExtensionMatrix,
    matrix: ForwardMatrix,
    sites: Vec<Site>,
}

impl Scratch {
    /// Lends the calling thread's own, whose pages are mapped already.
    pub(super) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static SPARE: Cell<Scratch> = Cell::default());
        let mut scratch = SPARE.take();
        let result = work(&mut scratch);
        SPARE.set(scratch);
        result
    }
}

/// A candidate as a scorer is asked about it.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub residues: &'a [Residue],
    /// Its score in the gapped filter.
    pub filter_score: ByteScore,
    /// Worse alignments are not wanted.
    pub cutoff: EValue,
    /// From an earlier [`Assessment::Scored`], which spares computing it again.
    pub score: Option<Nats>,
}

/// The candidates that are worth aligning.
pub(super) struct Shortlist {
    /// Those that may enter the profile. The report's limits have no say in them.
    pub eligible: Vec<Candidate>,
    /// Those that only a generous report wants.
    pub extra: Vec<Candidate>,
}

/// What a scorer says of a target at first.
pub(super) enum Assessment {
    /// The score and the E-value that its best alignment will have.
    Scored(Nats, EValue),
    Aligned(Vec<Hsp>),
}

/// One profile, ready to be scored by one method.
pub(super) trait Scorer: Send + Sync {
    /// Small integer scores and gap costs for the filters, which rank targets much as this does.
    fn filter_scores(&self) -> FilterScores<'_>;

    fn shortlist(
        &self,
        candidates: &[Candidate],
        database: &Database,
        reporting: Reporting,
    ) -> Shortlist;

    /// Enough to rank a target, which may be less than its alignments.
    fn assess(&self, target: Target, scratch: &mut Scratch) -> Assessment {
        Assessment::Aligned(self.hsps(target, scratch))
    }

    /// Alignments that share no residue of the target, in any order.
    fn hsps(&self, target: Target, scratch: &mut Scratch) -> Vec<Hsp>;

    fn statistics(&self) -> RoundStatistics;
}

/// The scorer that `settings` ask for.
pub(super) fn choose(
    backend: Backend,
    profile: &Profile,
    settings: &Settings,
    database: &Database,
) -> Box<dyn Scorer> {
    // psiblast's mask holds for the bare query only.
    let masks_query = settings.mask_query
        && (settings.method == Method::Forward || profile.origin == Origin::Query);
    let mut profile = if masks_query {
        Cow::Owned(masked(profile))
    } else {
        Cow::Borrowed(profile)
    };
    // psiblast's correction for composition goes back to the masked query, even under a PSSM.
    if profile.origin == Origin::Query || settings.method != Method::Psiblast(CompositionMode::Off)
    {
        for &position in &settings.masked_positions {
            profile.to_mut().query.residues[position] = Residue::X;
            profile.to_mut().columns[position] = Column::default();
        }
    }
    let size = settings.search_size(database);
    let rates = PassRates::new(database, settings.exhaustive);
    match settings.method {
        Method::Forward => {
            let targets = size.sequences as f64 * size.residues as f64
                / database.total_residues().max(1) as f64;
            Box::new(ForwardScorer::new(
                backend, &profile, settings, targets, rates,
            ))
        }
        Method::Psiblast(mode) => Box::new(PsiblastScorer::new(
            backend, &profile, settings, mode, size, rates,
        )),
    }
}

/// The profile with X for the query's low-complexity letters. Columns that hits support keep their scores.
fn masked(profile: &Profile) -> Profile {
    let mut profile = profile.clone();
    for range in seg::low_complexity(&profile.query.residues, Seg::QUERY) {
        profile.query.residues[range].fill(Residue::X);
    }
    profile
}

/// Lets `take_best` claim the residues of a target's best alignment, then of the best on either
/// side of it, and so on.
fn tile(
    target: &[Residue],
    flanks: &FlankFilter,
    mut take_best: impl FnMut(Range<usize>) -> Option<Range<usize>>,
) {
    let mut stretches = Vec::from_iter(Some(0..target.len()));
    while let Some(stretch) = stretches.pop() {
        if let Some(taken) = take_best(stretch.clone()) {
            let sides = [stretch.start..taken.start, taken.end..stretch.end];
            let is_promising =
                |side: &Range<usize>| !side.is_empty() && flanks.passes(&target[side.clone()]);
            stretches.extend(sides.into_iter().filter(is_promising));
        }
    }
}
