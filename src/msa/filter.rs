//! Thinning an alignment's rows, by the rules of HH-suite's hhfilter (Steinegger et al. 2019).

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::{Cell, Msa};
use crate::{Error, Result};

/// The search for diverse rows starts with those that are at most this identical, in percent.
const FIRST_LIMIT: f64 = 20.0;

/// A column has enough rows if any column within this distance has.
const REACH: usize = 25;

/// Stands for a gap, an uncovered column or an ambiguous letter, none of which is compared.
const ABSENT: u8 = u8::MAX;

/// Which rows of an alignment to keep. The default keeps all, and the query's is always kept.
///
/// ```
/// use psifer::{Master, Msa, RowFilter};
///
/// let rows = ">query\nMKVLAW\n>copy\nMKVLAW\n>piece\n----AF\n>relative\nMRILAF\n";
/// let filter = RowFilter::default().min_coverage(50.0).max_identity(90.0);
/// let msa = Msa::parse(rows, Master::First)?.filtered(filter)?;
/// assert!(msa.rows().map(|row| row.title).eq(["query", "relative"]));
/// # Ok::<(), psifer::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RowFilter {
    pub(crate) min_coverage: Option<f64>,
    pub(crate) min_identity: Option<f64>,
    pub(crate) max_identity: Option<f64>,
    pub(crate) diverse: Option<usize>,
}

impl RowFilter {
    /// Drops a row that has residues in under this percentage of the columns, as `hhfilter -cov`.
    pub fn min_coverage(mut self, percent: f64) -> Self {
        self.min_coverage = Some(percent);
        self
    }

    /// Drops a row if under this percentage of its residues are the query's, as `hhfilter -qid`.
    pub fn min_identity(mut self, percent: f64) -> Self {
        self.min_identity = Some(percent);
        self
    }

    /// Drops the shorter of two rows that are more identical than this percentage where both have
    /// residues, as `hhfilter -id`.
    pub fn max_identity(mut self, percent: f64) -> Self {
        self.max_identity = Some(percent);
        self
    }

    /// Keeps only the most diverse rows, but at least this many in each stretch of 50 columns that
    /// has them, as `hhfilter -diff`.
    pub fn diverse(mut self, rows: usize) -> Self {
        self.diverse = Some(rows);
        self
    }

    /// Refuses values out of range.
    pub(crate) fn check(&self) -> Result<()> {
        let percentages = [self.min_coverage, self.min_identity, self.max_identity];
        let mut given = percentages.into_iter().flatten();
        if let Some(odd) = given.find(|it| !(0.0..=100.0).contains(it)) {
            let cause = format!("a coverage or identity is from 0 to 100 percent, not {odd}");
            return Err(Error::usage(cause));
        }
        match self.diverse {
            Some(0) => Err(Error::usage("the number of diverse rows is at least 1")),
            _ => Ok(()),
        }
    }

    /// The rows that pass, in their order.
    pub(crate) fn apply(&self, msa: &Msa) -> Msa {
        let query = Letters::of(0, msa.query.residues.iter().copied().map(Cell::of));
        let mut rows: Vec<_> = (msa.rows.iter().enumerate())
            .map(|(place, row)| Letters::of(place, row.cells.iter().copied()))
            .filter(|row| row.place == 0 || self.is_near(row, &query))
            .collect();
        rows[1..].sort_by_key(|row| Reverse(row.residues));
        let distinct = self.distinct(&rows).into_iter();
        let mut places: Vec<_> = distinct.map(|rank| rows[rank].place).collect();
        places.sort_unstable();
        Msa {
            query: msa.query.clone(),
            rows: places.iter().map(|&it| msa.rows[it].clone()).collect(),
        }
    }

    fn is_near(&self, row: &Letters, query: &Letters) -> bool {
        let (identical, _) = row.compare(query);
        percent(row.residues, query.aminos.len()) >= self.min_coverage.unwrap_or(0.0)
            && percent(identical, row.residues) >= self.min_identity.unwrap_or(0.0)
    }

    /// The ranks of the rows that repeat no longer one. The limit on their identity rises for as
    /// long as any column lacks rows, but only for the rows that span such a column.
    fn distinct(&self, rows: &[Letters]) -> Vec<usize> {
        let last_limit = self.max_identity.unwrap_or(100.0);
        let (wanted, mut limit) = match self.diverse {
            Some(wanted) if wanted < rows.len() => (wanted, FIRST_LIMIT.min(last_limit)),
            _ => (usize::MAX, last_limit),
        };
        let mut selection = Selection::new(rows);
        let mut limits = vec![limit; selection.depths.len()];
        loop {
            let lacking = selection.columns_lacking(wanted);
            if lacking.is_empty() {
                break;
            }
            lacking.into_iter().for_each(|it| limits[it] = limit);
            selection.extend(&limits);
            if limit == last_limit {
                break;
            }
            limit = (limit + 1.0).min(last_limit);
        }
        selection.kept
    }
}

/// A row's amino acids.
struct Letters {
    /// Its place in the alignment.
    place: usize,
    aminos: Vec<u8>,
    /// From its first amino acid to its last.
    span: Range<usize>,
    residues: usize,
}

