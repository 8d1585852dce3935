//! The ungapped scan: the best score on any diagonal, in 8 bits, two residues at a step.
//!
//! The profile is tabulated for every pair of residues, so that one addition covers two cells. A
//! segment must therefore start and end at an even place in the target, which costs it at most a
//! residue at each end. A step leads from column c to c + 2, so the even and the odd columns are
//! laid out one after the other, with a barrier between them, as one profile of *slots*.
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
//! the diagonals never leave the registers, and a vector costs one load, one add and one max. A
//! profile too long for the registers is cut into tiles, each handing its last slot to the next.
//!
//! Zero is stored as -128, so saturation gives the floor of local alignment for free, and a score of
//! 255 means "255 or more".

use super::byte_score::ByteScore;
use crate::alphabet::{CODES, Residue};
use crate::matrix::ScoreRow;
use crate::simd::{Aligned, Backend, Kernel, Lane, Simd, Vector};

/// What fits in sixteen registers beside the maximum and the temporaries.
const MAX_VECTORS: usize = 12;

/// A profile laid out for the scan.
pub(crate) struct Scanner {
    backend: Backend,
    tiles: Vec<Tile>,
}

/// Two neighbouring residues of a target.
type Pair = [Residue; 2];

const PAIRS: usize = CODES * CODES;

/// Two neighbouring columns, or a barrier that scores -128 for any pair.
type Slot<'a> = Option<&'a [ScoreRow; 2]>;

struct Tile {
    vectors: usize,
    /// By pair, then vector, then lane.
    scores: Aligned<i8>,
}

impl Tile {
    fn new(slots: &[Slot], lanes: usize) -> Self {
        let vectors = slots.len().div_ceil(lanes);
        let width = vectors * lanes;
        let [first, second] = [0, 1].map(|half| {
            let mut scores = vec![i8::MIN; CODES * width];
            for (index, slot) in slots.iter().enumerate() {
                let place = index % vectors * lanes + index / vectors;
                for (code, &score) in slot.iter().flat_map(|columns| &columns[half]).enumerate() {
                    scores[code * width + place] = i8::clamped(score);
                }
            }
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
        Self { vectors, scores }
    }
}

impl Scanner {
    pub(crate) fn new(backend: Backend, columns: &[ScoreRow]) -> Self {
        let from = |start: usize| {
            columns
                .get(start..)
                .unwrap_or_default()
                .as_chunks()
                .0
                .iter()
                .map(Some)
        };
        // It takes two barriers to bring 255 down to zero.
        let slots: Vec<Slot> = from(0).chain([None, None]).chain(from(1)).collect();
        let (lanes, mut rest) = (backend.bytes(), &slots[..]);
        let tile = |left: usize| {
            // Even tiles, and padding in the last alone, where no diagonal has to cross it.
            let width = rest.len().div_ceil(lanes).div_ceil(left) * lanes;
            Tile::new(
                rest.split_off(..width.min(rest.len())).unwrap_or_default(),
                lanes,
            )
        };
        let tiles = (1..=slots.len().div_ceil(lanes * MAX_VECTORS))
            .rev()
            .map(tile)
            .collect();
        Self { backend, tiles }
    }

    /// The best ungapped score of each target.
    pub(crate) fn scan(&self, targets: &[&[Residue]]) -> Vec<ByteScore> {
        let targets: Vec<&[Pair]> = targets.iter().map(|target| target.as_chunks().0).collect();
        let targets = &targets[..];
        let mut best = vec![ByteScore::ZERO; targets.len()];
        match &self.tiles[..] {
            [tile] => self.backend.run(Whole {
                tile,
                targets,
                best: &mut best,
            }),
            tiles => self.backend.run(Tiled {
                tiles,
                targets,
                best: &mut best,
            }),
        }
        best
    }
}

/// The running score of every diagonal of one tile, and the best so far.
#[derive(Clone, Copy)]
struct Diagonals<S: Simd, const Q: usize> {
    simd: S,
    scores: [Vector<S, i8>; Q],
    best: Vector<S, i8>,
}

impl<S: Simd, const Q: usize> Diagonals<S, Q> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let zero = Vector::splat(simd, i8::MIN);
        Self {
            simd,
            scores: [zero; Q],
            best: zero,
        }
    }

    /// Moves every diagonal on by one pair. The top lane of `entering` leads into slot 0.
    #[inline(always)]
    fn step(&mut self, table: &[i8], pair: Pair, entering: Vector<S, i8>) {
        let row = &table[Residue::pair_index(pair) * Q * S::BYTES..][..Q * S::BYTES];
        let wrapped = self.scores[Q - 1].shift_up(1, entering);
        for q in (1..Q).rev() {
            self.scores[q] = self.scores[q - 1] + Vector::load(self.simd, &row[q * S::BYTES..]);
        }
        self.scores[0] = wrapped + Vector::load(self.simd, row);

        // The row's maximum first, so that only one max per step waits for the previous step.
        let mut peak = self.scores[Q - 1];
        for q in (0..Q - 1).rev() {
            peak = peak.max(self.scores[q]);
        }
        self.best = self.best.max(peak);
    }
}

/// Scans with a profile of one tile.
struct Whole<'a> {
    tile: &'a Tile,
    targets: &'a [&'a [Pair]],
    best: &'a mut [ByteScore],
}

