//! The scan's inner loops. Each leaves every target's best score in each lane.

use super::targets::{PAIRS, STRIDE, Stride};
use crate::simd::{Aligned, Kernel, Simd, Vector};

/// The vectors that fit in sixteen registers beside the maximum and the temporaries.
pub(super) const MAX_VECTORS: usize = 12;

/// As many slots as fit in the registers.
pub(super) struct Tile {
    pub vectors: usize,
    /// By pair, then vector, then lane.
    pub scores: Aligned<i8>,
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
    fn step(&mut self, table: &[i8], pair: u16, entering: Vector<S, i8>) {
        let start = usize::from(pair) * Q * S::BYTES;
        let row = &table[start..start + Q * S::BYTES];
        let wrapped = self.scores[Q - 1].shift_up(1, entering);
        for q in (1..Q).rev() {
            self.scores[q] = self.scores[q - 1] + Vector::load(self.simd, &row[q * S::BYTES..]);
        }
        self.scores[0] = wrapped + Vector::load(self.simd, row);
    }

    #[inline(always)]
    fn note_best(&mut self) {
        // The row's maximum first, so that only one max waits for the previous stride.
        let mut highest = self.scores[Q - 1];
        for q in (0..Q - 1).rev() {
            highest = highest.max(self.scores[q]);
        }
        self.best = self.best.max(highest);
    }
}

/// Scans with a profile of one tile.
pub(super) struct Whole<'a> {
    pub tile: &'a Tile,
    pub targets: &'a [&'a [Stride]],
    pub best: &'a mut [[i8; 64]],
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
        let mut unread: [&[Stride]; N] = [&[]; N];
        let mut scanning = [usize::MAX; N];
        let mut next = 0;
        loop {
            let mut shortest: Option<&[Stride]> = None;
            for n in 0..N {
                if unread[n].is_empty() {
                    if let Some(best) = self.best.get_mut(scanning[n]) {
                        diagonals[n].best.store(best);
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

            // Once the targets run out, an idle stream repeats a busy one, and its score is dropped.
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
    stretches: [&[Stride]; N],
) -> [Diagonals<S, Q>; N] {
    let (zero, length) = (Vector::splat(streams[0].simd, i8::MIN), stretches[0].len());
    let mut registers = [Diagonals::new(streams[0].simd); N];
    let mut unread = stretches;
    for n in 0..N {
        (registers[n], unread[n]) = (streams[n], &stretches[n][..length]);
    }
    for position in 0..length {
        for (diagonals, strides) in registers.iter_mut().zip(&unread) {
            for &pair in &strides[position] {
                diagonals.step(table, pair, zero);
            }
            diagonals.note_best();
        }
    }
    registers
}

/// Scans with a profile of several tiles.
pub(super) struct Tiled<'a> {
    pub tiles: &'a [Tile],
    pub targets: &'a [&'a [Stride]],
    pub best: &'a mut [[i8; 64]],
}

/// For each step of a stride, the score that one tile's last slot hands to the next tile.
type Border = [i8; STRIDE];

impl Kernel for Tiled<'_> {
    type Output = ();

    /// Takes each tile through all the targets, so that its table stays in the cache.
    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let strides = self.targets.iter().map(|target| target.len()).sum();
        let borders = &mut vec![[i8::MIN; STRIDE]; strides];
        for tile in self.tiles {
            // Even tiles are at least half full.
            match tile.vectors {
                6 => self.sweep::<S, 6>(simd, tile, borders),
                7 => self.sweep::<S, 7>(simd, tile, borders),
                8 => self.sweep::<S, 8>(simd, tile, borders),
                9 => self.sweep::<S, 9>(simd, tile, borders),
                10 => self.sweep::<S, 10>(simd, tile, borders),
                11 => self.sweep::<S, 11>(simd, tile, borders),
                _ => self.sweep::<S, MAX_VECTORS>(simd, tile, borders),
            }
        }
    }
}

impl Tiled<'_> {
    #[inline(always)]
    fn sweep<S: Simd, const Q: usize>(&mut self, simd: S, tile: &Tile, mut borders: &mut [Border]) {
        let table = &tile.scores[..PAIRS * Q * S::BYTES];
        for (target, best) in self.targets.iter().zip(&mut *self.best) {
            let mut diagonals = Diagonals::<S, Q>::new(simd);
            let own = borders.split_off_mut(..target.len()).unwrap_or_default();
            for (stride, border) in target.iter().zip(own) {
                for (&pair, score) in stride.iter().zip(border) {
                    let entering = std::mem::replace(score, diagonals.scores[Q - 1].top());
                    diagonals.step(table, pair, Vector::splat(simd, entering));
                }
                diagonals.note_best();
            }
            diagonals.best.max(Vector::load(simd, best)).store(best);
        }
    }
}
