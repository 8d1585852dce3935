//! psiblast's rules for which PSSMs are saved, and under what names.

use std::path::PathBuf;

use super::queries::Query;
use crate::error::Result;
use crate::files::{warn, with_suffix, write_atomically};
use crate::formats::pssm::ascii::{self, Cells, Footer};
use crate::formats::pssm::{Scored, asn, chk};
use crate::profile::{FrequencyProfile, Pseudocounts};
use crate::search::Outcome;
use crate::settings::SearchSettings;

#[derive(Clone, Copy)]
pub(crate) enum File {
    Asn { evidence: bool },
    Binary,
    Ascii(Cells),
}

/// Each PSSM replaces the one before it, so by default the last query's last PSSM remains.
pub(crate) struct Saving {
    pub files: Vec<(File, PathBuf)>,
    /// Whether each PSSM has files of its own, numbered on across queries.
    pub each: bool,
    /// Whether the last round builds a PSSM too.
    pub after_last_round: bool,
    /// How many PSSMs are written.
    pub count: usize,
    /// What to do about a search that ends with round 1, until it has been said.
    pub advice: Option<&'static str>,
}

impl Saving {
    /// `advice` tells how to get a PSSM out of one round, in the program's own flags.
    pub(crate) fn to(files: [(File, Option<PathBuf>); 2], advice: &'static str) -> Self {
        let files = files
            .into_iter()
            .filter_map(|(file, path)| Some((file, path?)))
            .collect();
        Self {
            files,
            each: false,
            after_last_round: false,
            count: 0,
            advice: Some(advice),
        }
    }

    /// The files that the next PSSM goes to.
    pub(crate) fn next_files(&self) -> impl Iterator<Item = (File, PathBuf)> {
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
    pub(crate) fn write(
        &mut self,
        queries: &[Query],
        outcomes: &[Outcome],
        settings: &SearchSettings,
    ) -> Result<()> {
        if self.files.is_empty() {
            return Ok(());
        }
        let mut batch = Vec::new();
        for (query, outcome) in queries.iter().zip(outcomes) {
            let given = query.given.iter().map(|it| (query, it, Footer::Given));
            let built = outcome.rounds.iter().filter_map(|round| {
                Some((
                    query,
                    round.profile.as_ref()?,
                    Footer::Search(round.statistics),
                ))
            });
            let before = batch.len();
            batch.extend(given.chain(built));
            if batch.len() == before {
                self.warn_of_no_pssm(query, outcome);
            }
        }
        if !self.each {
            batch.drain(..batch.len().saturating_sub(1));
        }
        for (query, profile, footer) in batch {
            self.write_one(query, profile, footer, settings)?;
        }
        Ok(())
    }

    /// NCBI's programs say nothing here, and a script then fails on the missing file.
    fn warn_of_no_pssm(&mut self, query: &Query, outcome: &Outcome) {
        if outcome.rounds.iter().all(|it| it.hits.is_empty()) {
            warn(format_args!(
                "{:.80}: no hits, so no PSSM is saved",
                query.id()
            ));
        } else if let Some(advice) = self.advice.take() {
            warn(format_args!(
                "a search of one round saves no PSSM; {advice}"
            ));
        }
    }

    fn write_one(
        &mut self,
        query: &Query,
        profile: &FrequencyProfile,
        footer: Footer,
        settings: &SearchSettings,
    ) -> Result<()> {
        let pseudocount = match settings.recipe.pseudocounts {
            Pseudocounts::Constant { count } => count as u32,
            _ => 0,
        };
        let scored = Scored::new(profile, &settings.scoring);
        let details = |evidence| asn::Details {
            id: &query.label,
            pseudocount,
            evidence,
        };
        for (file, path) in self.next_files() {
            write_atomically(&path, |out| match file {
                File::Asn { evidence } => asn::write(&scored, details(evidence), out),
                File::Binary => chk::write(profile, out),
                File::Ascii(cells) => ascii::write(&scored, cells, footer, out),
            })?;
        }
        self.count += 1;
        Ok(())
    }
}
