//! Which alignment is the best for each stretch of the query.

use std::ops::Range;

use super::hit::{Hit, Hsp, cut_to};
use crate::align::overlap;
use crate::units::EValue;

/// A worse alignment is too likely to be chance to be assigned to its stretch of the query.
const ASSIGNED: EValue = EValue(0.001);

/// The share of an alignment that better assignments may cover. Domains' ends are not sharp.
const OVERLAP: f64 = 0.3;

/// Marks the assignments among `hits`, which come best first. Then cuts the hits to `most`, sparing
/// first the hits that have an assignment.
pub(crate) fn assign(mut hits: Vec<Hit>, most: usize) -> Vec<Hit> {
    let hsps = hits.iter_mut().flat_map(|hit| &mut hit.hsps);
    let mut hsps: Vec<_> = hsps.filter(|hsp| hsp.evalue <= ASSIGNED).collect();
    hsps.sort_by(|a, b| (a.evalue.0.total_cmp(&b.evalue.0)).then(b.bits.0.total_cmp(&a.bits.0)));
    let mut taken: Vec<Range<usize>> = Vec::new();
    for hsp in hsps {
        let span = &hsp.alignment.query;
        let shared: usize = taken.iter().map(|other| overlap(span, other)).sum();
        if shared as f64 <= OVERLAP * span.len() as f64 {
            taken.push(span.clone());
            hsp.is_assigned = true;
        }
    }

    cut_to(most, &mut hits, |hit| {
        hit.hsps.iter().any(|hsp| hsp.is_assigned)
    });
    hits
}

/// The assigned alignments and their hits, along the query.
pub(crate) fn assignments(hits: &[Hit]) -> Vec<(&Hit, &Hsp)> {
    let all = hits
        .iter()
        .flat_map(|hit| hit.hsps.iter().map(move |hsp| (hit, hsp)));
    let mut assigned: Vec<_> = all.filter(|(_, hsp)| hsp.is_assigned).collect();
    assigned.sort_by_key(|(_, hsp)| hsp.alignment.query.start);
    assigned
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::align::{Alignment, Step};
    use crate::stats::Correction;
    use crate::units::{Bits, Ordinal};

    fn hits() -> Vec<Hit> {
        let found = [
            (100..200, 1e-30),
            (90..190, 1e-20),
            (10..120, 1e-5),
            (210..300, 0.5),
        ];
        let hit = |((span, evalue), ordinal): ((Range<usize>, f64), u64)| Hit {
            ordinal: Ordinal(ordinal),
            hsps: vec![Hsp {
                alignment: Alignment::from_steps(span.start, 0, span.map(|_| Step::Match)),
                score: 0,
                bits: Bits(0.0),
                evalue: EValue(evalue),
                correction: Correction::Forward,
                is_assigned: false,
            }],
            included: false,
            was_included: false,
            discovery: None,
        };
        found.into_iter().zip(0..).map(hit).collect()
    }

    #[test]
    fn each_stretch_gets_its_best_significant_alignment() {
        let hits = assign(hits(), 10);
        let assigned = assignments(&hits).into_iter().map(|(hit, _)| hit.ordinal.0);
        assert_eq!((hits.len(), Vec::from_iter(assigned)), (4, vec![2, 0]));
    }

    #[test]
    fn assignments_have_first_claim_on_a_short_report() {
        let kept = |most| Vec::from_iter(assign(hits(), most).iter().map(|hit| hit.ordinal.0));
        assert_eq!([1, 2, 3].map(kept), [vec![0], vec![0, 2], vec![0, 1, 2]]);
    }
}
