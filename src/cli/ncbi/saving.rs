//! psiblast's rules for which PSSMs are saved, and under what names.

use std::path::PathBuf;

use super::queries::Query;
use crate::error::Result;
use crate::files::{with_suffix, write_atomically};
use crate::formats::pssm::ascii::{self, Cells, Footer};
use crate::formats::pssm::{Scored, asn, chk};
use crate::profile::{Profile, Pseudocounts};
use crate::search::{Outcome, Settings};

#[derive(Clone, Copy)]
pub(super) enum File {
    Asn { evidence: bool },
    Binary,
    Ascii(Cells),
}

/// Each PSSM replaces the one before it, so by default the last query's last PSSM remains.
pub(super) struct Saving {
    pub files: Vec<(File, PathBuf)>,
    /// Whether each PSSM has files of its own, numbered on across queries.
    pub each: bool,
    /// Whether the last round builds a PSSM too.
    pub after_last_round: bool,
    /// How many PSSMs are written.
    pub count: usize,
}

impl Saving {
    pub(super) fn to(files: [(File, Option<PathBuf>); 2]) -> Self {
        let files = files
            .into_iter()
            .filter_map(|(file, path)| Some((file, path?)))
            .collect();
        Self {
            files,
            each: false,
            after_last_round: false,
            count: 0,
        }
    }

    /// The files that the next PSSM goes to.
    pub(super) fn next_files(&self) -> impl Iterator<Item = (File, PathBuf)> {
        let suffix = if self.each {
            format!(".{}", self.count + 1)
        } else {
            String::new()
        };
        self.files
            .iter()
            .map(move |(file, path)| (*file, with_suffix(path, &suffix)))
    }

    /// Writes the PSSMs that a batch was given or has built, but for those that a later one would
    /// replace.
    pub(super) fn write(
        &mut self,
        queries: &[Query],
        outcomes: &[Outcome],
        settings: &Settings,
    ) -> Result<()> {
        let mut batch: Vec<(&Query, &Profile, Footer)> = Vec::new();
        for (query, outcome) in queries
            .iter()
            .zip(outcomes)
            .filter(|_| !self.files.is_empty())
        {
            batch.extend(
                query
                    .given
                    .iter()
                    .map(|given| (query, given, Footer::Given)),
            );
            for round in &outcome.rounds {
                let footer = Footer::Search(round.statistics);
                batch.extend(round.profile.iter().map(|built| (query, built, footer)));
            }
        }
        if !self.each {
            batch.drain(..batch.len().saturating_sub(1));
        }
        let pseudocount = match settings.recipe.pseudocounts {
            Pseudocounts::Constant { count } => count as u32,
            _ => 0,
        };
        for (query, profile, footer) in batch {
            let scored = Scored::new(profile, &settings.scoring);
            for (file, path) in self.next_files() {
                write_atomically(&path, |out| match file {
                    File::Asn { evidence } => asn::write(
                        &scored,
                        asn::Details {
                            id: &query.label,
                            pseudocount,
                            evidence,
                        },
                        out,
                    ),
                    File::Binary => chk::write(profile, out),
                    File::Ascii(cells) => ascii::write(&scored, cells, footer, out),
                })?;
            }
            self.count += 1;
        }
        Ok(())
    }
}
