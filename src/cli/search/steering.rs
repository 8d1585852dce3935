//! `--include-ids` and `--exclude-ids`.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;

use super::args::IterationArgs;
use crate::db::Database;
use crate::files::{Text, warn};
use crate::search::Steering;
use crate::units::Ordinal;
use crate::{Error, Result};

type Ids = BTreeSet<String>;

/// The lists on the command line.
pub(super) struct IdLists {
    include: Option<Ids>,
    exclude: Option<Ids>,
}

impl IdLists {
    pub(super) fn read(args: &IterationArgs) -> Result<Self> {
        let include = args.include_ids.as_deref().map(read_ids).transpose()?;
        let exclude = args.exclude_ids.as_deref().map(read_ids).transpose()?;
        if let (Some(include), Some(exclude)) = (&include, &exclude)
            && let Some(id) = include.intersection(exclude).next()
        {
            let cause = format!("{id} is in both --include-ids and --exclude-ids");
            return Err(Error::usage(cause));
        }
        Ok(Self { include, exclude })
    }

    /// A list that is given replaces the recorded one, and takes its ids off the opposite list.
    pub(super) fn over(&self, recorded: &Steering) -> Steering {
        let merge =
            |given: &Option<Ids>, recorded: &Ids, opposite: &Option<Ids>| match (given, opposite) {
                (Some(given), _) => given.clone(),
                (None, Some(opposite)) => recorded - opposite,
                (None, None) => recorded.clone(),
            };
        Steering {
            include: merge(&self.include, &recorded.include, &self.exclude),
            exclude: merge(&self.exclude, &recorded.exclude, &self.include),
        }
    }

    /// A mistyped id would otherwise steer nothing, and nobody would know.
    pub(super) fn warn_of_unknown_ids(&self, database: &Database) {
        let listed: BTreeSet<&String> =
            self.include.iter().chain(&self.exclude).flatten().collect();
        if listed.is_empty() {
            return;
        }
        let found: Ids = (0..database.len())
            .into_par_iter()
            .map(|ordinal| database.id(Ordinal(ordinal)))
            .filter(|id| listed.contains(id))
            .collect();
        if let Some(example) = listed.iter().find(|&&id| !found.contains(id)) {
            warn(format_args!(
                "{} of the listed ids, such as {example:.80}, are not in the database; \
                 give ids as the table prints them",
                listed.len() - found.len()
            ));
        }
    }
}

/// The first word of each line, so that FASTA headers will do.
fn read_ids(path: &Path) -> Result<Ids> {
    let mut text = Text::open(path)?;
    // An empty list is how a recorded one is cleared.
    if !text.peek()?.trim_ascii().is_empty() {
        text.refuse_foreign("a list of ids")?;
    }
    let mut ids = Ids::new();
    while let Some(line) = text.next_line()? {
        let word = line
            .trim()
            .trim_start_matches('>')
            .split_whitespace()
            .next();
        ids.extend(
            word.filter(|id| !id.starts_with(['#', ';']))
                .map(str::to_owned),
        );
    }
    Ok(ids)
}
