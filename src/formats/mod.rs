//! Text in and out: alignments, checkpoints, PSSM exports and reports.

pub(crate) mod alignment;
pub(crate) mod checkpoint;
pub(crate) mod html;
pub(crate) mod pssm;
pub(crate) mod report;
