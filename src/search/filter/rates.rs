//! How wide the filters are.

use crate::db::Database;

/// The unrelated targets that reach the final scorer, in a database of middling size.
const CHANCE_CANDIDATES: f64 = 200.0;

/// A target that one profile scores this well may pass the scan with the next.
pub(super) const RETAINED: f64 = 0.3;

/// A database with fewer residues is scanned in no time, and no round skips any of it.
const WORTH_SKIPPING: u64 = 10_000_000;

/// The share of unrelated targets that each test lets through.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct PassRates {
    pub(super) ungapped: f64,
    /// Of representatives, whose group is then opened.
    pub(super) group: f64,
    pub(super) gapped: f64,
    /// Whether a round may skip the targets that scored worst in the one before.
    pub narrows_later_rounds: bool,
}

impl PassRates {
    /// Small databases can afford wide filters. In large ones, a weak P-value is no hit.
    pub(in crate::search) fn new(database: &Database, exhaustive: bool) -> Self {
        if exhaustive {
            return Self {
                ungapped: 1.0,
                group: 1.0,
                gapped: 1.0,
                narrows_later_rounds: false,
            };
        }
        // All of a database up to this size, and less and less of a larger one.
        let affordable = |residues: f64| (residues / database.total_residues() as f64).powf(1.5);
        let gapped = affordable(6e5)
            .max(CHANCE_CANDIDATES / database.len() as f64)
            .max(1e-4);
        Self {
            ungapped: affordable(2e6).max(0.01),
            group: (3.0 * gapped).max(0.002),
            gapped,
            narrows_later_rounds: database.total_residues() > WORTH_SKIPPING,
        }
    }
}
