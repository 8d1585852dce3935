//! Telling when a profile has moved away from its query.

use super::hit::Hit;
use super::state::Included;
use crate::alphabet::BACKGROUND;
use crate::profile::Profile;
use crate::units::EValue;

/// A first-round hit below this is a close relative of the query.
const CLOSE: EValue = EValue(1e-10);

/// The least share of a typical member's score that the query keeps in a profile that is still its own.
const LEAST_SHARE: f64 = 0.25;

/// Whether the profile that found `hits` fits its query poorly, or has lost most of the query's
/// close relatives.
pub(super) fn has_drifted(profile: &Profile, built_from: &[Included], hits: &[Hit]) -> bool {
    let (mut own, mut typical) = (0.0, 0.0);
    for (column, residue) in profile.columns.iter().zip(&profile.query.residues) {
        if let (Some(target), Some(amino)) = (column.target, residue.amino()) {
            own += (target[amino].max(1e-6) / BACKGROUND[amino]).log2();
            typical += column.information().0;
        }
    }
    let found: std::collections::HashSet<_> = hits
        .iter()
        .filter(|hit| hit.hsps[0].evalue < EValue(1e-3))
        .map(|hit| hit.ordinal)
        .collect();
    let close: Vec<_> = built_from
        .iter()
        .filter(|hit| hit.since == 1 && hit.evalue < CLOSE)
        .collect();
    let lost = close
        .iter()
        .filter(|hit| !found.contains(&hit.ordinal))
        .count();
    own < LEAST_SHARE * typical || 2 * lost > close.len()
}
