//! Keeping a profile from moving away from its query, and telling when it has.

use std::collections::HashSet;

use super::filter::Candidate;
use super::settings::{Method, Part, Settings};
use super::state::Included;
use crate::alphabet::BACKGROUND;
use crate::profile::Profile;
use crate::units::{EValue, Ordinal};

/// The share of a profile's hits that may be there by chance.
const FALSE_DISCOVERY_RATE: f64 = 0.06;

/// A hit of the first round that scores below this is a close relative of the query.
const CLOSE: EValue = EValue(1e-10);

/// A close relative above this has been lost.
const LOST: EValue = EValue(1e-3);

/// The inclusion threshold that these hits, best first, can bear (Benjamini and Hochberg 1995).
///
/// One chance hit beside a lone query takes half of the profile, and brings in its own family in the
/// next round. Among a hundred true hits it does no harm. So the threshold grows with the number of
/// hits below it, in which a group's members do not count again.
pub(super) fn guarded_inclusion(
    settings: &Settings,
    hits: impl Iterator<Item = (EValue, Candidate)>,
) -> EValue {
    if settings.method != Method::Forward || settings.without.contains(&Part::Guard) {
        return settings.inclusion;
    }
    let (mut bearable, mut witnesses) = (FALSE_DISCOVERY_RATE, 0.0);
    for (evalue, candidate) in hits.take_while(|(evalue, _)| *evalue < settings.inclusion) {
        witnesses += f64::from(!candidate.is_member);
        if evalue.0 < FALSE_DISCOVERY_RATE * witnesses {
            bearable = FALSE_DISCOVERY_RATE * witnesses;
        }
    }
    EValue(bearable.min(settings.inclusion.0))
}

/// Whether the profile that found `hits` scores its query below a typical sequence drawn from it,
/// or has lost most of the query's close relatives. A query usually scores two to four times that.
pub(super) fn has_drifted(
    profile: &Profile,
    built_from: &[Included],
    hits: impl Iterator<Item = (Ordinal, EValue)>,
) -> bool {
    let (mut own, mut typical) = (0.0, 0.0);
    for (column, residue) in profile.columns.iter().zip(&profile.query.residues) {
        if let (Some(target), Some(amino)) = (column.target, residue.amino()) {
            own += (target[amino].max(1e-6) / BACKGROUND[amino]).log2();
            typical += column.information().0;
        }
    }
    let found: HashSet<_> = hits
        .filter(|(_, evalue)| *evalue < LOST)
        .map(|(ordinal, _)| ordinal)
        .collect();
    let close: Vec<_> = built_from
        .iter()
        .filter(|hit| hit.since == 1 && hit.evalue < CLOSE)
        .collect();
    let lost = close
        .iter()
        .filter(|hit| !found.contains(&hit.ordinal))
        .count();
    own < typical || 2 * lost > close.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::align::ByteScore;
    use crate::matrix::Matrix;
    use crate::msa::Msa;
    use crate::profile::Recipe;
    use crate::stats::Scoring;

    fn threshold(evalues: &[f64], is_member: bool) -> f64 {
        let candidate = Candidate {
            ordinal: Ordinal(0),
            score: ByteScore::ZERO,
            is_member,
        };
        let hits = evalues.iter().map(|&evalue| (EValue(evalue), candidate));
        guarded_inclusion(&Settings::new(Scoring::default(), Method::Forward), hits).0
    }

    #[test]
    fn a_marginal_hit_needs_company() {
        assert_eq!(threshold(&[0.1], false), FALSE_DISCOVERY_RATE);
        assert_eq!(threshold(&[0.1; 10], false), 10.0 * FALSE_DISCOVERY_RATE);
        assert_eq!(threshold(&[0.1; 10], true), FALSE_DISCOVERY_RATE);
    }

    #[test]
    fn a_profile_of_strangers_has_drifted() {
        let drifted = |rows: &[&str]| {
            let mut profile = Profile::build(
                &Msa::of_rows(rows),
                &Matrix::blosum62(),
                &Recipe::sensitive(),
            );
            profile.query.residues = crate::alphabet::encode("ACDEFGHIKL");
            has_drifted(&profile, &[], std::iter::empty())
        };
        assert!(!drifted(&["ACDEFGHIKL", "SCEEYGHVRL", "ACNDFGQLKM"]));
        assert!(drifted(&["WPWIPCDNWG", "WPFVPCESYG", "YPWLPCDDWG"]));
    }
}
