//! NCBI's psiblast and blastpgp.

mod hit_filters;
pub(crate) mod job;
pub(crate) mod options;
pub(crate) mod order;
mod psi;
pub(crate) mod queries;
pub(crate) mod saving;
pub(crate) mod targets;
