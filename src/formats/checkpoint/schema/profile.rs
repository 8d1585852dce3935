//! A stored profile. Frequencies are in the order `ARNDCQEGHILKMFPSTWYV`.

use serde::{Deserialize, Serialize};

use crate::alphabet::Residue;
use crate::units::EValue;
use crate::{profile, sequence};

#[derive(Serialize, Deserialize)]
pub(super) struct Profile {
    query: Sequence,
    columns: Vec<Column>,
    origin: Origin,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tentative: Option<Vec<Column>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    doubt: Option<f64>,
}

impl From<&profile::FrequencyProfile> for Profile {
    fn from(profile: &profile::FrequencyProfile) -> Self {
        Self {
            query: (&profile.query).into(),
            columns: profile.columns.iter().map(Into::into).collect(),
            origin: profile.origin.into(),
            doubt: profile.doubt.map(|it| it.0),
            tentative: (profile.tentative.as_ref()).map(|it| it.iter().map(Into::into).collect()),
        }
    }
}

impl From<Profile> for profile::FrequencyProfile {
    fn from(stored: Profile) -> Self {
        Self {
            query: stored.query.into(),
            columns: stored.columns.into_iter().map(Into::into).collect(),
            origin: stored.origin.into(),
            doubt: stored.doubt.map(EValue),
            tentative: (stored.tentative).map(|it| it.into_iter().map(Into::into).collect()),
        }
    }
}

/// Residues are NCBI's `ncbistdaa` codes.
#[derive(Serialize, Deserialize)]
struct Sequence {
    title: String,
    residues: Vec<u8>,
}

impl From<&sequence::Sequence> for Sequence {
    fn from(sequence: &sequence::Sequence) -> Self {
        Self {
            title: sequence.title.clone(),
            residues: bytemuck::cast_slice(&sequence.residues).to_vec(),
        }
    }
}

impl From<Sequence> for sequence::Sequence {
    fn from(stored: Sequence) -> Self {
        Self {
            title: stored.title,
            residues: stored
                .residues
                .into_iter()
                .map(Residue::from_code)
                .collect(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Column {
    target: Option<[f64; 20]>,
    evidence: Evidence,
}

impl From<&profile::Column> for Column {
    fn from(column: &profile::Column) -> Self {
        Self {
            target: column.target,
            evidence: (&column.evidence).into(),
        }
    }
}

impl From<Column> for profile::Column {
    fn from(stored: Column) -> Self {
        Self {
            target: stored.target,
            evidence: stored.evidence.into(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Evidence {
    observed: [f64; 20],
    depth: u32,
    observations: f64,
    gap_opening: f64,
    relative_weight: f64,
    /// The target frequencies and the relative weight that files are given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    exported: Option<([f64; 20], f64)>,
}

impl From<&profile::Evidence> for Evidence {
    fn from(evidence: &profile::Evidence) -> Self {
        Self {
            observed: evidence.observed,
            depth: evidence.depth,
            observations: evidence.observations,
            gap_opening: evidence.gap_opening,
            relative_weight: evidence.relative_weight,
            exported: (evidence.exported.as_ref()).map(|it| (it.target, it.relative_weight)),
        }
    }
}

impl From<Evidence> for profile::Evidence {
    fn from(stored: Evidence) -> Self {
        Self {
            observed: stored.observed,
            depth: stored.depth,
            observations: stored.observations,
            gap_opening: stored.gap_opening,
            relative_weight: stored.relative_weight,
            exported: (stored.exported).map(|(target, relative_weight)| profile::Exported {
                target,
                relative_weight,
            }),
        }
    }
}

#[derive(Serialize, Deserialize)]
enum Origin {
    Query,
    Alignment,
    Imported,
}

impl From<profile::Origin> for Origin {
    fn from(origin: profile::Origin) -> Self {
        match origin {
            profile::Origin::Query => Self::Query,
            profile::Origin::Alignment => Self::Alignment,
            profile::Origin::Imported => Self::Imported,
        }
    }
}

impl From<Origin> for profile::Origin {
    fn from(stored: Origin) -> Self {
        match stored {
            Origin::Query => Self::Query,
            Origin::Alignment => Self::Alignment,
            Origin::Imported => Self::Imported,
        }
    }
}
