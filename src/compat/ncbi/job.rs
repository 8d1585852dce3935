//! One run of either front end: queries through the search, and out as NCBI's files.

use std::path::{Path, PathBuf};

use super::options::NcbiOptions;
use super::order::Order;
use super::queries::{Queries, Query, Reading};
use super::saving::{Saver, Saving};
use super::targets::{Opened, Targets};
use crate::align::Alignment;
use crate::batch::{Batcher, Engine, Outcome};
use crate::db::Database;
use crate::error::{Error, Result};
use crate::files::{AtomicFile, Output, refuse_overwriting};
use crate::formats::report::{self, Context, Dialect, Format, Limits};
use crate::profile::Column;
use crate::search::Round;

pub(crate) struct Job {
    pub(super) queries: Queries,
    /// As in [`Reading`].
    pub(super) parses_ids: bool,
    pub(super) targets: Targets,
    pub options: NcbiOptions,
    pub(super) out: Option<PathBuf>,
    pub(super) format: Format,
    pub(super) dialect: Dialect,
    pub(super) limits: Limits,
    /// The most alignments that are reported for each target.
    pub(super) max_hsps: usize,
    pub(super) order: Order,
    pub(super) shows_gis: bool,
    pub(super) saving: Saving,
}

impl Job {
    /// Searches every query that can be read, and gives the faults of the others.
    pub(crate) fn run(self) -> Result<Vec<Error>> {
        // One hit at least is needed to tell whether a round found any.
        let shown = self.limits.descriptions.max(self.limits.alignments).max(1);
        let settings = &self.options.settings(shown)?;
        let reading = Reading {
            parses_ids: self.parses_ids,
            masks_lower_case: self.options.lcase_masking && !self.options.soft_masking,
        };
        let mut queries = self.queries.open(settings, reading)?.peekable();
        let targets = self.targets.open()?;
        let database = &targets.reported;
        let mut output = self.open_outputs(database)?;
        if queries.peek().is_none() {
            return output.finish().map(|()| Vec::new());
        }

        let counts_all = self.format.counts_alignments() && self.dialect != Dialect::Blastpgp;
        let max_hits = if counts_all { settings.depth } else { shown };
        let plan = self.options.plan(max_hits, self.saving.after_last_round);
        let mut batcher = Batcher::new(Engine::new(&targets.searched, plan)?);
        let context = Context {
            dialect: self.dialect,
            limits: self.limits,
            shows_gis: self.shows_gis,
            ..Context::new(database, settings, plan.reporting)
        };
        let mut writer = super::text::writer(self.format.clone(), context);
        output.with(|out| writer.begin(out))?;

        // A bad query costs the others nothing.
        let mut faults = Vec::new();
        let queries = queries.filter_map(|query| query.map_err(|fault| faults.push(fault)).ok());
        let queries = queries.map(|query| {
            let (start, masked) = (query.profile(), &query.masked_positions);
            let searched = (self.options).query(settings, start, masked, &targets.searched);
            Ok((searched, query))
        });
        let mut saver = Saver::new(&self.saving, settings);
        let mut write = |mut outcome: Outcome<Query>| {
            let (query, rounds) = (&outcome.ticket, &mut outcome.rounds);
            (rounds.iter_mut()).for_each(|round| self.present(round, query, &targets));
            let shown = report::Query {
                sequence: &query.sequence,
                label: &query.label,
                parsed: query.parsed.as_ref(),
                searched: query.location.len(),
            };
            output.with(|out| writer.labelled_query(out, settings, shown, rounds))?;
            saver.add(outcome.ticket, outcome.rounds)
        };
        let deliver = |ended: Vec<_>| ended.into_iter().try_for_each(&mut write);
        batcher.run(queries, |_, _| Ok(()), deliver)?;
        targets.searched.unmap_pages();
        saver.write_latest()?;
        output.with(|out| writer.end(out))?;
        output.finish()?;
        Ok(faults)
    }

    /// Moves a round onto the whole sequences, and puts its hits in the report's order.
    fn present(&self, round: &mut Round, query: &Query, targets: &Opened) {
        let start = query.location.start;
        if let Some(profile) = &mut round.profile {
            let mut columns = vec![Column::default(); start];
            columns.append(&mut profile.columns);
            columns.resize(query.sequence.residues.len(), Column::default());
            (profile.query, profile.columns) = (query.sequence.clone(), columns);
        }
        for hit in &mut round.hits {
            hit.hsps.truncate(self.max_hsps);
            for Alignment { query, target, .. } in hit.hsps.iter_mut().map(|hsp| &mut hsp.alignment)
            {
                *query = query.start + start..query.end + start;
                *target = target.start + targets.start..target.end + targets.start;
            }
        }
        (self.order).sort(&mut round.hits, &query.sequence.residues, &targets.reported);
    }

    /// Opens the report, having checked every output. To NCBI a bad path is a bad argument.
    fn open_outputs(&self, database: &Database) -> Result<Output> {
        let mut taken = [self.queries.files(), database.files()].concat();
        taken.extend(self.targets.list_file());
        for (_, path) in self.saving.files(1) {
            refuse_overwriting(&path, &taken)?;
            // Opening a pipe just to close it would end its reader.
            if path != Path::new("-") && (path.is_file() || path.is_dir() || !path.exists()) {
                AtomicFile::create(&path).map_err(Error::usage)?;
            }
        }
        taken.extend(self.queries.checkpoint().map(Path::to_owned));
        refuse_overwriting(self.out.as_deref().unwrap_or(Path::new("-")), &taken)?;
        Output::create(self.out.as_deref()).map_err(Error::usage)
    }
}
