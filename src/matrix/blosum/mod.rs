//! Substitution matrices from blocks (Henikoff and Henikoff 1992).

mod block;

use std::io::{self, Write};

use super::AMBIGUITIES;
use super::odds::X_ODDS;
use super::table::ScoreTable;
use crate::alphabet::{AMINO_ACIDS, CODES, Residue};
use crate::choice::choice;
pub(crate) use block::{Block, Cutting};

choice! {
    /// Where the frequencies expected by chance come from. The two differ only if blocks differ in
    /// their number of clusters.
    pub(crate) enum Background {
        /// The letters of the counted pairs (Henikoff and Henikoff)
        Pairs = "pairs",
        /// The letters of the blocks, each cluster counting once (Ewens and Grant)
        Residues = "residues",
    }
}

/// The aligned pairs in some blocks.
#[derive(Clone, Debug, Default)]
pub(crate) struct PairCounts {
    alphabet: Vec<Residue>,
    cluster_percent: Option<f64>,
    /// By residue code. Each pair is counted once, in either order.
    pairs: Vec<[f64; CODES]>,
    residues: [f64; CODES],
    pub blocks: u64,
    /// Blocks with more than one cluster.
    pub contributing: u64,
    /// Residues that are not in the alphabet.
    pub skipped: u64,
}

impl PairCounts {
    /// Counts of nothing yet. Only pairs of letters in `alphabet` will count.
    pub(crate) fn new(alphabet: Vec<Residue>, cluster_percent: Option<f64>) -> Self {
        Self {
            alphabet,
            cluster_percent,
            pairs: vec![[0.0; CODES]; CODES],
            ..Self::default()
        }
    }

    /// Counts the pairs between a block's clusters. Each cluster weighs as one segment.
    pub(crate) fn add(&mut self, block: &Block) {
        let clusters = block.clusters(self.cluster_percent);
        self.blocks += 1;
        self.contributing += u64::from(clusters.len() > 1);
        let mut counted = [false; CODES];
        self.alphabet.iter().for_each(|a| counted[a.index()] = true);
        for column in 0..block.width() {
            let mut earlier = [0.0; CODES];
            for cluster in &clusters {
                let weight = (cluster.len() as f64).recip();
                let mut own = [0.0; CODES];
                for code in cluster.iter().map(|segment| segment[column].index()) {
                    own[code] += if counted[code] { weight } else { 0.0 };
                    self.skipped += u64::from(!counted[code]);
                }
                for (pairs, share) in self.pairs.iter_mut().zip(own).filter(|it| it.1 > 0.0) {
                    add_scaled(pairs, share, &earlier);
                }
                add_scaled(&mut earlier, 1.0, &own);
            }
            add_scaled(&mut self.residues, 1.0, &earlier);
        }
    }

    /// How many pairs were counted, fractions among them.
    pub(crate) fn total(&self) -> f64 {
        self.pairs.iter().flatten().sum()
    }

    /// The frequencies of the letters that occur in a pair, if any does.
    pub(crate) fn frequencies(&self, background: Background) -> Option<PairFrequencies> {
        let total = Some(self.total()).filter(|&total| total > 0.0)?;
        let q = |a: &Residue, b: &Residue| {
            (self.pairs[a.index()][b.index()] + self.pairs[b.index()][a.index()]) / (2.0 * total)
        };
        let margin = |a: &Residue| self.alphabet.iter().map(|b| q(a, b)).sum::<f64>();
        let paired = self.alphabet.iter().filter(|a| margin(a) > 0.0);
        let weight = |a: &Residue| match background {
            Background::Pairs => margin(a),
            Background::Residues => self.residues[a.index()],
        };
        let all: f64 = paired.clone().map(weight).sum();
        Some(PairFrequencies {
            letters: paired.clone().copied().collect(),
            joint: paired
                .clone()
                .map(|a| paired.clone().map(|b| q(a, b)).collect())
                .collect(),
            background: paired.map(|a| weight(a) / all).collect(),
        })
    }
}

fn add_scaled(sums: &mut [f64; CODES], factor: f64, terms: &[f64; CODES]) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += factor * term);
}

/// How often letters align, and how often they occur.
#[derive(Clone, Debug)]
pub(crate) struct PairFrequencies {
    pub letters: Vec<Residue>,
    /// Symmetric, and sums to 1: off the diagonal it holds half of the paper's q.
    joint: Vec<Vec<f64>>,
    background: Vec<f64>,
}

impl PairFrequencies {
    fn places(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let size = self.letters.len();
        (0..size).flat_map(move |a| (0..size).map(move |b| (a, b)))
    }

