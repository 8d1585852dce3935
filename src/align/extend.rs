//! X-drop gapped extension with traceback (Altschul et al. 1997), in 32 bits.
//!
//! A cell dies when it falls more than X below the best score of the rows above it. Only each row's
//! live window is computed and kept, so time and memory follow the alignment's length and not the
//! matrix's area. Windows are whole vectors, but the X-drop test is applied to each cell, so the
//! result does not depend on the back end's vector width.

use std::ops::Range;

use super::alignment::{Alignment, Point, Step};
use super::row::{Deletions, ScoreTable};
use crate::alphabet::Residue;
use crate::matrix::{GapCosts, ScoreRow};
use crate::simd::{Aligned, Backend, Kernel, Simd, Vector};

/// Far below any live score, and far enough above `i32::MIN` for costs to be added to it.
pub(super) const DEAD: i32 = i32::MIN / 2;

/// An extension stops before its windows outgrow 128 MB.
const MAX_CELLS: usize = 32 << 20;

/// An alignment and its score.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scored {
    pub score: i32,
    pub alignment: Alignment,
}

/// A profile laid out for extension in both directions.
pub(crate) struct Extender {
    backend: Backend,
    rightward: ScoreTable,
    leftward: ScoreTable,
    gaps: GapCosts,
    x_drop: i32,
}

/// The live windows of one extension. It is reused between targets to avoid allocating.
#[derive(Default)]
pub(crate) struct ExtensionMatrix {
    cells: Aligned<i32>,
    /// For each row, its columns and where in `cells` they start.
    rows: Vec<(Range<usize>, usize)>,
    insertions: Aligned<i32>,
    residues: Vec<Residue>,
}

impl Extender {
    pub(crate) fn new(backend: Backend, columns: &[ScoreRow], gaps: GapCosts, x_drop: i32) -> Self {
        let rightward = ScoreTable::new(columns);
        Self {
            backend,
            leftward: rightward.reversed(),
            rightward,
            gaps,
            x_drop,
        }
    }

    /// The best-scoring part of the alignment that extends both ways from the pair `seed`.
    pub(crate) fn extend(
        &self,
        target: &[Residue],
        seed: Point,
        band: &mut ExtensionMatrix,
    ) -> Option<Scored> {
        band.residues.clear();
        band.residues.extend(target[..=seed.target].iter().rev());
        let mut steps = self.trace(&self.leftward, self.leftward.columns - 1 - seed.query, band);
        band.residues.clear();
        band.residues.extend(&target[seed.target..]);
        let right = self.trace(&self.rightward, seed.query, band);
        // Each half was traced from its far end back to the seed, which both hold.
        let consumed = |skipped: Step| steps.iter().filter(|&&step| step != skipped).count();
        let start = Point {
            query: seed.query + 1 - consumed(Step::Insert),
            target: seed.target + 1 - consumed(Step::Delete),
        };
        steps.extend(right.iter().rev().skip(1));
        self.trim(target, start, &steps)
    }

    /// The steps from the best cell back to the first pair: column `first` and the first residue.
    fn trace(&self, table: &ScoreTable, first: usize, band: &mut ExtensionMatrix) -> Vec<Step> {
        let (gaps, x_drop) = (self.gaps, self.x_drop);
        let (mut row, mut column) = self.backend.run(Fill {
            table,
            first,
            gaps,
            x_drop,
            band,
        });
        let mut steps = Vec::with_capacity(row + 16);
        while (row, column) != (0, 0) {
            let score = band.at(row, column);
            let pair = table.row(band.residues[row])[first + column];
            let (step, count) =
                if row > 0 && column > 0 && score == band.at(row - 1, column - 1) + pair {
                    (Step::Match, 1)
                } else {
                    band.gap_into(row, column, gaps)
                };
            steps.extend(std::iter::repeat_n(step, count));
            row -= if step == Step::Delete { 0 } else { count };
            column -= if step == Step::Insert { 0 } else { count };
        }
        steps.push(Step::Match);
        steps
    }

    /// Cuts off the ends that lose score. A seed that was found with other scores can leave some.
    fn trim(&self, target: &[Residue], mut at: Point, steps: &[Step]) -> Option<Scored> {
        let (mut score, mut from) = (0, (0, at));
        let (mut best, mut kept) = (0, None);
        for (index, &step) in steps.iter().enumerate() {
            if score <= 0 {
                (score, from) = (0, (index, at));
            }
            score += match step {
                Step::Match => self.rightward.row(target[at.target])[at.query],
                _ if steps[index - 1] == step => -self.gaps.extend,
                _ => -self.gaps.open - self.gaps.extend,
            };
            if score > best {
                (best, kept) = (score, Some((from, index)));
            }
            at.query += usize::from(step != Step::Insert);
            at.target += usize::from(step != Step::Delete);
        }
        let ((first, start), last) = kept?;
        let alignment = Alignment::from_steps(
            start.query,
            start.target,
            steps[first..=last].iter().copied(),
        );
        Some(Scored {
            score: best,
            alignment,
        })
    }
}

