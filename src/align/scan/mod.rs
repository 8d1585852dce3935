//! The ungapped scan: the best score on any diagonal, in 8 bits, two residues at a step.
//!
//! The profile is tabulated for every pair of residues, so that one addition covers two cells. A
//! segment must therefore start at every other residue of the target. The maximum is taken at every
//! other step, so it must end at every fourth, or at the profile's end.
//!
//! A step leads from column c to c + 2, so the even and the odd columns are laid out one after the
//! other, with a barrier between them, as one profile of *slots*.
//!
//! The slots are striped. With Q vectors of W lanes, slot `lane * Q + q` is in vector `q`:
//!
//! ```text
//! vector 0:  0  3  6  9
//! vector 1:  1  4  7 10        Q = 3, W = 4
//! vector 2:  2  5  8 11
//! ```
//!
//! A step leads from vector `q` to `q + 1`, and from the last vector to the first, one lane up. So
//! the diagonals never leave the registers, and a vector costs one load, one add and half a max. A
//! profile too long for the registers is cut into tiles, each handing its last slot to the next.
//! Short profiles share a tile, each in lanes of its own, so that no lane idles.
//!
//! Zero is stored as -128, so saturation gives the floor of local alignment for free, and a score of
//! 255 means "255 or more".

mod kernel;
mod targets;

use std::ops::Range;

use rayon::prelude::*;

use self::kernel::{MAX_VECTORS, Tile, Tiled, Whole};
pub(crate) use self::targets::ScanTargets;
use self::targets::{PAIRS, STRIDE, Stride};
use super::byte_score::ByteScore;
use crate::alphabet::{CODES, Residue};
use crate::matrix::ScoreRow;
use crate::simd::{Aligned, Backend, Lane};

/// Two neighbouring columns, or a barrier that scores -128 for any pair.
type Slot<'a> = Option<&'a [ScoreRow; 2]>;

/// It takes two barriers to bring 255 down to zero.
const BARRIER: [Slot; 2] = [None, None];

/// Carries a score from the profile's end on to the end of the stride.
const LEVEL: [Slot; STRIDE - 1] = [Some(&[[0; CODES]; 2]); STRIDE - 1];

/// One or more profiles laid out for the scan.
pub(crate) struct Scanner {
    backend: Backend,
    tiles: Vec<Tile>,
    /// Each profile's index, and its lanes.
    profiles: Vec<(usize, Range<usize>)>,
}

fn slots_of(columns: &[ScoreRow]) -> Vec<Slot<'_>> {
    let from = |start: usize| {
        columns
            .get(start..)
            .unwrap_or_default()
            .as_chunks()
            .0
            .iter()
            .map(Some)
            .chain(LEVEL)
            .chain(BARRIER)
    };
    // The last barrier lies in the profile's own lanes, so nothing of its score reaches the next one's.
    from(0).chain(from(1)).collect()
}

impl Scanner {
    /// Scanners that hold each profile once. Sharing a scanner changes no profile's scores.
    pub(crate) fn pack(backend: Backend, profiles: &[&[ScoreRow]]) -> Vec<Self> {
        let mut profiles: Vec<_> = profiles
            .iter()
            .map(|columns| slots_of(columns))
            .enumerate()
            .collect();
        profiles.sort_by_key(|(_, slots)| std::cmp::Reverse(slots.len()));
        let mut packs: Vec<Vec<(usize, Vec<Slot>)>> = Vec::new();
        for profile in profiles {
            let room = backend
                .bytes()
                .checked_sub(profile.1.len().div_ceil(MAX_VECTORS));
            match packs
                .iter_mut()
                .find(|pack| Some(lanes_taken(pack, MAX_VECTORS)) <= room)
            {
                Some(pack) => pack.push(profile),
                None => packs.push(vec![profile]),
            }
        }
        packs
            .par_iter()
            .map(|pack| Self::new(backend, pack))
            .collect()
    }

    /// A scanner of one profile.
    pub(crate) fn alone(backend: Backend, columns: &[ScoreRow]) -> Self {
        Self::new(backend, &[(0, slots_of(columns))])
    }

