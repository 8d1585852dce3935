//! A second profile of the query, with the columns of its sure relatives in the library mixed in.
//!
//! A superfamily's families each know another part of what it allows, and a database of sequences
//! often holds nothing that bridges them (compare Tong et al. 2015).

use super::columns::normalised;
use super::fitted::FITTED;
use crate::align::Alignment;
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, Frequencies};
use crate::db::{Rounded, ScoredColumn};

/// What the relatives have at one position of the query, summed.
#[derive(Clone, Copy, Default)]
struct Lent {
    count: f64,
    frequencies: Frequencies,
    gap_preference: f64,
}

/// The query's columns, each blended with those that the alignments pair it with.
pub(super) fn blended<'a>(
    query: &[ScoredColumn],
    relatives: impl Iterator<Item = (&'a [ScoredColumn], &'a Alignment)>,
) -> Vec<ScoredColumn> {
    let mut lent = vec![Lent::default(); query.len()];
    for (columns, alignment) in relatives {
        for pair in alignment.matches() {
            let (sum, column) = (&mut lent[pair.query], &columns[pair.target]);
            sum.count += 1.0;
            sum.gap_preference += column.gap_preference.get();
            for (sum, frequency) in sum.frequencies.iter_mut().zip(column.frequencies) {
                *sum += frequency.get();
            }
        }
    }
    query
        .iter()
        .zip(lent)
        .map(|(own, lent)| blend(own, lent))
        .collect()
}

fn blend(own: &ScoredColumn, lent: Lent) -> ScoredColumn {
    if lent.count == 0.0 {
        return *own;
    }
    let fitted = &FITTED.search;
    let borrowed = lent.count / (lent.count + fitted.borrowing_prior);
    let mix = |own: Rounded, lent_sum: f64| {
        own.get() + fitted.borrowing * borrowed * (lent_sum / lent.count - own.get())
    };
    let mixed: [f64; AMINO_ACIDS] =
        std::array::from_fn(|amino| mix(own.frequencies[amino], lent.frequencies[amino]));
    let power = 1.0 + (fitted.sharpening - 1.0) * borrowed;
    let sharpened = normalised(std::array::from_fn(|amino| {
        BACKGROUND[amino] * (mixed[amino] / BACKGROUND[amino]).powf(power)
    }));
    let weight: f64 = mixed.iter().sum();
    ScoredColumn {
        frequencies: sharpened.map(|it| Rounded::new(weight * it)),
        gap_preference: Rounded::new(mix(own.gap_preference, lent.gap_preference)),
    }
}
