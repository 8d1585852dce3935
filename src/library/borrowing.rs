//! A second profile of the query, with the columns of its sure relatives in the library mixed in.
//!
//! Each family shows another part of what its superfamily allows, and a database of sequences
//! often holds nothing that bridges the families (compare Tong et al. 2015).

use super::tuning::FITTED;
use crate::align::Alignment;
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, Frequencies};
use crate::db::{Rounded, ScoredColumn};
use crate::profile::normalised;

/// What the relatives have at one position of the query, summed.
#[derive(Clone, Copy, Default)]
struct Sums {
    count: f64,
    frequencies: Frequencies,
    gap_preference: f64,
}

/// The query's columns, each blended with the relatives' columns that are aligned to it.
pub(super) fn blended<'a>(
    query: &[ScoredColumn],
    relatives: impl Iterator<Item = (&'a [ScoredColumn], &'a Alignment)>,
) -> Vec<ScoredColumn> {
    let mut sums = vec![Sums::default(); query.len()];
    for (columns, alignment) in relatives {
        for pair in alignment.matches() {
            let (sum, column) = (&mut sums[pair.query], &columns[pair.target]);
            sum.count += 1.0;
            sum.gap_preference += column.gap_preference.get();
            for (sum, frequency) in sum.frequencies.iter_mut().zip(column.frequencies) {
                *sum += frequency.get();
            }
        }
    }
    query
        .iter()
        .zip(sums)
        .map(|(own, sums)| blend(own, sums))
        .collect()
}

fn blend(own: &ScoredColumn, sums: Sums) -> ScoredColumn {
    if sums.count == 0.0 {
        return *own;
    }
    let fitted = &FITTED.search;
    let borrowed = sums.count / (sums.count + fitted.borrowing_prior);
    let mix = |own: Rounded, sum: f64| {
        own.get() + fitted.borrowing * borrowed * (sum / sums.count - own.get())
    };
    let mixed: [f64; AMINO_ACIDS] =
        std::array::from_fn(|amino| mix(own.frequencies[amino], sums.frequencies[amino]));
    let power = 1.0 + (fitted.sharpening - 1.0) * borrowed;
    let sharpened = normalised(std::array::from_fn(|amino| {
        BACKGROUND[amino] * (mixed[amino] / BACKGROUND[amino]).powf(power)
    }));
    let weight: f64 = mixed.iter().sum();
    ScoredColumn {
        frequencies: sharpened.map(|share| Rounded::new(weight * share)),
        gap_preference: Rounded::new(mix(own.gap_preference, sums.gap_preference)),
    }
}
