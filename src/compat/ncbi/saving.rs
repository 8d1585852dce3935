//! psiblast's rules for which PSSMs are saved, and under what names.

use std::path::PathBuf;

use super::queries::Query;
use crate::error::Result;
use crate::files::{warn, with_suffix, write_atomically};
use crate::formats::pssm::ascii::{self, Cells, Footer};
use crate::formats::pssm::{Scored, asn, chk};
use crate::profile::{FrequencyProfile, Pseudocounts};
use crate::search::Round;
use crate::settings::SearchSettings;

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
    /// How to get a PSSM out of a single round, in the program's own flags.
    pub advice: &'static str,
}

impl Saving {
    pub(super) fn to(files: [(File, Option<PathBuf>); 2], advice: &'static str) -> Self {
        let files = files.into_iter();
        Self {
            files: (files.filter_map(|(file, path)| Some((file, path?)))).collect(),
            each: false,
            after_last_round: false,
            advice,
        }
    }

    /// The files of the run's PSSM that has this number, counted from 1.
    pub(super) fn files(&self, number: usize) -> impl Iterator<Item = (File, PathBuf)> {
        let suffix = match self.each {
            true => format!(".{number}"),
            false => String::new(),
        };
        (self.files.iter()).map(move |(file, path)| (*file, with_suffix(path, &suffix)))
    }
}

/// Takes the PSSMs of a run in order, and writes those that no later one would replace.
pub(super) struct Saver<'a> {
    saving: &'a Saving,
    settings: &'a SearchSettings,
    count: usize,
    /// The latest PSSM, until it is written.
    latest: Option<Saved>,
    has_advised: bool,
}

struct Saved {
    label: String,
    profile: FrequencyProfile,
    footer: Footer,
}

impl<'a> Saver<'a> {
    pub(super) fn new(saving: &'a Saving, settings: &'a SearchSettings) -> Self {
        Self {
            saving,
            settings,
            count: 0,
            latest: None,
            has_advised: false,
        }
    }

    /// Takes the PSSM that a query was given, and those that its rounds have built.
    pub(super) fn add(&mut self, query: Query, rounds: Vec<Round>) -> Result<()> {
        if self.saving.files.is_empty() {
            return Ok(());
        }
        if query.given.is_none() && rounds.iter().all(|round| round.profile.is_none()) {
            self.warn_of_no_pssm(&query, &rounds);
        }
        let given = query.given.map(|profile| (profile, Footer::Given));
        let built = |round: Round| Some((round.profile?, Footer::Search(round.statistics)));
        for (profile, footer) in given
            .into_iter()
            .chain(rounds.into_iter().filter_map(built))
        {
            self.count += 1;
            self.latest = Some(Saved {
                label: query.label.clone(),
                profile,
                footer,
            });
            if self.saving.each {
                self.write_latest()?;
            }
        }
        Ok(())
    }

    /// NCBI's programs say nothing here, and a script then fails on the missing file.
    fn warn_of_no_pssm(&mut self, query: &Query, rounds: &[Round]) {
        let (id, advice) = (query.id(), self.saving.advice);
        if rounds.iter().all(|round| round.hits.is_empty()) {
            warn(format_args!("{id:.80}: no hits, so no PSSM is saved"));
        } else if !std::mem::replace(&mut self.has_advised, true) {
            warn(format_args!(
                "a search of one round saves no PSSM; {advice}"
            ));
        }
    }

    /// Writes the latest PSSM, unless it is written already.
    pub(super) fn write_latest(&mut self) -> Result<()> {
        let Some(saved) = self.latest.take() else {
            return Ok(());
        };
        let pseudocount = match self.settings.recipe.pseudocounts {
            Pseudocounts::Constant { count } => count as u32,
            _ => 0,
        };
        let scored = Scored::new(&saved.profile, &self.settings.scoring);
        let details = |evidence| asn::Details {
            id: &saved.label,
            pseudocount,
            evidence,
        };
        self.saving.files(self.count).try_for_each(|(file, path)| {
            write_atomically(&path, |out| match file {
                File::Asn { evidence } => asn::write(&scored, details(evidence), out),
                File::Binary => chk::write(&saved.profile, out),
                File::Ascii(cells) => ascii::write(&scored, cells, saved.footer, out),
            })
        })
    }
}
