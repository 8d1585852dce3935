//! The files that a profile can be handed on as.

use std::io::{self, Write};
use std::path::Path;

use super::html::{self, SearchResults};
use super::numbers::grouped;
use super::pssm::{Scored, ascii, asn, chk, mtx, npy};
use super::{alignment, fasta, pir, positions};
use crate::choice::choice;
use crate::error::{Error, Result};
use crate::files::warn;
use crate::msa::Msa;
use crate::msa::filter::RowFilter;
use crate::profile::{FrequencyProfile, Mutations};
use crate::search::{Hit, Shortened, stack};
use crate::settings::refuse_for_library;
use crate::stats::Scoring;

choice! {
    /// A format that a profile, an alignment or a round is written in. Its name is its files'
    /// extension, which for a table goes on with `.csv`.
    pub enum FileFormat {
        /// NCBI's ASCII PSSM
        Pssm = "pssm",
        /// NCBI's ASN.1 checkpoint, for psiblast -in_pssm and makeprofiledb
        Asn = "asn",
        /// PSIPRED's matrix
        Mtx = "mtx",
        /// blastpgp's binary checkpoint
        Chk = "chk",
        /// Scores and frequencies as a NumPy array
        Npy = "npy",
        /// The alignment as A3M, for HH-suite
        A3m = "a3m",
        /// The alignment as Stockholm, for HMMER
        Sto = "sto",
        /// The sequence logo
        Svg = "svg",
        /// A report of the search, for a browser
        Html = "html",
        /// The sequences of the reported hits, or those of --rows
        Fasta = "fasta",
        /// The query's alignment with the reported hits, for MODELLER
        Pir = "pir",
        /// The alignment as aligned FASTA, for trees and viewers
        Afa = "afa",
        /// Each position's depth and conservation, as ID.columns.csv
        Columns = "columns",
        /// A score for each substitution, as ID.mutations.csv
        Mutations = "mutations",
    }
}

type AlignmentWriter = fn(&Msa, &mut dyn Write) -> io::Result<()>;

impl FileFormat {
    /// The format that a file's extension names.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let last_word = name
            .strip_suffix(".csv")
            .unwrap_or(&name)
            .rsplit('.')
            .next()?;
        let format: Self = last_word.parse().ok()?;
        let is_named = name.contains('.') && name.ends_with(format.extension());
        is_named.then_some(format)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Columns => "columns.csv",
            Self::Mutations => "mutations.csv",
            _ => self.name(),
        }
    }

    /// Whether it is written from the alignment, which a checkpoint does not keep.
    pub(crate) fn needs_alignment(self) -> bool {
        self.of_alignment().is_some()
    }

    /// What writes it from the alignment.
    pub(crate) fn of_alignment(self) -> Option<AlignmentWriter> {
        match self {
            Self::A3m => Some(alignment::write_a3m),
            Self::Sto => Some(alignment::write_stockholm),
            Self::Afa => Some(alignment::write_afa),
            Self::Mutations => {
                Some(|msa, out| positions::write_mutations(&Mutations::of(msa), out))
            }
            _ => None,
        }
    }

    fn is_alignment(self) -> bool {
        matches!(self, Self::A3m | Self::Sto | Self::Afa)
    }

    /// Whether the choice of an alignment's rows shows in it.
    pub(crate) fn shows_rows(self) -> bool {
        self.needs_alignment() || self == Self::Fasta
    }

    /// Refuses a filter whose limits are out of range, or that none of these files would show.
    pub(crate) fn check_filter(formats: &[Self], filter: RowFilter) -> Result<()> {
        filter.check()?;
        let cause = if filter.drops_rows() && !formats.iter().any(|it| it.shows_rows()) {
            "--min-coverage, --min-identity, --max-identity and --diverse shape an alignment or a \
             fasta file, and this run writes neither"
        } else if filter.drops_insertions && !formats.iter().any(|it| it.is_alignment()) {
            "--no-insertions shapes a3m, sto and afa files, and this run writes none"
        } else {
            return Ok(());
        };
        Err(Error::usage(cause))
    }

    /// Refuses it if the search of a library cannot give it.
    pub(crate) fn check_for_library(self) -> Result<()> {
        let flag = format!("--write {}", self.name());
        refuse_for_library([(flag.as_str(), self.needs_alignment())])
    }

    /// Whether it shows hits, which only a search has.
    pub(crate) fn needs_search(self) -> bool {
        matches!(self, Self::Html | Self::Fasta | Self::Pir)
    }
}

