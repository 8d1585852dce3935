//! Deciding whether a representative aligns with the whole of a sequence at high identity.
//!
//! Short shared words seed ungapped blocks, and the best chain of blocks stands for the alignment.
//! A comparison takes a few microseconds, and errs only towards leaving a sequence ungrouped.

use super::block::{BLOSUM62, Block};
use super::sketch::kmer_hashes;
use crate::alphabet::{CODES, Residue};

/// The share of a member's residues that must be identical in its representative. Only identities
/// within blocks are counted, so a full alignment shows about 50%.
const MIN_IDENTITY: f64 = 0.48;

/// The fewest identical residues that a member needs, however short it is.
const MIN_IDENTITIES: usize = 35;

/// The share of a member's residues that must be aligned.
const MIN_COVERAGE: f64 = 0.8;

/// The longest stretch left unaligned at a member's ends, or between blocks in either sequence.
/// Such a stretch is too short to hold a domain that the representative lacks.
const MAX_UNALIGNED: usize = 30;

/// The band of searched diagonals widens by one on each side per this many residues of the member.
const RESIDUES_PER_DIAGONAL: usize = 16;

/// A sequence whose expected identity with a shuffle of itself is higher has too biased a
/// composition to be grouped. A typical protein has 0.07.
const MAX_CHANCE_IDENTITY: f64 = 0.13;

/// The length of a seed, in the reduced alphabet.
const SEED: usize = 4;

/// A block needs two seeds this close on a diagonal, as in BLAST's two-hit method (Altschul et al.
/// 1997). The seeds may overlap.
const SEED_WINDOW: usize = 32;

const SEED_HASH_BITS: u32 = 13;

/// How many occurrences of one seed in the member are tried. This bounds the work on repeats.
const MAX_SEED_PLACES: usize = 24;

const MIN_BLOCK_SCORE: i32 = 18;

/// How many of the best blocks are chained.
const MAX_BLOCKS: usize = 256;

/// The cost to a chain of changing diagonals, besides 1 for each diagonal crossed.
const GAP_OPEN: i32 = 11;

const NOWHERE: u32 = u32::MAX;

/// Whether a sequence is long and varied enough that high identity to it is evidence of homology.
pub(super) fn is_distinctive(sequence: &[Residue]) -> bool {
    let mut counts = [0_u64; CODES];
    for residue in sequence {
        counts[residue.index()] += 1;
    }
    let equal_pairs: u64 = counts.iter().map(|count| count * count).sum();
    sequence.len() >= MIN_IDENTITIES
        && equal_pairs as f64 <= MAX_CHANCE_IDENTITY * (sequence.len() as f64).powi(2)
}

/// A chain of blocks, stored as its last block and a link to the rest.
#[derive(Clone, Copy)]
struct Chain {
    last: Block,
    score: i32,
    /// The chain without its last block, as an index into the list of chains.
    before: Option<usize>,
}

impl Chain {
    /// Extends this chain, whose index is `place`, by `block`, unless too much is left unaligned.
    fn continued(&self, place: usize, block: &Block) -> Option<Self> {
        let last = block.after(&self.last)?;
        let in_member = last.member - self.last.member_end();
        let in_representative = last.representative - self.last.representative_end();
        (in_member.max(in_representative) <= MAX_UNALIGNED).then(|| Self {
            last,
            score: self.score + last.score
                - GAP_OPEN
                - in_member.abs_diff(in_representative) as i32,
            before: Some(place),
        })
    }
}

/// The state of one diagonal, as positions in the representative.
#[derive(Clone, Copy, Default)]
struct Diagonal {
    /// A seed before this position is the second hit of a pair.
    seeded_until: usize,
    /// Where the diagonal's last block ends.
    explored: usize,
}

/// Scratch space for comparisons.
#[derive(Default)]
pub(super) struct Comparer {
    /// For each seed hash, its last position in the member.
    last_place: Vec<u32>,
    /// For each position in the member, the previous position with the same seed hash.
    earlier_place: Vec<u32>,
    diagonals: Vec<Diagonal>,
    blocks: Vec<Block>,
    chains: Vec<Chain>,
}

