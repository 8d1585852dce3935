//! The files that a profile can be handed on as.

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;

use super::alignment;
use super::html::{self, Findings};
use super::pssm::{Scored, ascii, asn, chk, mtx, npy};
use crate::msa::Msa;
use crate::profile::Profile;
use crate::stats::Scoring;

/// A kind of file, named by its extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub(crate) enum Kind {
    /// NCBI's ASCII PSSM
    Pssm,
    /// NCBI's ASN.1 checkpoint, for psiblast -in_pssm and makeprofiledb
    Asn,
    /// PSIPRED's matrix
    Mtx,
    /// blastpgp's binary checkpoint
    Chk,
    /// Scores and frequencies as a NumPy array
    Npy,
    /// The alignment as A3M, for HH-suite
    A3m,
    /// The alignment as Stockholm, for HMMER
    Sto,
    /// The sequence logo
    Svg,
    /// A report of the search, for a browser
    Html,
}

impl Kind {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Pssm => "pssm",
            Self::Asn => "asn",
            Self::Mtx => "mtx",
            Self::Chk => "chk",
            Self::Npy => "npy",
            Self::A3m => "a3m",
            Self::Sto => "sto",
            Self::Svg => "svg",
            Self::Html => "html",
        }
    }

    /// The kind that a file's extension names.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }

    /// Whether it is written from the alignment, which a checkpoint does not keep.
    pub(crate) fn needs_alignment(self) -> bool {
        matches!(self, Self::A3m | Self::Sto)
    }

    /// Whether it shows hits, which only a search has.
    pub(crate) fn needs_search(self) -> bool {
        self == Self::Html
    }
}

/// A profile to write, and the alignment and the search behind it, where those are at hand.
#[derive(Clone, Copy)]
pub(crate) struct Export<'a> {
    pub profile: &'a Profile,
    pub scoring: &'a Scoring,
    pub msa: Option<&'a Msa>,
    pub findings: Option<&'a Findings<'a>>,
}

pub(crate) fn write(kind: Kind, export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let scored = || Scored::new(export.profile, export.scoring);
    let msa = || {
        export
            .msa
            .ok_or_else(|| io::Error::other("the profile comes without its alignment"))
    };
    match kind {
        Kind::Pssm => ascii::write(&scored(), ascii::Cells::Spaced, ascii::Footer::Own, out),
        Kind::Asn => {
            let id = Some(export.profile.query.id()).filter(|id| !id.is_empty());
            let details = asn::Details {
                id: id.unwrap_or("Query_1"),
                pseudocount: 0,
                evidence: true,
            };
            asn::write(&scored(), details, out)
        }
        Kind::Mtx => mtx::write(&scored(), out),
        Kind::Chk => chk::write(export.profile, out),
        Kind::Npy => npy::write(&scored(), out),
        Kind::A3m => alignment::write_a3m(msa()?, out),
        Kind::Sto => alignment::write_stockholm(msa()?, out),
        Kind::Svg => html::write_logo(&scored(), out),
        Kind::Html => match export.findings {
            Some(findings) => html::write_page(&scored(), findings, out),
            None => Err(io::Error::other("the profile comes without its search")),
        },
    }
}
