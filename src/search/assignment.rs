//! Which alignment is the best for each stretch of the query.

use std::ops::Range;

use super::hit::{Hit, Hsp, cut_to};
use crate::align::overlap;
use crate::units::{EValue, Ordinal};

/// The share of an alignment that better ones may cover. Domains' ends are not sharp.
const OVERLAP: f64 = 0.3;

/// The stretches of the query that an alignment has won.
struct Claim {
    segments: Vec<Range<usize>>,
    /// Empty if its family is in none.
    clan: String,
}

impl Claim {
    fn residues(&self) -> f64 {
        self.segments.iter().map(Range::len).sum::<usize>() as f64
    }

    fn shared_with(&self, other: &Self) -> f64 {
        let shared = |own| other.segments.iter().map(move |it| overlap(own, it));
        self.segments.iter().flat_map(shared).sum::<usize>() as f64
    }

    /// Whether the better claims leave it enough. Families of one clan describe the same domains, so
    /// a long one does not get to surround a better short one.
    fn stands_beside(&self, better: &[Self]) -> bool {
        let shared: f64 = better.iter().map(|other| self.shared_with(other)).sum();
        let is_rival = |other: &Self| {
            let is_kin = !self.clan.is_empty() && self.clan == other.clan;
            is_kin && self.shared_with(other) > OVERLAP * other.residues()
        };
        shared <= OVERLAP * self.residues() && !better.iter().any(is_rival)
    }
}

/// Marks the best alignments among `hits`, which come best first. Then cuts the hits to `most`,
/// sparing first the hits that have an assignment.
pub(crate) fn assign(
    mut hits: Vec<Hit>,
    most: usize,
    clan_of: impl Fn(Ordinal) -> String,
) -> Vec<Hit> {
    mark_best(&mut hits, clan_of);
    cut_to(most, &mut hits, |hit| hit.hsps.iter().any(Hsp::is_assigned));
    hits
}

/// Marks each alignment that the better ones leave room for.
pub(crate) fn mark_best(hits: &mut [Hit], clan_of: impl Fn(Ordinal) -> String) {
    let mut hsps = Vec::new();
    for hit in hits {
        hsps.extend(std::iter::repeat(hit.ordinal).zip(&mut hit.hsps));
    }
    hsps.sort_by(|(_, a), (_, b)| Hsp::by_significance(a, b));
    let mut claims = Vec::new();
    for (ordinal, hsp) in hsps {
        let claim = Claim {
            segments: hsp.alignment.query_segments(),
            clan: clan_of(ordinal),
        };
        hsp.is_best = claim.stands_beside(&claims);
        claims.extend(hsp.is_best.then_some(claim));
    }
}

/// The best alignments up to this E-value and their hits, along the query.
pub(crate) fn assignments(hits: &[Hit], evalue: EValue) -> Vec<(&Hit, &Hsp)> {
    let all = hits
        .iter()
        .flat_map(|hit| hit.hsps.iter().map(move |hsp| (hit, hsp)));
    let mut best = Vec::from_iter(all.filter(|(_, hsp)| hsp.is_best && hsp.evalue <= evalue));
    best.sort_by_key(|(_, hsp)| hsp.alignment.query.start);
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::align::{Alignment, Step};
    use crate::stats::Correction;
    use crate::units::Bits;

    /// Each hit has its span, the part of that span which it leaves out, and its E-value.
    fn hits(found: &[(Range<usize>, Range<usize>, f64)]) -> Vec<Hit> {
        let hit = |((span, insert, evalue), ordinal): (&(Range<usize>, Range<usize>, f64), u64)| {
            let step = |at| [Step::Match, Step::Delete][usize::from(insert.contains(&at))];
            let hsp = Hsp {
                alignment: Alignment::from_steps(span.start, 0, span.clone().map(step)),
                score: 0,
                bits: Bits(0.0),
                evalue: EValue(*evalue),
                correction: Correction::Forward,
                is_best: false,
            };
            Hit::new(Ordinal(ordinal), vec![hsp], false)
        };
        found.iter().zip(0..).map(hit).collect()
    }

    fn assigned(hits: &[Hit], evalue: f64) -> Vec<u64> {
        let assigned = assignments(hits, EValue(evalue)).into_iter();
        assigned.map(|(hit, _)| hit.ordinal.0).collect()
    }

    const FOUND: [(Range<usize>, Range<usize>, f64); 4] = [
        (100..200, 0..0, 1e-30),
        (90..190, 0..0, 1e-20),
        (10..120, 0..0, 1e-5),
        (210..300, 0..0, 0.5),
    ];

    #[test]
    fn each_stretch_gets_its_best_significant_alignment() {
        let hits = assign(hits(&FOUND), 10, |_| String::new());
        assert_eq!((hits.len(), assigned(&hits, 1e-3)), (4, vec![2, 0]));
        assert_eq!(assigned(&hits, 1.0), [2, 0, 3]);
    }

    #[test]
    fn assignments_have_first_claim_on_a_short_report() {
        let kept = |most| assign(hits(&FOUND), most, |_| String::new());
        let kept = |most| Vec::from_iter(kept(most).iter().map(|hit| hit.ordinal.0));
        assert_eq!([1, 2, 3].map(kept), [vec![0], vec![0, 2], vec![0, 1, 2]]);
    }

    #[test]
    fn a_host_and_its_insert_are_both_assigned_whichever_is_better() {
        for [host, insert] in [[1e-30, 1e-9], [1e-9, 1e-30]] {
            let found = [(0..300, 50..200, host), (55..195, 0..0, insert)];
            let hits = assign(hits(&found), 10, |_| "one".into());
            assert_eq!(assigned(&hits, 1e-3), [0, 1]);
        }
    }

    #[test]
    fn within_a_clan_the_best_family_wins_its_stretch() {
        let found = hits(&[(100..140, 0..0, 1e-30), (0..300, 0..0, 1e-9)]);
        let with = |clans: [&str; 2]| assign(found.clone(), 10, |it| clans[it.0 as usize].into());
        assert_eq!(assigned(&with(["one", "one"]), 1e-3), [0]);
        assert_eq!(assigned(&with(["one", "two"]), 1e-3), [1, 0]);
        assert_eq!(assigned(&with(["", ""]), 1e-3), [1, 0]);
    }
}
