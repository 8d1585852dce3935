//! A small alphabet of kinds of column, in which a profile is a sequence that the filter can scan
//! (after Remmert et al. 2012). `benches/column_types.py` makes the alphabet, and decoys spelled in it.

use std::sync::LazyLock;

use crate::alphabet::{AMINO_ACIDS, CODES};
use crate::db::{ColumnType, ScoredColumn};

pub(super) const TYPES_FILE: &str = include_str!("types.tsv");
pub(super) const DECOYS_FILE: &str = include_str!("decoys.txt");

/// The filter's kernel keeps its last code for padding.
const COUNT: usize = CODES - 1;

/// The mean frequencies of the columns of each type.
pub(super) static TYPES: LazyLock<[[f32; AMINO_ACIDS]; COUNT]> = LazyLock::new(|| {
    let mut rows = data(TYPES_FILE).map(|row| row.split('\t').skip(1));
    std::array::from_fn(|_| {
        let mut cells = rows.next().expect("a row for each type");
        std::array::from_fn(|_| {
            let number = cells.next().and_then(|cell| cell.parse().ok());
            number.expect("a number")
        })
    })
});

/// Profiles of real proteins, back to front. They have the helices, strands and composition of real
/// profiles, and no relatives. They are as long as [`crate::stats::decoys`], as the filter's threshold assumes.
pub(super) static DECOYS: LazyLock<Vec<Vec<ColumnType>>> = LazyLock::new(|| {
    let code = |digit: char| digit.to_digit(COUNT as u32).expect("a type's digit") as u8;
    let decoy = |line: &str| line.chars().map(code).map(ColumnType::from_code).collect();
    data(DECOYS_FILE).map(decoy).collect()
});

static ROOTS: LazyLock<[[f32; AMINO_ACIDS]; COUNT]> =
    LazyLock::new(|| TYPES.map(|frequencies| frequencies.map(f32::sqrt)));

fn data(file: &str) -> impl Iterator<Item = &str> {
    file.lines().filter(|line| !line.starts_with('#'))
}

/// The type that is nearest to a column, by Hellinger's distance.
pub(super) fn nearest(column: &ScoredColumn) -> ColumnType {
    let roots = column.frequencies.map(|share| share.positive().sqrt());
    let overlap = |other: &[f32; AMINO_ACIDS]| roots.iter().zip(other).map(|(a, b)| a * b).sum();
    let overlaps = ROOTS.iter().map(overlap).zip(0..);
    let best = overlaps.max_by(|(a, _): &(f32, u8), (b, _)| a.total_cmp(b));
    ColumnType::from_code(best.map_or(0, |(_, code)| code))
}
