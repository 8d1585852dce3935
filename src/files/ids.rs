//! Lists of sequence ids.

#[cfg(feature = "cli")]
use std::collections::BTreeSet;

use super::text::Text;
use crate::error::Result;

/// The ids in the file at `path`.
#[cfg(feature = "cli")]
pub(crate) fn read_ids(path: &std::path::Path) -> Result<BTreeSet<String>> {
    listed_ids(Text::open(path)?).map(BTreeSet::from_iter)
}

/// The first word of each line, so that FASTA headers will do.
pub(crate) fn listed_ids(mut text: Text) -> Result<Vec<String>> {
    // An empty list is how a recorded one is cleared.
    text.refuse_foreign_unless_blank("a list of ids")?;
    let mut ids = Vec::new();
    text.each_record(|line| {
        let word = line.trim_start_matches('>').split_whitespace().next();
        let id = word.filter(|word| !word.starts_with(['#', ';']));
        ids.extend(id.map(str::to_owned));
        Ok(())
    })?;
    Ok(ids)
}
