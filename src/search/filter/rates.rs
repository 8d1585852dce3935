//! How wide the filters are.

use crate::db::{Database, MIN_RESIDUES_TO_SEED};
use crate::search::settings::{Method, Sensitivity, Settings};

/// The unrelated targets that reach the final scorer, in a database of middling size.
const CHANCE_CANDIDATES: f64 = 800.0;

/// The share of random words that are seeds at one position, from [`LARGE`] residues up.
const SEED_RATE: f64 = 5e-5;

/// The share of unrelated targets that have an ungapped alignment as good as a seed's must be.
const EXTENSION_RATE: f64 = 0.008;

/// A database with fewer residues to scan can afford more seeds and extensions.
const LARGE: f64 = 4e8;

/// [`Sensitivity::Fast`] has this many times fewer seeds, extensions and chance candidates.
const FAST: f64 = 4.0;

/// The scan of this many cells takes a twentieth of a second, so seeds could save little.
const CHEAP_SCAN: f64 = 1.2e10;

/// psiblast's method is held to psiblast's own list of hits. So it has this many times more seeds.
const PSIBLAST_SEEDS: f64 = 1.5;

/// For the same reason it affords this many times the scan.
const PSIBLAST_SCAN: f64 = 3.0;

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
    pub(in crate::search) fn new(database: &Database, settings: &Settings, columns: usize) -> Self {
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
        let abundance = (LARGE / scanned as f64).sqrt().max(1.0) / thinning;
        let (density, scan, chance_candidates) = match settings.method {
            Method::Forward => (1.0, 1.0, CHANCE_CANDIDATES),
            Method::Psiblast(_) => (PSIBLAST_SEEDS, PSIBLAST_SCAN, CHANCE_CANDIDATES / 2.0),
        };
        let is_scan_cheap = columns as f64 * residues < CHEAP_SCAN * scan;
        let route = match settings.sensitivity {
            _ if columns < SHORT_QUERY => Route::ScanAll,
            _ if scanned < MIN_RESIDUES_TO_SEED => Route::Scan,
            Sensitivity::High => Route::Scan,
            Sensitivity::Normal if is_scan_cheap => Route::Scan,
            Sensitivity::Normal | Sensitivity::Fast => {
                Route::Seeds(SEED_RATE * abundance * density)
            }
        };
        let gapped = (chance_candidates / thinning / database.len() as f64).max(1e-4);
        let ungapped = match route {
            Route::Seeds(_) => EXTENSION_RATE * abundance,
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
