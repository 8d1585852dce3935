//! A stored profile. Frequencies are in the order `ARNDCQEGHILKMFPSTWYV`.

use std::convert::Infallible;

use serde::{Deserialize, Serialize};
use serde_with::{As, serde_conv};

use super::EValueSchema;
use crate::alphabet::Residue;
use crate::profile::{Column, Evidence, Exported, FrequencyProfile, Origin};
use crate::sequence::Sequence;
use crate::units::EValue;

#[derive(Serialize, Deserialize)]
#[serde(remote = "FrequencyProfile")]
pub(super) struct ProfileSchema {
    #[serde(with = "SequenceSchema")]
    query: Sequence,
    #[serde(with = "As::<Vec<ColumnSchema>>")]
    columns: Vec<Column>,
    #[serde(with = "OriginSchema")]
    origin: Origin,
    #[serde(with = "As::<Option<Vec<ColumnSchema>>>")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tentative: Option<Vec<Column>>,
    #[serde(with = "As::<Option<EValueSchema>>")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    doubt: Option<EValue>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Sequence")]
struct SequenceSchema {
    title: String,
    /// As NCBI's `ncbistdaa` codes.
    #[serde(with = "As::<Vec<ResidueSchema>>")]
    residues: Vec<Residue>,
}

serde_conv!(
    ResidueSchema,
    Residue,
    |&residue: &Residue| bytemuck::cast::<_, u8>(residue),
    |code: u8| Ok::<_, Infallible>(Residue::from_code(code))
);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Column")]
struct ColumnSchema {
    target: Option<[f64; 20]>,
    #[serde(with = "EvidenceSchema")]
    evidence: Evidence,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Evidence")]
struct EvidenceSchema {
    observed: [f64; 20],
    depth: u32,
    observations: f64,
    gap_opening: f64,
    relative_weight: f64,
    #[serde(with = "As::<Option<ExportedSchema>>")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    exported: Option<Exported>,
}

serde_conv!(
    ExportedSchema,
    Exported,
    |exported: &Exported| (exported.target, exported.relative_weight),
    |(target, relative_weight): ([f64; 20], f64)| Ok::<_, Infallible>(Exported {
        target,
        relative_weight
    })
);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Origin")]
enum OriginSchema {
    Query,
    Alignment,
    Imported,
}

in_containers!(ProfileSchema for FrequencyProfile, ColumnSchema for Column);
