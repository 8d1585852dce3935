//! Which alignments a profile is built from.

use std::ops::Range;

use super::coverage::Coverage;
use super::fitted::FITTED;
use crate::settings::{MethodSettings, Part, SearchSettings};
use crate::units::EValue;

/// What an alignment contributes to the next profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Included,
    /// It is too weak to be believed, and enters only the profile's tentative twin.
    Marginal,
    Left,
}

/// Judges a round's alignments, best first, so that each can vouch for later ones.
///
/// One chance hit beside a lone query takes half of a profile. Among a hundred true hits it does
/// little harm. So the *guard* admits a weak alignment only where many better ones lie (Benjamini and
/// Hochberg 1995). Those in another domain of the query are no protection.
pub(super) struct Inclusion {
    threshold: EValue,
    /// From this on, no alignment has a role.
    pub limit: EValue,
    /// The alignments so far, unless the guard is off.
    coverage: Option<Coverage>,
}

impl Inclusion {
    pub(super) fn new(settings: &SearchSettings, columns: usize) -> Self {
        let is_forward = settings.method == MethodSettings::Forward;
        let is_guarded = is_forward && !settings.without.contains(&Part::Guard);
        Self {
            threshold: settings.inclusion,
            limit: match is_forward {
                true => settings.least_cutoff(),
                false => settings.inclusion,
            },
            coverage: is_guarded.then(|| Coverage::new(columns)),
        }
    }

    /// The role of the next alignment, which is no better than those before it. The member of a
    /// group adds no coverage, since its representative has counted.
    pub(super) fn judge(&mut self, evalue: EValue, columns: Range<usize>, is_member: bool) -> Role {
        let is_admitted = self.coverage.as_mut().is_none_or(|coverage| {
            let least_rank = evalue.0 / FITTED.false_discovery_rate;
            let is_admitted =
                least_rank < 1.0 || least_rank < f64::from(1 + coverage.median(columns.clone()));
            if !is_member {
                coverage.add(columns);
            }
            is_admitted
        });
        match is_admitted {
            true if evalue < self.threshold => Role::Included,
            true => Role::Marginal,
            false => Role::Left,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::Scoring;

    #[test]
    fn a_marginal_hit_needs_better_ones_in_its_own_columns() {
        let role = |others: Range<usize>, is_member| {
            let settings = SearchSettings::new(Scoring::default(), MethodSettings::Forward);
            let mut inclusion = Inclusion::new(&settings, 200);
            for _ in 0..10 {
                let role = inclusion.judge(EValue(1e-9), others.clone(), is_member);
                assert_eq!(role, Role::Included);
            }
            inclusion.judge(EValue(5.0 * FITTED.false_discovery_rate), 0..100, false)
        };
        assert_eq!(role(0..100, false), Role::Marginal);
        assert_eq!([role(0..100, true), role(80..200, false)], [Role::Left; 2]);
    }
}
