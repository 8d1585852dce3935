//! Every tuned number of the comparison of profiles.
//!
//! The fitted ones are in `fitted.json`, which `benches/fit_library.py` rewrites. The constants were
//! set by hand.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::method::forward::fitted;
use crate::units::Nats;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fitted {
    pub columns: Columns,
    pub search: Search,
}

/// The numbers that a library's stored columns and calibrations depend on.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Columns {
    /// The greatest weight of the observed frequencies beside the target frequencies. Target
    /// frequencies allow for the whole distance to a remote relative, so two profiles would allow for it twice.
    pub observed_share: f64,
    /// The observations at which the observed frequencies get half of that weight.
    pub observed_prior: f64,
    /// The share of the advantage of a stretch's composition that is always taken away.
    pub composition: f64,
    /// In nats. A stretch that is this far from the background loses half of the rest.
    pub biased_stretch: f64,
    /// In nats: what each pair of columns earns.
    pub pair_bonus: f64,
    /// The weight of opening a gap of either kind, between columns that have no preference.
    pub gap_opening: f64,
    /// The weight of each gap position after the first.
    pub gap_extension: f64,
    /// The greatest weight of the rows' own gaps in deciding where gaps open.
    pub gap_trust: f64,
    /// The extra weight of stopping at the very end of either profile.
    pub end_bonus: f64,
}

/// The numbers that only a search uses.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Search {
    /// In nats: what each pair costs in the filter.
    pub filter_penalty: f64,
    /// In nats: what opening a gap costs in the filter.
    pub filter_gap_opening: f64,
    /// A profile's level of chance is this many deviations above its mean score against decoys.
    pub spread: f64,
    /// How fast the log of the chance of a score falls as it rises. It would be 1 if unrelated
    /// proteins were not made of the same helices and strands.
    pub slope: f64,
    /// In nats. A score that is this far below the sum of two profiles' levels has a P-value of 1.
    pub offset: f64,
    /// The offset of a bare sequence, which has little in common with an unrelated profile, and a slope of 1.
    pub bare_offset: f64,
    /// In nats: the most surprisal that two profiles are credited with if one of them scores no
    /// better than chance against the other's own sequence.
    pub unsupported: f64,
    /// How far that limit rises for each nat of surprisal in the score against the sequence.
    pub support: f64,
    /// The greatest weight of the query's sure relatives in its second profile.
    pub borrowing: f64,
    /// The number of relatives at which they get half of that weight.
    pub borrowing_prior: f64,
    /// The power to which the odds of a column are raised, if the column is wholly borrowed. A mean of
    /// columns is flatter than any of them.
    pub sharpening: f64,
    /// The weight of the second profile in the surprisal of the other targets.
    pub rescoring_weight: f64,
}

pub(super) static FITTED: LazyLock<Fitted> =
    LazyLock::new(|| fitted(include_str!("fitted.json"), "PSIFER_FITTED_LIBRARY"));

/// How many unrelated targets pass the filter, unless that is less than [`LEAST_SHARE`] of them.
pub(super) const CHANCE_CANDIDATES: f64 = 1000.0;

/// The least share of unrelated targets that pass the filter, however large the library.
pub(super) const LEAST_SHARE: f64 = 0.02;

/// Each level of `--sensitivity` passes this many times as many targets as the level below.
pub(super) const SENSITIVITY_STEP: f64 = 4.0;

/// A decoy counts as at most this many nats above the median decoy. A repeat reads the same
/// backwards, so a decoy can be a relative after all.
pub(super) const OUTLIER: f64 = 5.0;

/// The most relatives whose columns enter the second profile.
pub(super) const MAX_RELATIVES: usize = 48;

/// The second profile is compared with so many of the best weak targets.
pub(super) const MAX_RESCORED: usize = 400;

/// Rescoring leaves a weak target this far short of being sure: a factor of ten in its E-value.
pub(super) const SHORT_OF_SURE: Nats = Nats(std::f64::consts::LN_10);

/// A soft limit starts to bend a value this many nats below the limit.
pub(super) const SOFT_MARGIN: f64 = 1.0;

/// The X-drop of an alignment's sweeps.
pub(super) const X_DROP: Nats = Nats(8.0);
