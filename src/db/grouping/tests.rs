use bio::alignment::AlignmentOperation::{Ins, Match};
use bio::alignment::pairwise::Aligner;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::alphabet::{BACKGROUND, encode, spell};

/// A seeded source of proteins and their relatives.
struct Evolver(ChaCha8Rng);

impl Evolver {
    fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(1))
    }

    fn protein(&mut self, len: usize) -> Vec<Residue> {
        let background = WeightedIndex::new(BACKGROUND).unwrap();
        background
            .sample_iter(&mut self.0)
            .take(len)
            .map(Residue::from_amino)
            .collect()
    }

    /// A copy with each residue redrawn with probability `rate`.
    fn mutant(&mut self, parent: &[Residue], rate: f64) -> Vec<Residue> {
        let others = self.protein(parent.len());
        std::iter::zip(parent, others)
            .map(|(&old, new)| if self.0.random_bool(rate) { new } else { old })
            .collect()
    }

    /// A copy in which one random stretch has given way to another, each shorter than `limit`.
    fn spliced(&mut self, parent: &[Residue], limit: usize) -> Vec<Residue> {
        let [removed, added] = [(); 2].map(|()| self.0.random_range(0..limit));
        let start = self.0.random_range(0..parent.len() - removed);
        [
            &parent[..start],
            &self.protein(added),
            &parent[start + removed..],
        ]
        .concat()
    }
}

fn segment_of(sequences: &[Vec<Residue>]) -> Segment {
    let mut segment = Segment::default();
    sequences.iter().for_each(|sequence| segment.push(sequence));
    segment
}

fn joins(member: &[Residue], representative: &[Residue]) -> bool {
    segment_of(&[representative.to_vec(), member.to_vec()]).choose_representatives() == [0, 0]
}

#[test]
fn copies_fragments_and_close_relatives_join_the_longest() {
    let mut evolver = Evolver::new();
    for len in [200, 400, 35_000] {
        let parent = evolver.protein(len);
        assert!(joins(&parent[1..], &parent));
        assert!(joins(&parent[len / 4..3 * len / 4], &parent));
        let shortened = [&parent[..80], &parent[90..]].concat();
        assert!(joins(&evolver.mutant(&shortened, 0.2), &parent), "{len}");
    }
}

#[test]
fn a_domain_that_the_representative_lacks_keeps_a_sequence_out() {
    let mut evolver = Evolver::new();
    let (parent, domain) = (evolver.protein(600), evolver.protein(50));
    for place in [0, 250, 500] {
        let fusion = [&parent[..place], &domain, &parent[place..500]].concat();
        assert!(!joins(&fusion, &parent), "inserted at {place}");
        let mut chimera = parent[..550].to_vec();
        chimera[place..place + 50].copy_from_slice(&domain);
        assert!(!joins(&chimera, &parent), "swapped in at {place}");
    }
    assert!(!joins(
        &[&parent[300..550], &parent[..300]].concat(),
        &parent
    ));
}

#[test]
fn weak_evidence_groups_nothing() {
    let mut evolver = Evolver::new();
    let parent = evolver.protein(300);
    assert!(!joins(&parent[..30], &parent));
    assert!(!joins(&[], &parent));
    for unit in ["Q", "X", "GPP", "GAPGEPGKPGSP"] {
        let repeat = encode(&unit.repeat(200));
        assert!(!joins(&repeat[1..], &repeat), "{unit}");
    }
}

#[test]
fn members_are_not_chained() {
    let mut evolver = Evolver::new();
    let first = evolver.protein(300);
    let other = evolver.protein(300);
    // Three residues in ten are replaced, in runs, and then three more.
    let step = |from: &[Residue], places: std::ops::Range<usize>| -> Vec<Residue> {
        (0..from.len() - 1)
            .map(|place| {
                if places.contains(&(place % 40)) {
                    other[place]
                } else {
                    from[place]
                }
            })
            .collect()
    };
    let second = step(&first, 0..12);
    let third = step(&second, 20..32);
    assert!(joins(&third, &second));
    assert_eq!(
        segment_of(&[first, second, third]).choose_representatives(),
        [0, 0, 2]
    );
}

/// Families of all depths, with indels and foreign stretches, over several batches.
fn families() -> Segment {
    let mut evolver = Evolver::new();
    let mut sequences = Vec::new();
    for family in 0..30 {
        let parent = evolver.protein(100 + 5 * family);
        for relative in 0..20_u8 {
            let mutant = evolver.mutant(&parent, f64::from(relative) / 40.0);
            sequences.push(evolver.spliced(&mutant, if relative % 4 == 0 { 70 } else { 10 }));
        }
    }
    segment_of(&sequences)
}

#[test]
fn a_full_alignment_confirms_every_member() {
    let segment = families();
    let mut aligner = Aligner::new(-11, -1, bio::scores::blosum62);
    let mut members = 0;
    for (index, representative) in segment.choose_representatives().into_iter().enumerate() {
        if index == representative {
            continue;
        }
        members += 1;
        let [member, representative] =
            [index, representative].map(|index| spell(segment.sequence(index)));
        assert!(member.len() <= representative.len());
        let path = aligner
            .semiglobal(member.as_bytes(), representative.as_bytes())
            .operations;
        let identities = path.iter().filter(|&&step| step == Match).count();
        assert!(
            identities * 100 >= member.len() * 45,
            "{member} {representative}"
        );
        assert!(path.split(|&step| step != Ins).all(|gap| gap.len() <= 35));
    }
    assert!(members > segment.len() / 3, "{members}");
}

#[test]
fn groups_do_not_depend_on_threads() {
    let segment = families();
    let [one, two, seven] = [1, 2, 7].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| segment.choose_representatives())
    });
    assert!(one == two && one == seven);
}

#[test]
fn only_a_large_segment_is_grouped() {
    let mut evolver = Evolver::new();
    let mut sequences = vec![evolver.protein(999); 2];
    sequences[1].push(Residue::X);
    assert_eq!(segment_of(&sequences).groups().len(), 2);

    sequences.push(vec![Residue::X; MIN_RESIDUES_TO_GROUP]);
    let group = |representative, members| Group {
        representative,
        members,
    };
    assert_eq!(
        segment_of(&sequences).groups(),
        [group(1, vec![0]), group(2, vec![])]
    );
}