impl Kernel for Whole<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        match self.tile.vectors {
            1 => self.interleave::<S, 1, 3>(simd),
            2 => self.interleave::<S, 2, 2>(simd),
            3 => self.interleave::<S, 3, 2>(simd),
            4 => self.interleave::<S, 4, 1>(simd),
            5 => self.interleave::<S, 5, 1>(simd),
            6 => self.interleave::<S, 6, 1>(simd),
            7 => self.interleave::<S, 7, 1>(simd),
            8 => self.interleave::<S, 8, 1>(simd),
            9 => self.interleave::<S, 9, 1>(simd),
            10 => self.interleave::<S, 10, 1>(simd),
            11 => self.interleave::<S, 11, 1>(simd),
            _ => self.interleave::<S, MAX_VECTORS, 1>(simd),
        }
    }
}

impl Whole<'_> {
    /// Scans N targets at a time: a short profile alone would wait on its own lane shift.
    #[inline(always)]
    fn interleave<S: Simd, const Q: usize, const N: usize>(self, simd: S) {
        let table = &self.tile.scores[..PAIRS * Q * S::BYTES];
        let mut diagonals = [Diagonals::<S, Q>::new(simd); N];
        let mut unread: [&[Pair]; N] = [&[]; N];
        let mut scanning = [usize::MAX; N];
        let mut next = 0;
        loop {
            let mut shortest: Option<&[Pair]> = None;
            for n in 0..N {
                if unread[n].is_empty() {
                    if let Some(best) = self.best.get_mut(scanning[n]) {
                        *best = ByteScore::of_lane(diagonals[n].best.peak());
                    }
                    diagonals[n] = Diagonals::new(simd);
                    while self
                        .targets
                        .get(next)
                        .is_some_and(|target| target.is_empty())
                    {
                        next += 1;
                    }
                    (scanning[n], unread[n]) =
                        (next, self.targets.get(next).copied().unwrap_or_default());
                    next += 1;
                }
                if !unread[n].is_empty()
                    && shortest.is_none_or(|other| unread[n].len() < other.len())
                {
                    shortest = Some(unread[n]);
                }
            }
            let Some(shortest) = shortest else { return };

            // Once the targets run out, an idle stream shadows a busy one, and its score is dropped.
            let mut stretch = [shortest; N];
            for n in 0..N {
                if !unread[n].is_empty() {
                    (stretch[n], unread[n]) = unread[n].split_at(shortest.len());
                }
            }
            diagonals = advance(diagonals, table, stretch);
        }
    }
}

/// Moves each stream along its stretch. Taking the state by value lets it live in registers.
#[inline(always)]
fn advance<S: Simd, const Q: usize, const N: usize>(
    streams: [Diagonals<S, Q>; N],
    table: &[i8],
    stretches: [&[Pair]; N],
) -> [Diagonals<S, Q>; N] {
    let (zero, length) = (Vector::splat(streams[0].simd, i8::MIN), stretches[0].len());
    let mut registers = [Diagonals::new(streams[0].simd); N];
    let mut unread = stretches;
    for n in 0..N {
        (registers[n], unread[n]) = (streams[n], &stretches[n][..length]);
    }
    for position in 0..length {
        for (diagonals, pairs) in registers.iter_mut().zip(&unread) {
            diagonals.step(table, pairs[position], zero);
        }
    }
    registers
}

/// Scans with a profile of several tiles.
struct Tiled<'a> {
    tiles: &'a [Tile],
    targets: &'a [&'a [Pair]],
    best: &'a mut [ByteScore],
}

impl Kernel for Tiled<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut border = Aligned::default();
        for (target, best) in self.targets.iter().zip(self.best) {
            border.set_len(target.len() * S::BYTES);
            let mut peak = Vector::splat(simd, i8::MIN);
            for (index, tile) in self.tiles.iter().enumerate() {
                let pass = TilePass {
                    tile,
                    target,
                    border: &mut border,
                };
                peak = peak.max(if index == 0 {
                    pass.run::<S, true>(simd)
                } else {
                    pass.run::<S, false>(simd)
                });
            }
            *best = ByteScore::of_lane(peak.peak());
        }
    }
}

struct TilePass<'a> {
    tile: &'a Tile,
    target: &'a [Pair],
    /// For each pair, the previous tile's last vector before that pair; then this tile's.
    border: &'a mut [i8],
}

impl TilePass<'_> {
    #[inline(always)]
    fn run<S: Simd, const FIRST: bool>(self, simd: S) -> Vector<S, i8> {
        // Even tiles are at least half full.
        match self.tile.vectors {
            6 => self.sweep::<S, 6, FIRST>(simd),
            7 => self.sweep::<S, 7, FIRST>(simd),
            8 => self.sweep::<S, 8, FIRST>(simd),
            9 => self.sweep::<S, 9, FIRST>(simd),
            10 => self.sweep::<S, 10, FIRST>(simd),
            11 => self.sweep::<S, 11, FIRST>(simd),
            _ => self.sweep::<S, MAX_VECTORS, FIRST>(simd),
        }
    }

    #[inline(always)]
    fn sweep<S: Simd, const Q: usize, const FIRST: bool>(self, simd: S) -> Vector<S, i8> {
        let table = &self.tile.scores[..PAIRS * Q * S::BYTES];
        let mut diagonals = Diagonals::<S, Q>::new(simd);
        for (&pair, border) in self
            .target
            .iter()
            .zip(self.border.chunks_exact_mut(S::BYTES))
        {
            let entering = if FIRST {
                Vector::splat(simd, i8::MIN)
            } else {
                Vector::load(simd, border)
            };
            diagonals.scores[Q - 1].store(border);
            diagonals.step(table, pair, entering);
        }
        diagonals.best
    }
}
