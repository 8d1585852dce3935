//! The flags that thin a written alignment.

use crate::Result;
use crate::formats::export::FileFormat;
use crate::msa::filter::RowFilter;

pub(super) const SHAPING: &str = "Shaping the written alignment (the profile stays the same)";

#[derive(clap::Args)]
#[command(next_help_heading = SHAPING)]
pub(super) struct RowFilterArgs {
    /// Drop sequences that cover less of the query than this, like hhfilter -cov
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true)]
    min_coverage: Option<f64>,

    /// Drop sequences that are less identical to the query than this, like hhfilter -qid
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true)]
    min_identity: Option<f64>,

    /// Drop the shorter of two sequences that are more identical than this, like hhfilter -id
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true)]
    max_identity: Option<f64>,

    /// Keep the most diverse sequences, about N in each stretch of 50 columns, like hhfilter -diff
    #[arg(long, value_name = "N")]
    diverse: Option<usize>,

    /// Keep only the query's columns
    #[arg(long)]
    no_insertions: bool,
}

impl RowFilterArgs {
    /// The filter, which is refused unless one of `outputs` would show it.
    pub(super) fn filter(&self, outputs: &[FileFormat]) -> Result<RowFilter> {
        let filter = RowFilter {
            min_coverage: self.min_coverage,
            min_identity: self.min_identity,
            max_identity: self.max_identity,
            diverse: self.diverse,
            drops_insertions: self.no_insertions,
        };
        FileFormat::check_filter(outputs, filter).map(|()| filter)
    }
}
