//! The files of one run, which take its queries one after another.

use std::path::{Path, PathBuf};

use super::options::Thresholds;
use super::tables::Table;
use super::verdicts::Verdicts;
use super::{Results, model};
use crate::Result;
use crate::batch::Outcome;
use crate::db::Database;
use crate::files::{Inputs, Output, with_suffix};
use crate::formats::report::{Context, Format, Writer};
use crate::profile::FrequencyProfile;
use crate::sequence::{MAX_QUERY_LENGTH, MAX_TARGET_LENGTH};
use crate::settings::SearchSettings;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct FileArgs {
    /// Write the report, in BLAST's pairwise layout, here [default: standard output]
    #[arg(short = 'o', value_name = "FILE")]
    pub report: Option<PathBuf>,

    /// Leave the alignments out of that report
    #[arg(long)]
    pub noali: bool,

    /// Keep each of its alignments on one line
    #[arg(long)]
    pub notextw: bool,

    /// Write the alignment of the query and the included domains, as Stockholm
    #[arg(short = 'A', value_name = "FILE")]
    pub alignment: Option<PathBuf>,

    /// Write HMMER's table of targets
    #[arg(long, value_name = "FILE")]
    pub tblout: Option<PathBuf>,

    /// Write HMMER's table of domains
    #[arg(long, value_name = "FILE")]
    pub domtblout: Option<PathBuf>,

    /// Write the profile that round N searches with as PREFIX-N.hmm
    #[arg(long, value_name = "PREFIX")]
    pub chkhmm: Option<PathBuf>,
}

pub(super) struct Outputs<'a> {
    options: Thresholds,
    database: &'a Database,
    writer: Writer<'a>,
    report: Output,
    alignment: Option<Output>,
    tables: Vec<(Table, Output)>,
    models: Option<Models<'a>>,
}

/// The files of `--chkhmm`: one for each round that any query has had.
struct Models<'a> {
    prefix: &'a Path,
    inputs: &'a Inputs,
    files: Vec<Output>,
}

impl Models<'_> {
    /// The file of this round, which is the first or follows one that has a file.
    fn of_round(&mut self, round: usize) -> Result<&mut Output> {
        if round > self.files.len() {
            let path = with_suffix(self.prefix, &format!("-{round}.hmm"));
            self.inputs.protect_from(&path)?;
            self.files.push(Output::create(Some(&path))?);
        }
        Ok(&mut self.files[round - 1])
    }
}

impl<'a> Outputs<'a> {
    /// Opens every file, so that a bad path fails before the search.
    pub(super) fn begin(
        files: &'a FileArgs,
        inputs: &'a Inputs,
        options: Thresholds,
        database: &'a Database,
        settings: &'a SearchSettings,
    ) -> Result<Self> {
        let create = |path: &Path| {
            inputs.protect_from(path)?;
            Output::create(Some(path))
        };
        let optional = |path: &Option<PathBuf>| path.as_deref().map(create).transpose();
        let mut report = create(files.report.as_deref().unwrap_or(Path::new("-")))?;
        let alignment = optional(&files.alignment)?;
        let mut tables = Vec::new();
        for (table, path) in [
            (Table::Targets, &files.tblout),
            (Table::Domains, &files.domtblout),
        ] {
            tables.extend(optional(path)?.map(|output| (table, output)));
        }
        let mut models = files.chkhmm.as_deref().map(|prefix| Models {
            prefix,
            inputs,
            files: Vec::new(),
        });
        models
            .iter_mut()
            .try_for_each(|it| it.of_round(1).map(drop))?;

        let mut context = Context::new(database, settings, options.reporting());
        if files.noali {
            context.limits.alignments = 0;
        }
        if files.notextw {
            context.limits.line_length = MAX_QUERY_LENGTH + MAX_TARGET_LENGTH;
        }
        let mut writer = Writer::new(Format::PAIRWISE, context);
        report.with(|out| writer.begin(out))?;
        for (table, output) in &mut tables {
            output.with(|out| table.begin(out))?;
        }
        Ok(Self {
            options,
            database,
            writer,
            report,
            alignment,
            tables,
            models,
        })
    }

    /// Writes a query's last round, and the profiles in its ticket. Each file is flushed, since
    /// several may be one stream.
    pub(super) fn write(&mut self, mut outcome: Outcome<Vec<FrequencyProfile>>) -> Result<()> {
        let (checkpoint, database) = (&outcome.checkpoint, self.database);
        let query = &checkpoint.state.profile.query;
        if let Some(models) = &mut self.models {
            let matrix = &checkpoint.settings.scoring.matrix;
            for (profile, round) in outcome.ticket.iter().zip(1..) {
                (models.of_round(round)?).with(|out| model::write(profile, round, matrix, out))?;
            }
        }
        for round in &mut outcome.rounds {
            let verdicts = Verdicts::judge(self.options, round, query.residues.len(), database);
            let rounds = std::slice::from_ref(round);
            self.report
                .with_flush(|out| self.writer.query(out, &checkpoint.settings, query, rounds))?;
            let results = Results {
                query,
                hits: &round.hits,
                verdicts,
                database,
            };
            if let Some(output) = &mut self.alignment {
                output.with_flush(|out| results.write_alignment(out))?;
            }
            for (table, output) in &mut self.tables {
                output.with_flush(|out| table.write(&results, out))?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.report.with(|out| self.writer.end(out))?;
        self.report.finish()?;
        for (_, mut output) in self.tables {
            output.with(Table::end)?;
            output.finish()?;
        }
        let models = self.models.into_iter().flat_map(|models| models.files);
        models.chain(self.alignment).try_for_each(Output::finish)
    }
}
