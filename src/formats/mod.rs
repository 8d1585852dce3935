//! File formats: alignments, checkpoints, other programs' profiles, and reports.

pub(crate) mod accessions;
pub(crate) mod alignment;
#[cfg(feature = "cli")]
pub(crate) mod blocks;
pub(crate) mod checkpoint;
pub(crate) mod escape;
pub(crate) mod export;
pub(crate) mod fasta;
mod frequencies;
pub(crate) mod html;
pub(crate) mod library;
pub(crate) mod load;
pub(crate) mod numbers;
mod pir;
mod positions;
pub(crate) mod predictors;
pub(crate) mod pssm;
pub(crate) mod report;
