//! Thinning a deep alignment as ColabFold does (Mirdita et al. 2022).
//!
//! The most diverse rows of a huge family are all far from the query. So each band of identity to
//! the query is thinned by itself, and near relatives stay too.

use super::identities;
use crate::error::Result;
use crate::msa::Msa;
use crate::msa::filter::RowFilter;

const BANDS: usize = 5;

/// A band of so many rows or fewer stays whole.
const SHALLOW: usize = 1000;

const MAX_IDENTITY: f64 = 95.0;
const DIVERSE: usize = 3000;

/// The places of the rows that stay, in their order.
pub(crate) fn thin(msa: &Msa) -> Result<Vec<usize>> {
    let mut bands: [Vec<usize>; BANDS] = Default::default();
    for (place, row) in msa.rows.iter().enumerate().skip(1) {
        let residues = row.cells.iter().filter_map(|cell| cell.amino()).count();
        let band = BANDS * identities(row, msa) / residues.max(1);
        bands[band.min(BANDS - 1)].push(place);
    }
    let filter = (RowFilter::default().max_identity(MAX_IDENTITY)).diverse(DIVERSE);
    let mut kept = vec![0];
    for band in bands {
        match band.len() {
            ..=SHALLOW => kept.extend(band),
            _ => kept.extend(&filter.choose_among(msa, band)?[1..]),
        }
    }
    kept.sort_unstable();
    Ok(kept)
}
