//! Text in and out: alignments, checkpoints, PSSM exports and reports.

pub(crate) mod alignment;
pub(crate) mod blocks;
pub(crate) mod checkpoint;
mod escape;
pub(crate) mod export;
mod fasta;
pub(crate) mod hmmer;
pub(crate) mod html;
pub(crate) mod load;
mod numbers;
pub(crate) mod psi;
pub(crate) mod pssm;
pub(crate) mod report;
