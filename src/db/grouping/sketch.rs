//! Finding likely representatives by a few shared k-mers, as Linclust does (Steinegger and Söding 2018).

use super::SEGMENT_SEQUENCES;
use crate::alphabet::{CODES, Residue};

/// The reduced alphabet: amino acids that readily replace each other count as one letter.
const CLASSES: [&[u8]; 10] = [
    b"AST", b"C", b"DN", b"EQ", b"FWY", b"G", b"H", b"ILMV", b"KR", b"P",
];

const BITS_PER_CLASS: usize = 4;

/// Each residue's class, counted from 1; 0 for the rare letters.
const CLASS_OF: [u8; CODES] = {
    let mut table = [0; CODES];
    let mut class = 0;
    while class < CLASSES.len() {
        let mut letter = 0;
        while letter < CLASSES[class].len() {
            table[Residue::of(CLASSES[class][letter]).index()] = class as u8 + 1;
            letter += 1;
        }
        class += 1;
    }
    table
};

/// The length of a sketch's k-mers.
const K: usize = 10;

/// About how many k-mers a sketch keeps.
const SKETCH_SIZE: usize = 64;

/// How many representatives a sequence is compared with, at most.
const MAX_CANDIDATES: usize = 4;

/// A candidate is dropped if the best one shares more than this many times as many k-mers.
/// Comparisons are the main cost, and a candidate so far behind seldom passes.
const MAX_SHORTFALL: usize = 2;

/// An index has one slot for this many residues of its segment.
const RESIDUES_PER_SLOT: usize = 8;

/// The most sequences that an index remembers for one k-mer.
const WAYS: usize = 8;

/// An entry's low bits are the sequence's number, and its high bits are a check on the k-mer.
const SEQUENCE_MASK: u32 = SEGMENT_SEQUENCES as u32 - 1;

/// Hashes each k-mer in the reduced alphabet, in sequence order. The high bits are the best mixed.
pub(super) fn kmer_hashes(sequence: &[Residue], k: usize) -> impl Iterator<Item = u64> {
    /// 2^64 over the golden ratio, for Fibonacci hashing.
    const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
    let mask = (1 << (BITS_PER_CLASS * k)) - 1;
    let append = move |kmer: u64, residue: &Residue| {
        (kmer << BITS_PER_CLASS | u64::from(CLASS_OF[residue.index()])) & mask
    };
    let (head, rest) = sequence.split_at(sequence.len().min(k - 1));
    let mut kmer = head.iter().fold(0, append);
    rest.iter().map(move |residue| {
        kmer = append(kmer, residue);
        kmer.wrapping_mul(MULTIPLIER)
    })
}

/// Maps a hash to one of `slots` places, by its high bits.
#[inline]
pub(super) fn slot_of(hash: u64, slots: usize) -> usize {
    (((hash >> 32) * slots as u64) >> 32) as usize
}

/// The k-mers of a sequence that have the lowest hashes, as in MinHash. Relatives therefore tend to
/// keep the same k-mers.
pub(super) struct Sketch {
    pub hashes: Vec<u64>,
}

impl Sketch {
    /// The sketch that a [`SketchIndex`] takes.
    pub(super) fn of(sequence: &[Residue]) -> Self {
        Self::new(sequence, K, SKETCH_SIZE)
    }

    /// A sketch of about `size` k-mers of length `k`.
    #[inline]
    pub(super) fn new(sequence: &[Residue], k: usize, size: usize) -> Self {
        // A threshold on the hash keeps about `size` of the lowest hashes, and needs no sort.
        let bound = u64::MAX / sequence.len().max(size) as u64 * size as u64;
        let mut kept = vec![0; 2 * size + 1];
        let mut len = 0;
        for hash in kmer_hashes(sequence, k) {
            // Storing first and counting afterwards saves a branch that cannot be predicted.
            kept[len] = hash;
            len = (len + usize::from(hash < bound)).min(2 * size);
        }
        kept.truncate(len);
        // The kept hashes are all low, so they are mixed again to spread them over the buckets.
        for hash in &mut kept {
            *hash = (*hash ^ *hash >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        }
        Self { hashes: kept }
    }
}

/// A hash table from a k-mer to the sequences whose sketches contain it. The table's size is fixed:
/// a full bucket drops its oldest entry.
pub(super) struct SketchIndex {
    buckets: Vec<[u32; WAYS]>,
}

impl SketchIndex {
    pub(super) fn for_residues(residues: usize) -> Self {
        Self {
            buckets: vec![[0; WAYS]; residues / (RESIDUES_PER_SLOT * WAYS) + 1],
        }
    }

    pub(super) fn insert(&mut self, sketch: &Sketch, sequence: usize) {
        for &hash in &sketch.hashes {
            let (bucket, check) = self.locate(hash);
            let entry = check | sequence as u32;
            let bucket = &mut self.buckets[bucket];
            if bucket[0] != entry {
                bucket.copy_within(..WAYS - 1, 1);
                bucket[0] = entry;
            }
        }
    }

    /// The sequences that share k-mers with `sketch`, in descending order of shared k-mers.
    pub(super) fn candidates(&self, sketch: &Sketch) -> Vec<usize> {
        // Fetching all buckets before looking into any lets their cache misses overlap.
        let fetched: Vec<([u32; WAYS], u32)> = (sketch.hashes.iter())
            .map(|&hash| self.locate(hash))
            .map(|(bucket, check)| (self.buckets[bucket], check))
            .collect();
        let mut matches = Vec::with_capacity(SKETCH_SIZE);
        for (bucket, check) in fetched {
            let matching = bucket
                .iter()
                .filter(|&entry| entry & !SEQUENCE_MASK == check);
            matches.extend(matching.map(|entry| entry & SEQUENCE_MASK));
        }
        matches.sort_unstable();
        let mut tallies: Vec<&[u32]> = matches.chunk_by(u32::eq).collect();
        tallies.sort_by_key(|tally| std::cmp::Reverse(tally.len()));
        let most = tallies.first().map_or(0, |tally| tally.len());
        tallies.retain(|tally| MAX_SHORTFALL * tally.len() >= most);
        tallies.truncate(most.min(MAX_CANDIDATES - 1) + 1);
        tallies.iter().map(|tally| tally[0] as usize).collect()
    }

    /// A k-mer's bucket and check bits. The check bits are never zero, which marks an empty slot.
    fn locate(&self, hash: u64) -> (usize, u32) {
        let check = (hash as u32 & !SEQUENCE_MASK).max(SEQUENCE_MASK + 1);
        (slot_of(hash, self.buckets.len()), check)
    }
}