    fn chance(&self, (a, b): (usize, usize)) -> f64 {
        self.background[a] * self.background[b]
    }

    /// How many unordered pairs of the letters never align.
    pub(crate) fn unseen(&self) -> usize {
        self.places()
            .filter(|&(a, b)| a <= b && self.joint[a][b] == 0.0)
            .count()
    }

    /// Log odds in bits. A pair that never aligns gets the lowest of the others, or -1 bit.
    fn bits(&self) -> Vec<Vec<f64>> {
        let mut bits = self.joint.clone();
        for (a, b) in self.places() {
            bits[a][b] = (bits[a][b] / self.chance((a, b))).log2();
        }
        let seen = bits
            .iter()
            .flatten()
            .copied()
            .filter(|bits| bits.is_finite());
        let lowest = seen.fold(-1.0, f64::min);
        bits.iter_mut()
            .flatten()
            .for_each(|bits| *bits = bits.max(lowest));
        bits
    }

    /// The relative entropy H, in bits: the mean score of an aligned pair.
    pub(crate) fn entropy(&self) -> f64 {
        let bits = self.bits();
        self.places()
            .map(|(a, b)| self.joint[a][b] * bits[a][b])
            .sum()
    }

    /// The expected score E of a chance pair, in bits.
    pub(crate) fn expected(&self) -> f64 {
        let bits = self.bits();
        self.places()
            .map(|(a, b)| self.chance((a, b)) * bits[a][b])
            .sum()
    }

    /// The rounded scores. A table of the twenty amino acids gains B, Z, J, X and `*`.
    pub(crate) fn scores(&self, units_per_bit: f64) -> ScoreTable {
        let place = |letter| self.letters.iter().position(|&known| known == letter);
        let mut letters = self.letters.clone();
        let mut meanings: Vec<Vec<usize>> = (0..letters.len()).map(|own| vec![own]).collect();
        if letters.len() == AMINO_ACIDS && letters.iter().all(|a| a.amino().is_some()) {
            for (letter, either) in AMBIGUITIES {
                letters.push(letter);
                meanings.push(either.into_iter().filter_map(place).collect());
            }
            letters.extend([Residue::X, Residue::STOP]);
        }
        let bits = self.bits();
        let lowest = bits.iter().flatten().copied().fold(0.0, f64::min);
        let pooled = |first: &[usize], second: &[usize]| {
            let pairs = first
                .iter()
                .flat_map(|&a| second.iter().map(move |&b| (a, b)));
            let joint = pairs
                .clone()
                .map(|(a, b)| self.chance((a, b)) * bits[a][b].exp2());
            (joint.sum::<f64>() / pairs.map(|pair| self.chance(pair)).sum::<f64>()).log2()
        };
        let score = |a: usize, b: usize| {
            let bits = match (meanings.get(a), meanings.get(b), [letters[a], letters[b]]) {
                (Some(first), Some(second), _) => pooled(first, second),
                (_, _, [Residue::STOP, Residue::STOP]) => return 1,
                (_, _, pair) if pair.contains(&Residue::STOP) => lowest,
                _ => X_ODDS.log2().min(-units_per_bit.recip()),
            };
            (bits * units_per_bit).round() as i32
        };
        let row = |a| (0..letters.len()).map(|b| score(a, b)).collect();
        ScoreTable {
            scores: (0..letters.len()).map(row).collect(),
            letters,
        }
    }

    /// A tab-separated table: each letter's frequency, then those of its ordered pairs.
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "letter\tbackground")?;
        self.letters
            .iter()
            .try_for_each(|a| write!(out, "\t{}", a.letter()))?;
        for ((letter, p), row) in self.letters.iter().zip(&self.background).zip(&self.joint) {
            write!(out, "\n{}\t{p:.10}", letter.letter())?;
            row.iter().try_for_each(|q| write!(out, "\t{q:.10}"))?;
        }
        writeln!(out)
    }
}

impl ScoreTable {
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let digits = self.scores.iter().flatten().map(|s| s.to_string().len());
        let width = digits.max().unwrap_or(0).max(2) + 1;
        write!(out, " ")?;
        for letter in &self.letters {
            write!(out, "{:>width$}", letter.letter())?;
        }
        for (letter, row) in self.letters.iter().zip(&self.scores) {
            write!(out, "\n{}", letter.letter())?;
            row.iter()
                .try_for_each(|score| write!(out, "{score:>width$}"))?;
        }
        writeln!(out)
    }
}

#[cfg(test)]
mod tests;
