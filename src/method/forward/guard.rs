//! Which alignments a profile is built from.
//!
//! One chance hit beside a lone query takes half of a profile. Among a hundred true hits it does
//! little harm. So the *guard* admits a weak alignment only where many better ones lie (Benjamini and
//! Hochberg 1995). Alignments in another domain of the query are no protection.

use super::tuning::FITTED;
use crate::method::{Coverage, Ranked, Role};
use crate::settings::{Part, SearchSettings};

/// The role of each alignment. They come best first, so that each can vouch for later ones.
pub(super) fn roles(alignments: &[Ranked], length: usize, settings: &SearchSettings) -> Vec<Role> {
    let mut coverage = Coverage::new(length);
    let mut is_admitted = |alignment: &Ranked| {
        let least_rank = alignment.evalue.0 / FITTED.false_discovery_rate;
        let rank = || f64::from(1 + coverage.median(alignment.columns.clone()));
        let is_admitted = least_rank < 1.0 || least_rank < rank();
        // A group counts once, through its representative.
        if !alignment.is_member {
            coverage.add(alignment.columns.clone());
        }
        is_admitted
    };
    let is_guarded = settings.uses(Part::Guard);
    let role = |alignment: &Ranked| match !is_guarded || is_admitted(alignment) {
        true if alignment.evalue < settings.inclusion => Role::Included,
        true => Role::Marginal,
        false => Role::Left,
    };
    alignments.iter().map(role).collect()
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::settings::MethodSettings;
    use crate::stats::Scoring;
    use crate::units::EValue;

    #[test]
    fn a_marginal_hit_needs_better_ones_in_its_own_columns() {
        let ranked = |evalue, columns, is_member| Ranked {
            evalue: EValue(evalue),
            columns,
            is_member,
        };
        let role = |others: Range<usize>, is_member| {
            let settings = SearchSettings::new(Scoring::default(), MethodSettings::Forward);
            let mut all = Vec::from_iter((0..10).map(|_| ranked(1e-9, others.clone(), is_member)));
            all.push(ranked(5.0 * FITTED.false_discovery_rate, 0..100, false));
            let roles = roles(&all, 200, &settings);
            assert_eq!(roles[..10], [Role::Included; 10]);
            roles[10]
        };
        assert_eq!(role(0..100, false), Role::Marginal);
        assert_eq!([role(0..100, true), role(80..200, false)], [Role::Left; 2]);
    }
}
