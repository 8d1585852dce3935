//! Hiding parts of the query from a search.

use std::borrow::Cow;

use crate::alphabet::Residue;
use crate::profile::{Column, FrequencyProfile};
use crate::stats::seg::{self, Seg};

/// Makes these positions score as X does.
pub(super) fn hide(profile: &mut Cow<FrequencyProfile>, positions: impl Iterator<Item = usize>) {
    for position in positions {
        profile.to_mut().query.residues[position] = Residue::X;
        profile.to_mut().columns[position] = Column::default();
    }
}

/// Puts X for the query's low-complexity letters. Columns that hits support keep their scores.
pub(super) fn mask_low_complexity(profile: &mut Cow<FrequencyProfile>) {
    for range in seg::low_complexity(&profile.query.residues, Seg::QUERY) {
        profile.to_mut().query.residues[range].fill(Residue::X);
    }
}
