//! The scan, for what lies beside a hit's alignment.

use super::profile::FilterScores;
use super::rates::PassRates;
use crate::align::{ScanTargets, Scanner};
use crate::alphabet::Residue;
use crate::simd::Backend;
use crate::stats::{Gumbel, Threshold, decoys};

/// A hit's flank is likelier to hold a domain than a stranger is, so this many times as many pass.
const RATE_FACTOR: f64 = 5.0;

/// Spares the scorer the flanks that hold nothing, which most do.
pub(in crate::search) struct FlankFilter {
    /// `None` if the filters are so wide that every flank would pass.
    scan: Option<(Scanner, Threshold)>,
}

impl FlankFilter {
    pub(in crate::search) fn new(backend: Backend, scores: FilterScores, rates: PassRates) -> Self {
        let share = RATE_FACTOR * rates.ungapped;
        let scan = (share < 1.0).then(|| {
            let scanner = Scanner::alone(backend, scores.columns);
            let chance = Gumbel::fit(&scanner.scan(&ScanTargets::new(&decoys()).each())[0]);
            (scanner, chance.threshold(share, scores.near_perfect(0.5)))
        });
        Self { scan }
    }

    pub(in crate::search) fn passes(&self, flank: &[Residue]) -> bool {
        self.scan.as_ref().is_none_or(|(scanner, threshold)| {
            let scores = scanner.scan(&ScanTargets::new(&[flank]).each());
            threshold.passes(scores[0][0], flank)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;
    use crate::matrix::{GapCosts, Matrix};

    #[test]
    fn a_second_domain_passes_where_few_strangers_do() {
        let ubiquitin = "MQIFVKTLTGKTITLEVEPSDTIENVKAKIQDKEGIPPDQQRLIFAGKQLEDGRTLSDYNIQKESTLHLV";
        let nedd8 = "MLIKVKTLTGKEIEIDIEPTDKVERIKERVEEKEGIPPQQQRLIYSGKQMNDEKTAADYKILGGSVLHLV";
        let scores = FilterScores {
            columns: &Matrix::blosum62().rows_of(&encode(ubiquitin)),
            gaps: GapCosts {
                open: 11,
                extend: 1,
            },
        };
        let rates = PassRates {
            ungapped: 0.01,
            group: 0.0,
            gapped: 0.0,
            narrows_later_rounds: false,
        };
        let filter = FlankFilter::new(Backend::widest(), scores, rates);
        assert!(filter.passes(&encode(&nedd8[20..50])));
        let strangers = decoys();
        let passed = strangers.iter().filter(|it| filter.passes(it)).count();
        assert!(10 * passed < strangers.len(), "{passed}");
    }
}
