//! The files that a profile can be handed on as.

use std::io::{self, Write};
use std::path::Path;

use super::html::{self, SearchResults};
use super::pssm::{Scored, ascii, asn, chk, mtx, npy};
use super::{alignment, fasta, pir};
use crate::choice::choice;
use crate::msa::Msa;
use crate::profile::FrequencyProfile;
use crate::stats::Scoring;

choice! {
    /// A format that a profile, an alignment or a round is written in. Its name is its files' extension.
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
        /// The whole sequences of the reported hits
        Fasta = "fasta",
        /// The query's alignment with the reported hits, for MODELLER
        Pir = "pir",
    }
}

impl FileFormat {
    /// The format that a file's extension names.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.to_lowercase().parse().ok()
    }

    /// Whether it is written from the alignment, which a checkpoint does not keep.
    pub(crate) fn needs_alignment(self) -> bool {
        matches!(self, Self::A3m | Self::Sto)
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
}

impl<'a> Export<'a> {
    /// The profile that a search has reached, with the round and the alignment that it came from.
    pub(crate) fn of_round(results: &'a SearchResults, msa: Option<&'a Msa>) -> Self {
        Self {
            profile: &results.state.profile,
            scoring: &results.settings.scoring,
            msa,
            results: Some(results),
        }
    }
}

pub(crate) fn write(format: FileFormat, export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let profile = &export.profile.for_export();
    let scored = || Scored::new(profile, export.scoring);
    let without = |part| io::Error::other(format!("the profile comes without its {part}"));
    let msa = || export.msa.ok_or_else(|| without("alignment"));
    let results = || export.results.ok_or_else(|| without("search"));
    let hits = || results().map(|results| &results.round.hits);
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
        FileFormat::A3m => alignment::write_a3m(msa()?, out),
        FileFormat::Sto => alignment::write_stockholm(msa()?, out),
        FileFormat::Svg => html::write_logo(&scored(), out),
        FileFormat::Html => html::write_page(&scored(), results()?, out),
        FileFormat::Fasta => fasta::write(hits()?, results()?.database, out),
        FileFormat::Pir => pir::write(&profile.query, hits()?, results()?.database, out),
    }
}
