//! How wide the filters are.

use crate::db::{Database, MIN_RESIDUES_TO_SEED};
use crate::search::fitted::FITTED;
use crate::search::settings::{Sensitivity, Settings};

/// The unrelated targets that reach the final scorer, in a database of middling size.
const _CHANCE_CANDIDATES: f64 = 200.0;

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
        // All of a database up to this size, and less and less of a larger one.
        let affordable = |residues: f64| (residues / database.total_residues() as f64).powf(1.5);
        let gapped = (FITTED.x7 / database.len() as f64).max(1e-4);
        let scanned = database.representative_residues();
        // Words and extensions cost less in a smaller database, so it can have more of them.
        let abundance = (4e8 / scanned as f64).sqrt().max(1.0);
        let route = match settings.sensitivity {
            _ if columns < SHORT_QUERY => Route::ScanAll,
            _ if scanned < MIN_RESIDUES_TO_SEED => Route::Scan,
            Sensitivity::High => Route::Scan,
            Sensitivity::Normal => Route::Seeds(FITTED.x2 * abundance.powf(FITTED.x5)),
            Sensitivity::Fast => Route::Seeds(FITTED.x2 / 4.0 * abundance),
        };
        let ungapped = match route {
            Route::Seeds(_) => FITTED.x3 * abundance,
            _ => affordable(1e6).max(0.01).max(3.0 * gapped),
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
