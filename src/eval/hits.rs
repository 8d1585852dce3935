//! Tables of hits, from any search program.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::fields;
use super::labels::{Labelled, Labels};
use crate::error::Result;
use crate::files::{Text, printable};

/// Which fields of a line matter, counted from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Columns {
    query: usize,
    target: usize,
    evalue: usize,
}

impl Columns {
    /// The layouts known by their number of fields: just these three, or BLAST's twelve.
    fn of_width(width: usize) -> Result<Self, String> {
        match width {
            3 => "1,2,3".parse(),
            12 => "1,2,11".parse(),
            _ => Err(format!(
                "expected 3 or 12 columns, found {width}; name them with --columns"
            )),
        }
    }
}

impl FromStr for Columns {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let place = |word: &str| word.trim().parse::<usize>().ok()?.checked_sub(1);
        match list.split(',').map(place).collect::<Vec<_>>()[..] {
            [Some(query), Some(target), Some(evalue)] => Ok(Self {
                query,
                target,
                evalue,
            }),
            _ => Err("expected three column numbers, counted from 1, as in 1,2,11".into()),
        }
    }
}

/// What becomes of a hit whose query or target has no label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unlabelled {
    Refuse,
    Skip,
}

/// For each query, the best E-value of each of its targets.
#[derive(Debug, Default)]
pub(crate) struct HitTable {
    pub(super) best: BTreeMap<Labelled, BTreeMap<Labelled, f64>>,
    /// Lines left out for want of a label.
    pub skipped: u64,
}

impl HitTable {
    /// Adds a file's hits. Without `columns`, the first line's width decides them.
    pub(crate) fn read(
        &mut self,
        mut text: Text,
        labels: &Labels,
        mut columns: Option<Columns>,
        unlabelled: Unlabelled,
    ) -> Result<()> {
        // A search without hits leaves an empty table.
        text.refuse_foreign_unless_blank("a table of hits")?;
        text.each_record(|line| {
            if line == "Search has CONVERGED!" {
                return Ok(());
            }
            let fields = fields(line);
            let known = columns.map_or_else(|| Columns::of_width(fields.len()), Ok)?;
            columns = Some(known);
            let field = |at: usize| {
                fields
                    .get(at)
                    .ok_or_else(|| format!("no column {}", at + 1))
            };
            let word = field(known.evalue)?;
            let is_heading = word.to_lowercase().replace(['-', '_'], "") == "evalue";
            if is_heading {
                return Ok(());
            }
            let evalue = word.parse().ok().filter(|&evalue: &f64| evalue >= 0.0);
            let evalue =
                evalue.ok_or_else(|| format!("'{}' is not an E-value", printable(word)))?;
            match (
                labels.find(field(known.query)?),
                labels.find(field(known.target)?),
            ) {
                (Ok(query), Ok(target)) => {
                    let best = self
                        .best
                        .entry(query)
                        .or_default()
                        .entry(target)
                        .or_insert(evalue);
                    *best = best.min(evalue);
                }
                _ if unlabelled == Unlabelled::Skip => self.skipped += 1,
                (Err(cause), _) | (_, Err(cause)) => {
                    return Err(format!("{cause}; --skip-unlabelled leaves such hits out"));
                }
            }
            Ok(())
        })
    }

    /// The queries that have a hit.
    pub(crate) fn queries(&self) -> Vec<Labelled> {
        self.best.keys().copied().collect()
    }
}
