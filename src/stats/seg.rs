//! SEG: regions of low compositional complexity (Wootton and Federhen 1993, 1996).

use std::ops::Range;
use std::sync::LazyLock;

use crate::alphabet::{AMINO_ACIDS, Residue};

/// SEG's parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seg {
    pub window: usize,
    /// A window of at most this entropy, in bits, starts a region.
    pub trigger: f64,
    /// Neighbouring windows of at most this entropy extend it.
    pub extension: f64,
}

impl Seg {
    /// The usual parameters, which BLAST applies to queries.
    pub(crate) const QUERY: Self = Self {
        window: 12,
        trigger: 2.2,
        extension: 2.5,
    };
    /// The stricter ones that psiblast applies to a target before it corrects for composition.
    pub(crate) const TARGET: Self = Self {
        window: 10,
        trigger: 1.8,
        extension: 2.1,
    };
}

/// A window with more letters than this outside the twenty is never simple.
const MOST_UNKNOWN: usize = 2;
/// Trimming takes fewer residues than this off a region.
const MOST_TRIMMED: usize = 50;

/// The low-complexity regions of a sequence, in order and disjoint.
pub(crate) fn low_complexity(residues: &[Residue], seg: Seg) -> Vec<Range<usize>> {
    let mut found = regions(residues, seg);
    found.sort_by_key(|region| region.start);
    found.dedup_by(|next, kept| {
        let overlaps = next.start < kept.end;
        if overlaps {
            kept.end = kept.end.max(next.end);
        }
        overlaps
    });
    found
}

#[derive(Clone, Copy, PartialEq)]
enum Window {
    Triggers,
    Extends,
    Complex,
}

fn regions(residues: &[Residue], seg: Seg) -> Vec<Range<usize>> {
    let windows = classify(residues, seg);
    let is_complex = |window: &Window| *window == Window::Complex;
    let mut found = Vec::new();
    let mut floor = 0;
    while let Some(skip) = windows[floor..].iter().position(|&w| w == Window::Triggers) {
        let trigger = floor + skip;
        let before = windows[floor..trigger].iter().rposition(is_complex);
        let first = before.map_or(floor, |at| floor + at + 1);
        let after = windows[trigger..].iter().position(is_complex);
        let last = after.map_or(windows.len(), |at| trigger + at) - 1;
        let region = least_probable(residues, first..last + seg.window);
        if trigger + seg.window <= region.start {
            // Trimming cut the trigger off. Of what lies there, NCBI keeps only the last region.
            let left = regions(&residues[first..region.start], seg).pop();
            found.extend(left.map(|left| first + left.start..first + left.end));
        }
        floor = last.min(region.end - 1).max(trigger) + 1;
        found.push(region);
    }
    found
}

/// Each window's class, by its first residue.
fn classify(residues: &[Residue], seg: Seg) -> Vec<Window> {
    if seg.window == 0 || residues.len() < seg.window {
        return Vec::new();
    }
    // n letters have entropy log n - Σ c log c / n. In fixed point the sum slides without drift.
    let fixed = |value: f64| (value * f64::from(u32::MAX)) as i64;
    let c_log_c = |count: usize| count as f64 * (count.max(1) as f64).log2();
    let terms: Vec<i64> = (0..=seg.window).map(|c| fixed(c_log_c(c))).collect();
    let least_sums = |entropy: f64| -> [i64; MOST_UNKNOWN + 1] {
        std::array::from_fn(|unknown| {
            let n = seg.window.saturating_sub(unknown);
            fixed(c_log_c(n) - n as f64 * entropy - 1e-7)
        })
    };
    let (trigger, extension) = (least_sums(seg.trigger), least_sums(seg.extension));

    let mut counts = [0; AMINO_ACIDS + 1];
    let place = |residue: Residue| residue.amino().unwrap_or(AMINO_ACIDS);
    let mut sum = 0;
    let mut windows = Vec::with_capacity(residues.len());
    for (end, &entering) in residues.iter().enumerate() {
        let count = &mut counts[place(entering)];
        sum += terms[*count + 1] - terms[*count];
        *count += 1;
        let Some(start) = (end + 1).checked_sub(seg.window) else {
            continue;
        };
        let unknown = counts[AMINO_ACIDS];
        windows.push(match sum - terms[unknown] {
            _ if unknown > MOST_UNKNOWN => Window::Complex,
            known if known >= trigger[unknown] => Window::Triggers,
            known if known >= extension[unknown] => Window::Extends,
            _ => Window::Complex,
        });
        let count = &mut counts[place(residues[start])];
        *count -= 1;
        sum -= terms[*count + 1] - terms[*count];
    }
    windows
}