/// A profile to write, and the alignment and the search behind it, where those are at hand.
#[derive(Clone, Copy)]
pub(crate) struct Export<'a> {
    pub profile: &'a FrequencyProfile,
    pub scoring: &'a Scoring,
    pub msa: Option<&'a Msa>,
    pub results: Option<&'a SearchResults<'a>>,
    pub filter: RowFilter,
}

impl<'a> Export<'a> {
    pub(crate) fn of_profile(profile: &'a FrequencyProfile, scoring: &'a Scoring) -> Self {
        Self {
            profile,
            scoring,
            msa: None,
            results: None,
            filter: RowFilter::default(),
        }
    }

    /// The profile that a search has reached, with the round and the alignment that it came from.
    pub(crate) fn of_round(
        results: &'a SearchResults,
        msa: Option<&'a Msa>,
        filter: RowFilter,
    ) -> Self {
        Self {
            msa,
            results: Some(results),
            filter,
            ..Self::of_profile(&results.state.profile, &results.settings.scoring)
        }
    }

    /// The rows whose sequences a FASTA file has.
    fn listed(&self, results: &SearchResults) -> io::Result<Msa> {
        let SearchResults {
            round, database, ..
        } = results;
        let filter = self.filter.of_rows();
        let thinned = match self.msa.filter(|_| round.rows.is_some()) {
            Some(msa) => filter.apply(msa),
            None => {
                let hits = Vec::from_iter(round.hits.iter().map(Hit::aligned));
                filter.apply(&stack(&self.profile.query, &hits, database))
            }
        };
        thinned.map_err(io::Error::other)
    }

    /// What a limit of the search has kept from a file, if anything.
    fn shortfall(&self, format: FileFormat) -> Option<String> {
        let round = self.results?.round;
        let is_of_report =
            format == FileFormat::Pir || format == FileFormat::Fasta && round.rows.is_none();
        if is_of_report {
            let Shortened { kept, found } = round.cuts.hits?;
            let more = round.cuts.depth.map_or("", |_| " or more");
            let [kept, found] = [kept, found].map(|count| grouped(count as u64));
            return Some(format!(
                "the best {kept} of {found}{more} hits; raise --max-hits"
            ));
        }
        let is_sample = round.cuts.depth.is_some() && round.rows.is_none();
        let rows = grouped(self.msa?.rows.len() as u64 - 1);
        (is_sample && format.is_alignment()).then(|| {
            format!("the {rows} hits that --max-depth has left; --rows all adds the others")
        })
    }
}

pub(crate) fn write(format: FileFormat, export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let profile = &export.profile.for_export();
    if let Some(shortfall) = export.shortfall(format) {
        let (id, kind) = (profile.query.id(), format.name());
        warn(format_args!(
            "{id:.80}: the {kind} file has only {shortfall}"
        ));
    }
    let scored = || Scored::new(profile, export.scoring);
    let without = |part| io::Error::other(format!("the profile comes without its {part}"));
    let msa = || {
        let whole = export.msa.ok_or_else(|| without("alignment"))?;
        export.filter.apply(whole).map_err(io::Error::other)
    };
    let results = || export.results.ok_or_else(|| without("search"));
    match format {
        FileFormat::Pssm => ascii::write(&scored(), ascii::Cells::Spaced, ascii::Footer::Own, out),
        FileFormat::Asn => {
            let id = Some(export.profile.query.id()).filter(|id| !id.is_empty());
            let details = asn::Details {
                id: id.unwrap_or("Query_1"),
                pseudocount: 0,
                evidence: true,
            };
            asn::write(&scored(), details, out)
        }
        FileFormat::Mtx => mtx::write(&scored(), out),
        FileFormat::Chk => chk::write(profile, out),
        FileFormat::Npy => npy::write(&scored(), out),
        FileFormat::A3m | FileFormat::Sto | FileFormat::Afa | FileFormat::Mutations => {
            (format.of_alignment().iter()).try_for_each(|write| write(&msa()?, out))
        }
        FileFormat::Columns => positions::write_columns(profile, &export.scoring.matrix, out),
        FileFormat::Svg => html::write_logo(&scored(), out),
        FileFormat::Html => {
            let has_rows = !results()?.database.is_library();
            let mutations = has_rows.then(msa).transpose()?.map(|it| Mutations::of(&it));
            html::write_page(&scored(), mutations.as_ref(), results()?, out)
        }
        FileFormat::Fasta => fasta::write(&export.listed(results()?)?, results()?.database, out),
        FileFormat::Pir => pir::write(
            &profile.query,
            &results()?.round.hits,
            results()?.database,
            out,
        ),
    }
}
