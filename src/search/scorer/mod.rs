//! The final scorers: from a target that passed the filters to its alignments and E-values.

mod anchors;
mod domain;
mod doubt;
mod ends;
mod forward;
mod psiblast;
mod tags;

use std::borrow::Cow;
use std::cell::Cell;

pub(super) use self::domain::Domain;
use self::doubt::Doubting;
use self::forward::ForwardScorer;
pub(super) use self::forward::library;
use self::library::{Library, LibraryScorer};
use self::psiblast::PsiblastScorer;
use super::filter::{Candidate, FilterScores};
use super::fitted::FITTED;
use super::hit::RoundStatistics;
use crate::align::{Band, ByteScore, Diagonals, ExtensionMatrix};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::matrix::GapCosts;
use crate::profile::{Column, FrequencyProfile, Origin};
use crate::settings::{MethodSettings, Part, Reporting, SearchSettings};
use crate::simd::Backend;
use crate::stats::CompositionMode;
use crate::stats::seg::{self, Seg};
use crate::units::{EValue, Ordinal};

/// Stands for "no gaps": more than any alignment scores, and small enough to be scaled.
const PROHIBITIVE: GapCosts = GapCosts {
    open: 1 << 22,
    extend: 1,
};

/// One thread's memory for aligning.
#[derive(Default)]
pub(super) struct Scratch {
    diagonals: Diagonals,
    matrix: ExtensionMatrix,
    bands: [Band; 2],
    weights: Vec<f32>,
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
    pub ordinal: Ordinal,
    pub residues: &'a [Residue],
    /// Its score in the gapped filter.
    pub filter_score: ByteScore,
    /// Worse alignments are not wanted.
    pub cutoff: EValue,
}

/// The candidates that are worth aligning.
pub(super) struct Shortlist {
    /// Those that may enter the profile. The report's limits have no say in them.
    pub eligible: Vec<Candidate>,
    /// Those that only a generous report wants.
    pub extra: Vec<Candidate>,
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

    /// The target's alignments, in any order.
    fn domains(&self, target: Target, scratch: &mut Scratch) -> Vec<Domain>;

    /// The alignment of the whole query with its copy at `start`, if the method treats that apart.
    fn exact_match(
        &self,
        _query: &[Residue],
        _target: &[Residue],
        _start: usize,
        _: &mut Scratch,
    ) -> Option<Domain> {
        None
    }

    /// Aligns a target's best domains, unless they came with their alignments.
    fn align(&self, _domains: &mut [Domain], _target: &[Residue], _: &mut Scratch) {}

    fn statistics(&self) -> RoundStatistics;
}

/// The scorer that `settings` ask for.
pub(super) fn choose(
    backend: Backend,
    profile: &FrequencyProfile,
    settings: &SearchSettings,
    database: &Database,
) -> Box<dyn Scorer> {
    let size = settings.search_size(database);
    match settings.method {
        MethodSettings::Forward => doubting(profile, |profile| {
            let (profile, targets) = (
                as_searched(profile, settings),
                settings.assumed_targets(database),
            );
            Box::new(ForwardScorer::new(
                backend,
                &profile,
                settings,
                targets,
                size.residues as f64,
            ))
        }),
        MethodSettings::Psiblast(mode) => {
            let profile = as_searched(profile, settings);
            Box::new(PsiblastScorer::new(backend, &profile, settings, mode, size))
        }
    }
}

/// The scorer for a library, and the profiles that pass its filter.
pub(super) fn for_library(
    library: &Library,
    profile: &FrequencyProfile,
    settings: &SearchSettings,
) -> (Box<dyn Scorer>, Vec<Candidate>) {
    let mut candidates = Vec::new();
    let scorer = doubting(profile, |profile| {
        let scorer = LibraryScorer::new(library, profile, settings);
        candidates.extend(scorer.candidates());
        Box::new(scorer)
    });
    candidates.sort_by_key(|it| it.ordinal);
    candidates.dedup_by_key(|it| it.ordinal);
    (scorer, candidates)
}

/// A scorer of `profile` that allows for its doubt and its tentative twin. `new` makes plain ones.
fn doubting(
    profile: &FrequencyProfile,
    mut new: impl FnMut(&FrequencyProfile) -> Box<dyn Scorer>,
) -> Box<dyn Scorer> {
    let mut scorer = new(profile);
    if let Some(doubt) = profile.doubt {
        let sure = new(&FrequencyProfile::of_query(profile.query.clone()));
        scorer = Box::new(Doubting {
            sure,
            bold: scorer,
            doubt,
        });
    }
    match profile.twin() {
        Some(twin) => Box::new(Doubting {
            sure: scorer,
            bold: new(&twin),
            // The guard holds the share of chance rows below this.
            doubt: EValue(FITTED.false_discovery_rate),
        }),
        None => scorer,
    }
}

/// The profile, less what `settings` hide.
pub(super) fn as_searched<'a>(
    profile: &'a FrequencyProfile,
    settings: &SearchSettings,
) -> Cow<'a, FrequencyProfile> {
    let tags = tags::find(&profile.query.residues);
    // psiblast's mask holds for the bare query only.
    let masks_query = settings.mask_query
        && (settings.method == MethodSettings::Forward || profile.origin == Origin::Query);
    let mut profile = if masks_query {
        Cow::Owned(masked(profile))
    } else {
        Cow::Borrowed(profile)
    };
    // psiblast's correction for composition goes back to the masked query, even under a PSSM.
    if profile.origin == Origin::Query
        || settings.method != MethodSettings::Psiblast(CompositionMode::Off)
    {
        hide(&mut profile, settings.masked_positions.iter().copied());
    }
    if settings.method == MethodSettings::Forward && !settings.without.contains(&Part::Tags) {
        hide(&mut profile, tags.into_iter().flatten());
    }
    profile
}

fn hide(profile: &mut Cow<FrequencyProfile>, positions: impl Iterator<Item = usize>) {
    for position in positions {
        profile.to_mut().query.residues[position] = Residue::X;
        profile.to_mut().columns[position] = Column::default();
    }
}

/// The profile with X for the query's low-complexity letters. Columns that hits support keep their scores.
fn masked(profile: &FrequencyProfile) -> FrequencyProfile {
    let mut profile = profile.clone();
    for range in seg::low_complexity(&profile.query.residues, Seg::QUERY) {
        profile.query.residues[range].fill(Residue::X);
    }
    profile
}
