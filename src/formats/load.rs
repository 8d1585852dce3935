//! Any file that a search can start from, told apart by its content.

use super::alignment::{self, Master, Rules};
use super::pssm::{ascii, asn, chk, hmm, title_of};
use crate::error::Result;
use crate::files::{Text, warn};
use crate::matrix::Matrix;
use crate::msa::Msa;
use crate::profile::{FrequencyProfile, Recipe};
use crate::search::CheckpointData;
use crate::sequence::{Sequence, id_of};
use crate::stats::Scoring;

/// How every BER sequence opens in NCBI's files.
const BINARY_ASN: &[u8] = b"\x30\x80";

/// What a file gives a search to start from.
pub(crate) enum Start {
    Sequence(Sequence),
    Checkpoint(Box<CheckpointData>),
    /// From another program's file.
    Profile {
        profile: FrequencyProfile,
        /// The id that an ASN.1 checkpoint keeps beside the query's title.
        label: Option<String>,
    },
    Alignment(Msa),
}

impl Start {
    /// `master` applies to an alignment, and `matrix` gives the scale of bare scores. A profile
    /// without a title is named after its file.
    pub(crate) fn read(text: Text, master: Master, matrix: &Matrix) -> Result<Self> {
        Self::read_by(text, master, Rules::Native, matrix)
    }

    /// As [`Self::read`], with these rules for an alignment.
    pub(super) fn read_by(
        mut text: Text,
        master: Master,
        rules: Rules,
        matrix: &Matrix,
    ) -> Result<Self> {
        if holds_models(&text)
            && let Some(first) = hmm::read_next(&mut text, matrix)?
        {
            if !matches!(hmm::read_next(&mut text, matrix), Ok(None)) {
                warn(text.file_error("only the first profile is used"));
            }
            return Ok(Self::unlabelled(first.profile));
        }
        let title = title_of(&text);
        let head = text.peek();
        if CheckpointData::is_checkpoint(head) {
            return Ok(Self::Checkpoint(Box::new(CheckpointData::read(text)?)));
        } else if chk::starts(head) {
            return chk::read(text, title).map(Self::unlabelled);
        } else if head.starts_with(BINARY_ASN) {
            return Err(text.file_error("this is binary ASN.1; save the checkpoint as text"));
        }
        alignment::refuse_foreign(&text, "a profile or an alignment")?;
        let line = text.skip_blank_lines()?.unwrap_or_default();
        if asn::starts(line) {
            let (profile, label) = asn::read(text, matrix)?;
            Ok(Self::Profile { profile, label })
        } else if ascii::starts(line) {
            ascii::read(text, title, matrix).map(Self::unlabelled)
        } else {
            alignment::read(text, master, rules).map(Self::Alignment)
        }
    }

    /// As [`Self::read`], but gives every model of a library from HMMER or HH-suite, and the fault
    /// of a bad one in its place.
    pub(crate) fn read_all(
        text: Text,
        matrix: &Matrix,
    ) -> Box<dyn Iterator<Item = Result<Self>> + Send> {
        if !holds_models(&text) {
            return Box::new(std::iter::once(Self::read(text, Master::First, matrix)));
        }
        let models = hmm::read_each(text, matrix.clone());
        Box::new(models.map(|model| Ok(Self::unlabelled(model??.profile))))
    }

    pub(super) fn unlabelled(profile: FrequencyProfile) -> Self {
        Self::Profile {
            profile,
            label: None,
        }
    }

    /// The scoring that the file records.
    pub(crate) fn recorded_scoring(&self) -> Option<&Scoring> {
        match self {
            Self::Checkpoint(checkpoint) => Some(&checkpoint.settings.scoring),
            _ => None,
        }
    }

    /// The query, under the title that [`Self::into_profile`] gives it.
    pub(crate) fn query(&self) -> Sequence {
        match self {
            Self::Sequence(query) | Self::Alignment(Msa { query, .. }) => query.clone(),
            Self::Checkpoint(checkpoint) => checkpoint.state.profile.query.clone(),
            Self::Profile { profile, label } => {
                let mut query = profile.query.clone();
                let title = &query.title;
                // psiblast numbers a query whose whole header it keeps as the title.
                let adds = |label: &&String| {
                    title.is_empty() || !label.starts_with("Query_") && *label != id_of(title)
                };
                if let Some(label) = label.as_ref().filter(adds) {
                    query.title = format!("{label} {title}").trim_end().to_owned();
                }
                query
            }
        }
    }

    /// Its profile at these positions alone. `settings` apply to an alignment.
    #[cfg(feature = "cli")]
    pub(crate) fn within(
        self,
        range: &std::ops::Range<usize>,
        settings: &crate::settings::SearchSettings,
    ) -> Result<Self> {
        if let Self::Checkpoint(mut checkpoint) = self {
            checkpoint.state.profile = checkpoint.state.profile.within(range)?;
            return Ok(Self::Checkpoint(checkpoint));
        }
        let whole = self.into_profile(&settings.scoring.matrix, &settings.recipe);
        whole.within(range).map(Self::unlabelled)
    }

    /// The profile, under a title that starts with the query's id. `recipe` applies to an alignment.
    pub(crate) fn into_profile(self, matrix: &Matrix, recipe: &Recipe) -> FrequencyProfile {
        let query = self.query();
        match self {
            Self::Sequence(_) => FrequencyProfile::of_query(query),
            Self::Checkpoint(checkpoint) => checkpoint.state.profile,
            Self::Alignment(msa) => FrequencyProfile::build(&msa, matrix, recipe),
            Self::Profile { profile, .. } => FrequencyProfile { query, ..profile },
        }
    }
}

/// Whether the first line that is neither blank nor a comment opens a profile HMM.
pub(crate) fn holds_models(text: &Text) -> bool {
    let head = String::from_utf8_lossy(text.peek());
    let mut lines = head.split(['\r', '\n']).map(str::trim);
    (lines.find(|line| !line.is_empty() && !line.starts_with('#'))).is_some_and(hmm::starts)
}
