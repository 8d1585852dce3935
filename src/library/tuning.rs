//! Every tuned number of the search of a library, by profiles and by bare sequences.
//!
//! The fitted ones are in `fitted.json`, which `benches/fit_library.py` rewrites. The constants are
//! not fitted.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::db::Database;
use crate::fitted::fitted;
use crate::settings::{SearchSettings, Sensitivity};
use crate::units::{EValue, Nats};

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
    /// The greatest weight of a weak target's linked relatives in its surprisal.
    pub link_weight: f64,
    /// In nats: what a target with many relatives gains, as a mean varies less by chance than one score.
    pub link_bonus: f64,
    /// The least surprisal that a relative counts with.
    pub link_floor: f64,
    /// In nats: how far above a sure hit's surprisal a relative counts.
    pub link_ceiling: f64,
}

pub(super) static FITTED: LazyLock<Fitted> =
    LazyLock::new(|| fitted(include_str!("fitted.json"), "PSIFER_FITTED_LIBRARY"));

/// What passes a filter by chance.
pub(super) struct Passing {
    /// In the whole library.
    pub total: f64,
    /// The least for each profile, however large the library.
    pub least_rate: f64,
}

impl Passing {
    /// For each profile. Each level of `--sensitivity` passes four times as much as the level below.
    pub(super) fn rate(&self, library: &Database, settings: &SearchSettings) -> f64 {
        let rate = (self.total / library.len() as f64).max(self.least_rate);
        match settings.sensitivity {
            _ if settings.exhaustive => f64::INFINITY,
            Sensitivity::Fast => rate / 4.0,
            Sensitivity::Normal => rate,
            Sensitivity::High => rate * 4.0,
        }
    }
}

/// The unrelated targets that a profile is compared with in full.
pub(super) const CANDIDATES: Passing = Passing {
    total: 1400.0,
    least_rate: 0.02,
};

/// Karlin and Altschul's K for the ungapped segments of a typical profile.
pub(super) const SEGMENT_DENSITY: f64 = 0.2;

/// The chance segments that are extended in each [`STRETCH`] of a bare sequence.
pub(super) const SEGMENTS: Passing = Passing {
    total: 5.0,
    least_rate: 0.01,
};

/// The least rate of such segments for a family that is surely in the query.
pub(super) const COPY_SEGMENTS: f64 = 4.0;

/// Their rate for any other family that a profile is aligned with.
pub(super) const WEAK_SEGMENTS: f64 = 0.5;

/// Their greatest rate. Beyond it every diagonal would be extended.
pub(super) const MOST_SEGMENTS: f64 = 16.0;

/// The thresholds of a query of this length hold for any longer one, so that a long protein keeps
/// the domains that its pieces have.
pub(super) const STRETCH: usize = 500;

/// The scores of a block of about this many columns stay in the cache.
pub(super) const BLOCK_COLUMNS: usize = 2048;

/// The correction for composition seldom raises a sum by more.
pub(super) const COMPOSITION_MARGIN: Nats = Nats(1.0);

/// The odds of an X, or of any other rare letter, in a bare sequence.
pub(super) const UNKNOWN_ODDS: f32 = 0.7;

/// The E-value up to which a copy beside a sure domain counts. It is HMMER's threshold of inclusion.
pub(super) const COPY: EValue = EValue(0.01);

/// The most residues that may split a domain.
pub(super) const LONGEST_INSERT: usize = 600;

/// A domain that ends within so many residues of another may be that one's insert. The band
/// bridges as many.
pub(super) const LINKER: usize = 30;

/// What a host must gain beyond an insert. Its place is given, so chance gives that to one in a thousand.
pub(super) const BEYOND_INSERT: Nats = Nats(7.0);

/// An alignment that spans this share of a profile is a whole domain.
pub(super) const WHOLE: f64 = 0.8;

/// The rate of chance segments in the search for links, which only sure alignments make.
pub(super) const LINKED_SEGMENTS: f64 = 0.002;

/// The most relatives that a profile is linked to.
pub(super) const MAX_LINKS: usize = 16;

/// A link may leave out fewer columns of a profile than this, which is a small domain, or else it
/// must span [`LINKED_SHARE`] of them.
pub(super) const UNLINKED_COLUMNS: usize = 100;
pub(super) const LINKED_SHARE: f64 = 0.4;

/// A decoy counts as at most this many nats above the median decoy. A repeat reads the same
/// backwards, so a decoy can be a relative after all.
pub(super) const OUTLIER: f64 = 5.0;

/// The most relatives whose columns enter the second profile.
pub(super) const MAX_RELATIVES: usize = 48;

/// The relatives of so many of the best targets are scored, whatever the filter has said of them.
pub(super) const MAX_FOLLOWED: usize = 60;

/// So many of a twin's weak targets are scored by the profile without its marginal rows too.
pub(super) const MAX_SHARED: usize = 100;

/// The second profile is compared with so many of the best weak targets.
pub(super) const MAX_RESCORED: usize = 400;

/// Rescoring leaves a weak target this far short of being sure: a factor of ten in its E-value.
pub(super) const SHORT_OF_SURE: Nats = Nats(std::f64::consts::LN_10);

/// A soft limit starts to bend a value this many nats below the limit.
pub(super) const SOFT_MARGIN: f64 = 1.0;

/// The X-drop of an alignment's sweeps.
pub(super) const X_DROP: Nats = Nats(8.0);
