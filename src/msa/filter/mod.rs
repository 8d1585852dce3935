//! Thinning an alignment's rows, by the rules of HH-suite's hhfilter (Steinegger et al. 2019).

mod block;
mod lanes;
mod letters;
mod selection;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use rayon::prelude::*;

use self::letters::{Letters, percent};
use self::selection::Selection;
use super::{Cell, Msa, Row};
use crate::simd::Backend;
use crate::{Error, Result};

/// The search for diverse rows starts with those that are at most this identical, in percent.
const FIRST_LIMIT: f64 = 20.0;

/// What to keep of an alignment. The default keeps all, and the query's row is always kept.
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
    pub(crate) drops_insertions: bool,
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

    /// Drops the residues that lie between the query's columns.
    pub fn without_insertions(mut self) -> Self {
        self.drops_insertions = true;
        self
    }

    /// The same choice of rows, with their insertions.
    pub(crate) fn of_rows(self) -> Self {
        Self {
            drops_insertions: false,
            ..self
        }
    }

    pub(crate) fn drops_rows(self) -> bool {
        self.of_rows() != Self::default()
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
    pub(crate) fn apply(&self, msa: &Msa) -> Result<Msa> {
        self.apply_while(msa, Backend::selected()?, &|| Ok(()))
    }

    /// The rows that pass, in their order. It calls `go_on` often, and ends with its error.
    pub(crate) fn apply_while(
        &self,
        msa: &Msa,
        backend: Backend,
        go_on: &dyn Fn() -> Result<()>,
    ) -> Result<Msa> {
        let places = self.choose_while(msa, 1..msa.rows.len(), backend, go_on)?;
        Ok(self.copy(msa, &places))
    }

    /// The places of the rows that pass, in their order.
    pub(crate) fn choose(&self, msa: &Msa) -> Result<Vec<usize>> {
        self.choose_among(msa, 1..msa.rows.len())
    }

    /// As [`Self::choose`], as if there were only the query's row and those at `others`.
    pub(crate) fn choose_among(
        &self,
        msa: &Msa,
        others: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<usize>> {
        self.choose_while(msa, others, Backend::selected()?, &|| Ok(()))
    }

    fn choose_while(
        &self,
        msa: &Msa,
        others: impl IntoIterator<Item = usize>,
        backend: Backend,
        go_on: &dyn Fn() -> Result<()>,
    ) -> Result<Vec<usize>> {
        let mut places = Vec::from_iter([0].into_iter().chain(others));
        if self.drops_rows() {
            let rows = self.ranked(msa, places);
            let mut selection = Selection::new(&rows, msa.width(), backend);
            self.keep_distinct(&mut selection, go_on)?;
            places = selection.kept().map(|row| row.place).collect();
            places.sort_unstable();
        }
        Ok(places)
    }

    /// The rows at these places, without their insertions if those are not wanted.
    pub(crate) fn copy(&self, msa: &Msa, places: &[usize]) -> Msa {
        let mut rows = Vec::from_iter(places.iter().map(|&it| msa.rows[it].clone()));
        if self.drops_insertions {
            rows.iter_mut().for_each(|row| row.insertions.clear());
        }
        let query = msa.query.clone();
        Msa { query, rows }
    }

    /// The query, then the rows that are near enough to it, the longest first.
    fn ranked(&self, msa: &Msa, mut places: Vec<usize>) -> Vec<Letters> {
        let residues = |row: &Row| row.cells.iter().filter_map(|cell| cell.amino()).count();
        places[1..].sort_by_cached_key(|&place| Reverse(residues(&msa.rows[place])));
        let query = Letters::of(0, msa.query.residues.iter().copied().map(Cell::of));
        // Rows that are made in the order of their use lie in that order in memory.
        (places.into_par_iter().with_min_len(512))
            .map(|place| Letters::of(place, msa.rows[place].cells.iter().copied()))
            .filter(|row| row.place == 0 || self.is_near(row, &query, msa.width()))
            .collect()
    }

    fn is_near(&self, row: &Letters, query: &Letters, width: usize) -> bool {
        let (identical, _) = row.compare(query);
        percent(row.residues, width) >= self.min_coverage.unwrap_or(0.0)
            && percent(identical, row.residues) >= self.min_identity.unwrap_or(0.0)
    }

    /// Keeps the rows that repeat no longer one. The limit on their identity rises for as long as
    /// any column lacks rows, but only for the rows that span such a column.
    fn keep_distinct(
        &self,
        selection: &mut Selection,
        go_on: &dyn Fn() -> Result<()>,
    ) -> Result<()> {
        let last_limit = self.max_identity.unwrap_or(100.0);
        let (wanted, mut limit) = match self.diverse {
            Some(wanted) if wanted < selection.rows() => (wanted, FIRST_LIMIT.min(last_limit)),
            _ => (usize::MAX, last_limit),
        };
        let mut limits = vec![limit; selection.width()];
        loop {
            let lacking = selection.columns_lacking(wanted);
            if lacking.is_empty() {
                return Ok(());
            }
            lacking.into_iter().for_each(|it| limits[it] = limit);
            selection.extend(&limits, go_on)?;
            if limit == last_limit {
                return Ok(());
            }
            limit = (limit + 1.0).min(last_limit);
        }
    }
}
