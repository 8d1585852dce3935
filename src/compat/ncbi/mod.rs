//! NCBI's psiblast and blastpgp.

mod hit_filters;
pub(crate) mod job;
mod legacy;
pub(crate) mod options;
pub(crate) mod order;
pub(crate) mod psi;
pub(crate) mod queries;
pub(crate) mod saving;
pub(crate) mod targets;
mod text;