impl Letters {
    fn of(place: usize, cells: impl Iterator<Item = Cell>) -> Self {
        let code = |cell: Cell| cell.amino().map_or(ABSENT, |amino| amino as u8);
        let aminos: Vec<u8> = cells.map(code).collect();
        let is_present = |&amino: &u8| amino != ABSENT;
        let start = aminos.iter().position(is_present).unwrap_or(0);
        let end = aminos.iter().rposition(is_present).map_or(0, |it| it + 1);
        Self {
            place,
            span: start..end,
            residues: aminos.iter().copied().filter(is_present).count(),
            aminos,
        }
    }

    /// In how many columns the two have the same amino acid, and in how many both have one.
    fn compare(&self, other: &Self) -> (usize, usize) {
        let start = self.span.start.max(other.span.start);
        let overlap = start..self.span.end.min(other.span.end).max(start);
        let (mut identical, mut shared) = (0_u32, 0_u32);
        for (&a, &b) in (self.aminos[overlap.clone()].iter()).zip(&other.aminos[overlap]) {
            identical += u32::from((a == b) & (a != ABSENT));
            shared += u32::from((a != ABSENT) & (b != ABSENT));
        }
        (identical as usize, shared as usize)
    }

    fn identity(&self, other: &Self) -> f64 {
        let (identical, shared) = self.compare(other);
        percent(identical, shared)
    }
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

/// The rows kept so far. Limits only rise, so no pair is compared in more than one pass.
struct Selection<'a> {
    /// The query, then the longest first.
    rows: &'a [Letters],
    /// Ranks, in the order in which they were kept.
    kept: Vec<usize>,
    waiting: Vec<Waiting>,
    /// How many kept rows span each column.
    depths: Vec<usize>,
}

/// A row that is not kept yet.
struct Waiting {
    rank: usize,
    /// How many of the kept rows it has been compared with.
    compared: usize,
    /// Its identity with the row that last shut it out.
    obstacle: f64,
}

impl<'a> Selection<'a> {
    fn new(rows: &'a [Letters]) -> Self {
        let waiting = (1..rows.len()).map(|rank| Waiting {
            rank,
            compared: 0,
            obstacle: 0.0,
        });
        let mut selection = Self {
            rows,
            kept: Vec::new(),
            waiting: waiting.collect(),
            depths: vec![0; rows[0].aminos.len()],
        };
        selection.keep(0);
        selection
    }

    fn keep(&mut self, rank: usize) {
        self.kept.push(rank);
        let span = self.rows[rank].span.clone();
        self.depths[span].iter_mut().for_each(|depth| *depth += 1);
    }

    /// Near either end the window does not shrink, but stays within the alignment.
    fn columns_lacking(&self, wanted: usize) -> Vec<usize> {
        let last_start = self.depths.len().saturating_sub(2 * REACH);
        let lacks = |&column: &usize| {
            let start = column.saturating_sub(REACH).min(last_start);
            let mut window = self.depths[start..].iter().take(2 * REACH + 1);
            window.all(|&depth| depth < wanted)
        };
        (0..self.depths.len()).filter(lacks).collect()
    }

    /// Keeps each waiting row that is within the highest limit of its columns.
    fn extend(&mut self, limits: &[f64]) {
        let highest = |limits: &[f64]| limits.iter().copied().fold(0.0, f64::max);
        let overall = highest(limits);
        for mut row in std::mem::take(&mut self.waiting) {
            let letters = &self.rows[row.rank];
            if row.obstacle <= overall
                && let limit = highest(&limits[letters.span.clone()])
                && row.obstacle <= limit
            {
                let unseen = &self.kept[row.compared..];
                let shuts_out =
                    |&rank: &usize| rank < row.rank && letters.identity(&self.rows[rank]) > limit;
                let search = || (unseen.par_iter().with_min_len(512)).position_first(shuts_out);
                let Some(place) = (limit < 100.0).then(search).flatten() else {
                    self.keep(row.rank);
                    continue;
                };
                row.obstacle = letters.identity(&self.rows[unseen[place]]);
                row.compared += place + 1;
            }
            self.waiting.push(row);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers of the rows that are kept.
    fn kept(filter: RowFilter, rows: &[&str]) -> String {
        let rows = filter.apply(&Msa::of_rows(rows)).rows;
        rows.iter().map(|row| &row.title[3..]).collect()
    }

    #[test]
    fn each_limit_is_inclusive_and_counts_amino_acids_alone() {
        let rows = [
            "ACDEFGHIKL",
            "ACDEF     ",
            "ACD-XX W  ",
            "ACDEFWWWWW",
            "          ",
        ];
        let all = RowFilter::default();
        assert_eq!(kept(all, &rows), "01234");
        assert_eq!(kept(all.min_coverage(50.0), &rows), "013");
        assert_eq!(kept(all.min_identity(75.0), &rows), "012");
        assert_eq!(kept(all.max_identity(75.0), &rows[..3]), "02");
    }

    #[test]
    fn the_shorter_of_two_like_rows_goes() {
        let rows = ["ACDEFGHIKL", "WWYYWW    ", "WWYYWWPP  "];
        assert_eq!(kept(RowFilter::default().max_identity(90.0), &rows), "02");
    }

    #[test]
    fn a_deep_domain_does_not_cost_a_shallow_one_its_rows() {
        let row = |left: &str, right: &str| left.repeat(20) + &right.repeat(20);
        let rows = [
            row("AAAAA", "AAAAA"),
            row("AAAAC", "     "),
            row("CCCCC", "     "),
            row("     ", "AAAAC"),
        ];
        let rows = rows.each_ref().map(String::as_str);
        assert_eq!(kept(RowFilter::default().diverse(2), &rows), "023");
    }
}