impl ExtensionMatrix {
    fn at(&self, row: usize, column: usize) -> i32 {
        let (columns, offset) = &self.rows[row];
        if columns.contains(&column) {
            self.cells[offset + column - columns.start]
        } else {
            DEAD
        }
    }

    /// The shortest gap that gives a cell's score. Searching for it is cheaper than storing pointers.
    fn gap_into(&self, row: usize, column: usize, gaps: GapCosts) -> (Step, usize) {
        let gap_of_length = |length: usize| {
            let before = self.at(row, column) + gaps.open + length as i32 * gaps.extend;
            if length <= column && self.at(row, column - length) == before {
                Some((Step::Delete, length))
            } else {
                (length <= row && self.at(row - length, column) == before)
                    .then_some((Step::Insert, length))
            }
        };
        (1..=row.max(column))
            .find_map(gap_of_length)
            .expect("a live cell has a live predecessor")
    }
}

/// Fills a band whose cell (0, 0), the seed, scores zero. Gives the row and column of the best cell.
struct Fill<'a> {
    table: &'a ScoreTable,
    first: usize,
    gaps: GapCosts,
    x_drop: i32,
    band: &'a mut ExtensionMatrix,
}

impl Kernel for Fill<'_> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> (usize, usize) {
        let Self {
            table,
            first,
            gaps,
            x_drop,
            band,
        } = self;
        let lanes = Vector::<S, i32>::LANES;
        let width = table.columns - first;
        let padded = width.next_multiple_of(lanes);
        band.insertions.reset(padded, DEAD);
        band.rows.clear();

        // The first row holds the seed and the deletions that follow it.
        band.cells.reset(padded, DEAD);
        band.cells[0] = 0;
        let reach = (1..width)
            .take_while(|&length| gaps.open + length as i32 * gaps.extend <= x_drop)
            .count();
        for length in 1..=reach {
            band.cells[length] = -gaps.open - length as i32 * gaps.extend;
        }
        let mut live = 0..(reach + 1).next_multiple_of(lanes);
        band.rows.push((live.clone(), 0));

        let dead = Vector::splat(simd, DEAD);
        let open = Vector::splat(simd, -gaps.open - gaps.extend);
        let extend = Vector::splat(simd, -gaps.extend);
        let no_deletions = Deletions::new(simd, gaps, dead);
        let (mut best, mut best_row) = (0, 0);
        let (mut live_offset, mut used) = (0, live.end);
        for row in 1..band.residues.len().min(MAX_CELLS) {
            band.cells.set_len(used + padded);
            let (done, fresh) = band.cells.split_at_mut(used);
            let mut previous = done[live_offset..][..live.len()].chunks_exact(lanes);
            let scores = table.row(band.residues[row])[first + live.start..].chunks_exact(lanes);
            let insertions = band.insertions[live.start..].chunks_exact_mut(lanes);
            let floor = Vector::splat(simd, best - x_drop);

            let (mut deletions, mut above_left, mut highest) = (no_deletions, dead, dead);
            let (mut filled, mut first_live, mut live_end) = (0, usize::MAX, 0);
            for ((cell, inserted), scores) in
                fresh.chunks_exact_mut(lanes).zip(insertions).zip(scores)
            {
                let above = match previous.next() {
                    Some(above) => Vector::load(simd, above),
                    None => dead,
                };
                let matched = above.shift_up(1, above_left) + Vector::load(simd, scores);
                let insertion = (above + open).max(Vector::load(simd, inserted) + extend);
                let current = deletions
                    .complete(matched.max(insertion))
                    .fill_below(floor, dead);
                above_left = above;
                highest = highest.max(current);
                insertion.store(inserted);
                current.store(cell);
                filled += lanes;
                if current.any_above(dead) {
                    (first_live, live_end) = (first_live.min(filled - lanes), filled);
                } else if filled > live.len() {
                    break;
                }
            }
            if live_end == 0 || used > MAX_CELLS {
                break;
            }
            (live, live_offset) = (
                live.start + first_live..live.start + live_end,
                used + first_live,
            );
            used += live_end;
            band.rows.push((live.clone(), live_offset));
            let highest = highest.max_lane();
            if highest > best {
                (best, best_row) = (highest, row);
            }
        }
        let column = band.rows[best_row]
            .0
            .clone()
            .find(|&column| band.at(best_row, column) == best);
        (best_row, column.expect("the best row holds the best score"))
    }
}
