//! Every tuned number of the Forward method.
//!
//! The fitted ones are in `fitted.json`, which `benches/fit.py` rewrites. The constants are not
//! fitted. The defaults of what a user may choose are in [`crate::settings`].

use std::sync::LazyLock;

use serde::Deserialize;

use crate::align::ByteScore;
use crate::fitted::fitted;
use crate::method::candidate::FilterBudget;
use crate::method::rules::Rescoring;
use crate::units::EValue;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fitted {
    /// The weight of opening a gap, as a share of what its cost says.
    pub gap_opening: f64,
    /// The greatest weight of the rows' own gaps in deciding where gaps open.
    pub gap_trust: f64,
    /// The bare query's share in each position's odds. It keeps the query's close relatives on top,
    /// however large the family grows.
    pub query_share: f64,
    /// The share of a composition's advantage that is taken away. Taking all of it costs true hits,
    /// since relatives do share their composition.
    pub composition: f64,
    /// A longer profile keeps no more of its composition's advantage, in all, than one of this length.
    pub long_profile: f64,
    /// In nats. A stretch of the profile that is this far from the background loses half of its
    /// advantage. A globular domain is within half of that, and a membrane helix well beyond.
    pub biased_stretch: f64,
    /// The share of the correction for how well a residue's neighbours predict that residue.
    pub neighbours: f64,
    /// The extra weight of stopping at the very end of either sequence.
    pub end_bonus: f64,
    /// In nats. Each pair costs this when an alignment's ends are chosen.
    pub length_penalty: f64,
    /// An alignment goes on while its pairs are right with this probability.
    pub pair_probability: f64,
    /// An end's prior is the share of the other alignments that get as far, to this power.
    pub crossing: f64,
    /// In nats for each residue: how fast an alignment pays for going on where others have stopped.
    pub crossing_slope: f64,
    /// The share of the alignments in any column of a tentative profile that may be there by chance.
    pub false_discovery_rate: f64,
    /// In nats. Each pair costs this in the filters, much as it does in Forward. Without it, long
    /// and featureless alignments would pass.
    pub filter_penalty: f64,
    /// In nats: the X-drop of a sweep. With a larger one, an alignment would bridge a
    /// domain that the two sequences do not share.
    pub x_drop: f64,
}

pub(super) static FITTED: LazyLock<Fitted> =
    LazyLock::new(|| fitted(include_str!("fitted.json"), "PSIFER_FITTED"));

/// The cheap scan takes a twentieth of a second, so seeds could save little.
pub(super) const FILTER_BUDGET: FilterBudget = FilterBudget {
    word_rate: 3e-4,
    seed_rate: 5e-7,
    cheap_scan: 1.2e10,
    chance_candidates: 800.0,
};

/// From this filter score up, a candidate is sure to be a hit, so a sample of such will do.
pub(super) const STRONG: ByteScore = ByteScore(200);

/// One in so many places of a shortlist is kept for weak members of groups, and as many for the
/// closest strong candidates.
pub(super) const RESERVE_SHARE: usize = 10;

/// No match is rarer than this, whatever the profile says, and none commoner than its inverse.
pub(super) const LEAST_ODDS: f64 = 1e-3;

/// Caps on the weights of opening and of extending a gap, which keep them probabilities under cheap
/// gap costs.
pub(super) const MOST_OPENING: f64 = 0.5;
pub(super) const MOST_EXTENSION: f64 = 0.95;

/// The positions or residues on either side whose composition counts as local.
pub(super) const WINDOW: usize = 20;

/// The observations, beyond the first, at which the rows' gaps get half of their weight.
pub(super) const GAP_PRIOR: f64 = 5.0;

/// The positions over which the bonus for stopping near a sequence's end falls by a factor of e.
pub(super) const END_REACH: f64 = 6.0;

/// The alignments that are drawn to calibrate each profile's E-values.
pub(super) const SAMPLES: usize = 128;

/// The random residues on either side of a sample, which give its alignment other places to end.
pub(super) const FLANK: usize = 24;

/// The highest score that is calibrated, which is significant among billions of targets. Beyond it
/// E-values fall as exp(-s).
pub(super) const HIGHEST: f64 = 36.0;

/// No sample has more columns, which bounds the calibration's time for a flat profile.
pub(super) const LONGEST: usize = 800;

/// The samples are smoothed over this share of their score, since high scores lie further apart.
pub(super) const SMOOTHING: f64 = 0.15;

/// The share of an alignment's paths that pass through its anchor. The calibration's samples count
/// all paths, and an anchored score counts only this share.
pub(super) const ANCHORED_SHARE: f64 = 0.5;

/// An alignment below this E-value leaves no need to look for a better one in the same place.
pub(crate) const CLEAR: EValue = EValue(1e-3);

/// Ends that an alignment reaches with less than this probability are not worth decoding.
pub(super) const LEAST_REACH: f32 = 0.02;

/// From beyond the reach, hardly any hit gets as far as inclusion. With fewer new hits, a second
/// profile would find little that the first has not. With more included ones, it is slow to build.
pub(super) const RESCORING: Rescoring = Rescoring {
    reach: EValue(100.0),
    least_new_share: 0.1,
    most_included: 500,
};

/// With at most one marginal row for so many included ones, a twin is not worth its time.
pub(super) const ROWS_PER_MARGINAL: usize = 20;

/// Doubt below this is not worth a second scorer.
pub(super) const CERTAIN: EValue = EValue(1e-6);
