//! A sequence's names, in each form that BLAST's reports print.

use crate::sequence::id_of;
use crate::units::Ordinal;

/// How the id starts that makeblastdb gives a sequence when it parses none.
pub(super) const ORDINAL_ID: &str = "gnl|BL_ORD_ID|";

/// What a database says about one sequence. Examples are for a database made with `-parse_seqids`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Defline {
    /// `sseqid`: `gi|123|ref|NP_000001.2|`.
    pub seq_id: String,
    /// `sacc`: `NP_000001`.
    pub accession: String,
    /// `saccver`, the default tables' subject: `NP_000001.2`.
    pub accession_version: String,
    /// `stitle`. It starts with the id unless ids were parsed.
    pub title: String,
    /// What follows `>` in a pairwise report: `NP_000001.2 title`.
    pub heading: String,
    /// XML's `Hit_id`.
    pub hit_id: String,
    /// XML's `Hit_accession`.
    pub hit_accession: String,
    /// `sgi`.
    pub gi: Option<u64>,
    /// `staxid`.
    pub taxid: Option<u64>,
    /// The further entries with the same sequence, in a non-redundant database.
    pub others: Vec<Defline>,
}

impl Defline {
    /// The names of a sequence whose title is its whole FASTA header.
    pub(crate) fn unparsed(title: &str, ordinal: Ordinal) -> Self {
        let id = id_of(title);
        Self {
            seq_id: id.to_owned(),
            accession: id.to_owned(),
            accession_version: id.to_owned(),
            title: title.to_owned(),
            heading: title.to_owned(),
            hit_id: format!("{ORDINAL_ID}{}", ordinal.0),
            hit_accession: ordinal.0.to_string(),
            gi: None,
            taxid: None,
            others: Vec::new(),
        }
    }

    /// A FASTA header whose first word is the id of the default tables.
    pub(super) fn fasta_title(self) -> String {
        if self.hit_id.starts_with(ORDINAL_ID) {
            self.title
        } else if self.title.is_empty() {
            self.accession_version
        } else {
            format!("{} {}", self.accession_version, self.title)
        }
    }

    /// XML's `Hit_def`.
    pub(crate) fn hit_def(&self) -> String {
        let mut text = match self.title.as_str() {
            "" => "No definition line".to_owned(),
            title => title.to_owned(),
        };
        for other in &self.others {
            text += &format!(" >{} {}", other.seq_id, other.title);
        }
        text
    }
}