/// A candidate member, with its seeds indexed.
pub(super) struct Member<'a> {
    residues: &'a [Residue],
    scratch: &'a mut Comparer,
}

fn seeds(sequence: &[Residue]) -> impl Iterator<Item = usize> {
    kmer_hashes(sequence, SEED).map(|hash| (hash >> (u64::BITS - SEED_HASH_BITS)) as usize)
}

impl Comparer {
    pub(super) fn member<'a>(&'a mut self, residues: &'a [Residue]) -> Member<'a> {
        self.last_place.clear();
        self.last_place.resize(1 << SEED_HASH_BITS, NOWHERE);
        self.earlier_place.clear();
        let links = seeds(residues)
            .zip(0..)
            .map(|(seed, place)| std::mem::replace(&mut self.last_place[seed], place));
        self.earlier_place.extend(links);
        Member {
            residues,
            scratch: self,
        }
    }
}

impl Member<'_> {
    /// Whether one alignment with `representative` covers this sequence, at high identity.
    pub(super) fn is_covered_by(&mut self, representative: &[Residue]) -> bool {
        self.find_blocks(representative);
        let Some(best) = self.best_chain() else {
            return false;
        };
        let chains = &self.scratch.chains;
        let (mut aligned, mut identities) = (0, 0);
        for Chain { last, .. } in
            std::iter::successors(Some(best), |chain| Some(chains[chain.before?]))
        {
            aligned += last.len;
            identities += self.residues[last.member..last.member_end()]
                .iter()
                .zip(&representative[last.representative..])
                .filter(|&(&a, &b)| a == b && a != Residue::X)
                .count();
        }
        let len = self.residues.len() as f64;
        identities >= MIN_IDENTITIES
            && identities as f64 >= MIN_IDENTITY * len
            && aligned as f64 >= MIN_COVERAGE * len
    }

    /// Extends pairs of seeds into blocks, on the diagonals that could align the whole member.
    fn find_blocks(&mut self, representative: &[Residue]) {
        let (scratch, scores) = (&mut *self.scratch, &*BLOSUM62);
        let drift = MAX_UNALIGNED + self.residues.len() / RESIDUES_PER_DIAGONAL;
        let width = representative.len().saturating_sub(self.residues.len()) + 2 * drift + 1;
        scratch.blocks.clear();
        scratch.diagonals.clear();
        scratch.diagonals.resize(width, Diagonal::default());

        for (there, seed) in seeds(representative).enumerate() {
            let mut place = scratch.last_place[seed];
            for _ in 0..MAX_SEED_PLACES {
                let here = place as usize;
                let Some(&earlier) = scratch.earlier_place.get(here) else {
                    break;
                };
                place = earlier;
                let Some(diagonal) = scratch
                    .diagonals
                    .get_mut((there + drift).wrapping_sub(here))
                else {
                    continue;
                };
                let is_second =
                    there < std::mem::replace(&mut diagonal.seeded_until, there + SEED_WINDOW);
                if is_second && there >= diagonal.explored {
                    let block =
                        Block::around(scores, (self.residues, here), (representative, there));
                    diagonal.explored = block.representative_end();
                    if block.score >= MIN_BLOCK_SCORE {
                        scratch.blocks.push(block);
                    }
                }
            }
        }
    }

    /// The best chain that runs from the member's start to its end.
    fn best_chain(&mut self) -> Option<Chain> {
        let Comparer { blocks, chains, .. } = &mut *self.scratch;
        if blocks.len() > MAX_BLOCKS {
            blocks.sort_by_key(|block| std::cmp::Reverse(block.score));
            blocks.truncate(MAX_BLOCKS);
        }
        blocks.sort_by_key(Block::member_end);
        chains.clear();
        for block in blocks.iter() {
            let alone = (block.member <= MAX_UNALIGNED).then_some(Chain {
                last: *block,
                score: block.score,
                before: None,
            });
            let best = (chains.iter().enumerate())
                .filter_map(|(place, chain)| chain.continued(place, block))
                .chain(alone)
                .max_by_key(|chain| chain.score);
            chains.extend(best);
        }
        (chains.iter().copied())
            .filter(|chain| chain.last.member_end() + MAX_UNALIGNED >= self.residues.len())
            .max_by_key(|chain| chain.score)
    }
}
