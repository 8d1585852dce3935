//! How well a table of hits agrees with a classification.

mod hits;
mod labels;
mod measures;

pub(crate) use hits::{Columns, HitTable, Unlabelled};
pub(crate) use labels::{Labels, Rules};
pub(crate) use measures::{Evaluation, QueryResult};

/// A line's fields, which white space separates, or else commas. Spreadsheets may quote them.
fn fields(line: &str) -> Vec<&str> {
    let mut fields: Vec<&str> = line.split_whitespace().collect();
    if !line.contains('\t') && fields.first().is_some_and(|first| first.contains(',')) {
        fields = line.split(',').collect();
    }
    fields
        .iter()
        .map(|field| field.trim().trim_matches('"'))
        .collect()
}