/// The part of `region` whose composition is least probable: the longest, then the first.
fn least_probable(residues: &[Residue], region: Range<usize>) -> Range<usize> {
    let letters = &residues[region.clone()];
    let mut state = Complexity::of(letters);
    let mut best = (f64::INFINITY, 0..letters.len());
    let shortest = letters.len().saturating_sub(MOST_TRIMMED).max(1) + 1;
    for length in (shortest..=letters.len()).rev() {
        let orderings = ln_factorial(length) as f64 - length as f64 * 20f64.ln() * MILLIONTHS;
        let slack = letters.len() - length;
        for start in 0..=slack {
            let ln_probability = orderings - state.ln_symmetries as f64;
            if ln_probability < best.0 {
                best = (ln_probability, start..start + length);
            }
            state.remove(letters[start]);
            if let Some(&next) = letters.get(start + length) {
                state.add(next);
            }
        }
        // The window is now one shorter and at the right end: slide it back.
        for start in (0..=slack).rev() {
            state.add(letters[start]);
            state.remove(letters[start + length - 1]);
        }
    }
    region.start + best.1.start..region.start + best.1.end
}

/// Logs are kept in millionths, the precision of NCBI's table, so that ties fall as they do there.
const MILLIONTHS: f64 = 1e6;

fn ln_factorial(n: usize) -> i64 {
    fn compute(n: usize) -> i64 {
        (libm::lgamma(n as f64 + 1.0) * MILLIONTHS).round() as i64
    }
    static SMALL: LazyLock<[i64; 256]> = LazyLock::new(|| std::array::from_fn(compute));
    SMALL.get(n).copied().unwrap_or_else(|| compute(n))
}

/// The complexity state of a window: its letters' counts, whichever letter has which.
struct Complexity {
    counts: [usize; AMINO_ACIDS],
    /// How many letters have each count.
    letters_with: Vec<usize>,
    /// The log of the factorials that divide the state's probability (1996, equation 3): one for
    /// each letter's count, and one for each set of letters with equal counts.
    ln_symmetries: i64,
}

impl Complexity {
    fn of(letters: &[Residue]) -> Self {
        let mut state = Self {
            counts: [0; AMINO_ACIDS],
            letters_with: vec![0; letters.len() + 2],
            ln_symmetries: 0,
        };
        state.letters_with[0] = AMINO_ACIDS;
        letters.iter().for_each(|&letter| state.add(letter));
        state
    }

    fn add(&mut self, letter: Residue) {
        if let Some(amino) = letter.amino() {
            self.recount(amino, self.counts[amino] + 1);
        }
    }

    fn remove(&mut self, letter: Residue) {
        if let Some(amino) = letter.amino() {
            self.recount(amino, self.counts[amino] - 1);
        }
    }

    fn recount(&mut self, amino: usize, new: usize) {
        let old = std::mem::replace(&mut self.counts[amino], new);
        let (left, joined) = (self.letters_with[old], self.letters_with[new]);
        self.letters_with[old] = left - 1;
        self.letters_with[new] = joined + 1;
        for (before, after) in [(old, new), (left, left - 1), (joined, joined + 1)] {
            self.ln_symmetries += ln_factorial(after) - ln_factorial(before);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;

    #[test]
    fn regions_are_segmaskers() {
        for record in include_str!("../../fixtures/statistics/seg.fa")
            .split('>')
            .skip(1)
        {
            let words: Vec<&str> = record.split_whitespace().collect();
            for (seg, expected) in [(Seg::QUERY, words[1]), (Seg::TARGET, words[2])] {
                let found = low_complexity(&encode(words[3]), seg);
                let found: Vec<String> = found.iter().map(|region| format!("{region:?}")).collect();
                assert_eq!(found.join(","), expected.trim_matches('-'), "{}", words[0]);
            }
        }
    }

    #[test]
    fn a_run_is_one_region_once_it_fills_a_window() {
        for length in [0, 11, 12, 5000] {
            let whole = (length >= 12).then_some(0..length);
            let found = low_complexity(&encode(&"Q".repeat(length)), Seg::QUERY);
            assert_eq!(found, Vec::from_iter(whole));
        }
        assert!(low_complexity(&encode(&"X".repeat(40)), Seg::QUERY).is_empty());
    }
}