    fn new(backend: Backend, pack: &[(usize, Vec<Slot>)]) -> Self {
        let lanes = backend.bytes();
        let Some(vectors) = (1..=MAX_VECTORS).find(|&vectors| lanes_taken(pack, vectors) <= lanes)
        else {
            return Self {
                backend,
                tiles: even_tiles(&pack[0].1, lanes),
                profiles: vec![(pack[0].0, 0..lanes)],
            };
        };
        let (mut slots, mut profiles) = (Vec::new(), Vec::new());
        for (index, own) in pack {
            let first = slots.len() / vectors;
            slots.extend(own);
            slots.resize(slots.len().next_multiple_of(vectors), None);
            profiles.push((*index, first..slots.len() / vectors));
        }
        Self {
            backend,
            tiles: vec![tile(&slots, vectors, lanes)],
            profiles,
        }
    }

    /// The indices of the profiles that it holds.
    pub(crate) fn profiles(&self) -> impl Iterator<Item = usize> {
        self.profiles.iter().map(|(index, _)| *index)
    }

    /// For each of [`Self::profiles`], the best ungapped score of each target.
    pub(crate) fn scan(&self, targets: &[&[Stride]]) -> Vec<Vec<ByteScore>> {
        let best = &mut vec![[i8::MIN; 64]; targets.len()][..];
        match &self.tiles[..] {
            [tile] => self.backend.run(Whole {
                tile,
                targets,
                best,
            }),
            tiles => self.backend.run(Tiled {
                tiles,
                targets,
                best,
            }),
        }
        let of_profile = |(_, lanes): &(usize, Range<usize>)| {
            // A mask, because the maximum of a whole array compiles to a few vector instructions.
            let mask: [u8; 64] =
                std::array::from_fn(|lane| if lanes.contains(&lane) { u8::MAX } else { 0 });
            let highest = |best: &[i8; 64]| {
                (0..64).fold(0, |highest, lane| {
                    highest.max(ByteScore::of_lane(best[lane]).0 & mask[lane])
                })
            };
            best.iter().map(highest).map(ByteScore).collect()
        };
        self.profiles.iter().map(of_profile).collect()
    }
}

fn lanes_taken(pack: &[(usize, Vec<Slot>)], vectors: usize) -> usize {
    pack.iter()
        .map(|(_, slots)| slots.len().div_ceil(vectors))
        .sum()
}

/// Tiles of nearly equal width, with padding in the last alone, where no diagonal has to cross it.
fn even_tiles(mut slots: &[Slot], lanes: usize) -> Vec<Tile> {
    let count = slots.len().div_ceil(lanes * MAX_VECTORS);
    let next = |left: usize| {
        let vectors = slots.len().div_ceil(lanes).div_ceil(left);
        tile(
            slots
                .split_off(..slots.len().min(vectors * lanes))
                .unwrap_or_default(),
            vectors,
            lanes,
        )
    };
    (1..=count).rev().map(next).collect()
}

fn tile(slots: &[Slot], vectors: usize, lanes: usize) -> Tile {
    let width = vectors * lanes;
    let [first, second] = [0, 1].map(|half| {
        let mut scores = vec![i8::MIN; CODES * width];
        for (index, slot) in slots.iter().enumerate() {
            let place = index % vectors * lanes + index / vectors;
            for (code, &score) in slot.iter().flat_map(|columns| &columns[half]).enumerate() {
                scores[code * width + place] = i8::clamped(score);
            }
        }
        scores[Residue::FILLER.index() * width..][..width].fill(i8::MIN);
        scores
    });
    let mut scores = Aligned::filled(PAIRS * width, 0);
    for (pair, row) in scores.chunks_exact_mut(width).enumerate() {
        let halves = first[pair % CODES * width..]
            .iter()
            .zip(&second[pair / CODES * width..]);
        row.iter_mut()
            .zip(halves)
            .for_each(|(sum, (a, b))| *sum = a.saturating_add(*b));
    }
    Tile { vectors, scores }
}
