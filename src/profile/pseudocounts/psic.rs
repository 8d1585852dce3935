//! n_x pseudocounts for the unseen residues alone (Sunyaev et al. 1999, equations 14 and 15).

use super::{Estimate, normalised};
use crate::alphabet::{BACKGROUND, Frequencies};
use crate::profile::sample::Sample;

pub(super) fn estimate(sample: &Sample, count: f64) -> Estimate {
    let counts = sample.counts();
    let unseen = counts.iter().zip(BACKGROUND).filter(|(n, _)| **n == 0.0);
    let unseen: f64 = unseen.map(|(_, background)| background).sum();
    let filled: Frequencies = std::array::from_fn(|amino| match counts[amino] {
        0.0 => count * BACKGROUND[amino] / unseen,
        seen => seen,
    });
    Estimate {
        target: normalised(filled),
        pseudocounts: count,
    }
}
