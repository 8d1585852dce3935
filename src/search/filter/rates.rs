//! How wide the filters are.

use crate::db::{Database, MIN_RESIDUES_TO_SEED};
use crate::settings::{MethodSettings, SearchSettings, Sensitivity};

/// What a method spends on its filters.
struct Budget {
    /// The share of random words that are seeds at one position, if the query is [`LONG_QUERY`] and
    /// the database [`LARGE`].
    seed_rate: f64,
    /// Up to this many cells, the scan takes the place of seeds.
    cheap_scan: f64,
    /// The unrelated targets that reach the final scorer, in a database of middling size.
    chance_candidates: f64,
}

/// Its cheap scan takes a twentieth of a second, so seeds could save little.
const FORWARD: Budget = Budget {
    seed_rate: 5e-5,
    cheap_scan: 1.2e10,
    chance_candidates: 800.0,
};

/// It is held to psiblast's own list of hits, so it looks harder for ungapped ones. Its gapped filter
/// gives the very score that ranks the targets, and so needs less of a margin.
const PSIBLAST: Budget = Budget {
    seed_rate: 7.5e-5,
    cheap_scan: 3.6e10,
    chance_candidates: 400.0,
};

/// The share of unrelated targets that have an ungapped alignment as good as a seed's must be.
const EXTENSION_RATE: f64 = 0.008;

/// A database with fewer residues to scan can afford more seeds and extensions.
const LARGE: f64 = 4e8;

/// A shorter query can afford more seeds too.
const LONG_QUERY: f64 = 600.0;

/// [`Sensitivity::Fast`] has this many times fewer seeds, extensions and chance candidates.
const FAST: f64 = 4.0;

/// A shorter query scans every sequence. It has few seeds, and its confident hits are close ones,
/// for which a representative that is half identical does not stand out from chance.
const SHORT_QUERY: usize = 60;

/// How a profile finds its first hits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Route {
    /// Every sequence is a candidate.
    Unfiltered,
    /// The scan of every sequence.
    ScanAll,
    /// The scan of the representatives.
    Scan,
    /// Seeds in the representatives, which this share of random words are at each position.
    Seeds(f64),
}

/// The share of unrelated targets that each test lets through.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct PassRates {
    pub(super) route: Route,
    pub(super) ungapped: f64,
    /// Of representatives, whose group is then opened.
    pub(super) group: f64,
    pub(super) gapped: f64,
}

impl PassRates {
    /// Small databases can afford wide filters. In large ones, a weak P-value is no hit.
    pub(in crate::search) fn new(
        database: &Database,
        settings: &SearchSettings,
        columns: usize,
    ) -> Self {
        if settings.exhaustive {
            return Self {
                route: Route::Unfiltered,
                ungapped: 1.0,
                group: 1.0,
                gapped: 1.0,
            };
        }
        let (residues, scanned) = (
            database.total_residues() as f64,
            database.representative_residues(),
        );
        let thinning = if settings.sensitivity == Sensitivity::Fast {
            FAST
        } else {
            1.0
        };
        // Pairs of seeds grow with the square of the rate, so at its root their number stays the same.
        let afforded = |full_size: f64, size: f64| (full_size / size).sqrt().max(1.0) / thinning;
        let by_database = afforded(LARGE, scanned as f64);
        let by_query = afforded(LONG_QUERY, columns as f64);
        let budget = match settings.method {
            MethodSettings::Forward => FORWARD,
            MethodSettings::Psiblast(_) => PSIBLAST,
        };
        let is_scan_cheap = columns as f64 * residues < budget.cheap_scan;
        let route = match settings.sensitivity {
            _ if columns < SHORT_QUERY => Route::ScanAll,
            _ if scanned < MIN_RESIDUES_TO_SEED => Route::Scan,
            Sensitivity::High => Route::Scan,
            Sensitivity::Normal if is_scan_cheap => Route::Scan,
            Sensitivity::Normal | Sensitivity::Fast => {
                Route::Seeds(budget.seed_rate * by_database.max(by_query))
            }
        };
        let gapped = (budget.chance_candidates / thinning / database.len() as f64).max(1e-4);
        let ungapped = match route {
            Route::Seeds(_) => EXTENSION_RATE * by_database,
            _ => (2.5 * gapped).max(0.01),
        };
        Self {
            route,
            ungapped,
            group: (2.0 * gapped).max(0.002),
            gapped,
        }
    }

    /// Whether the profile's first hits come from seeds.
    pub(in crate::search) fn uses_seeds(self) -> bool {
        matches!(self.route, Route::Seeds(_))
    }
}
