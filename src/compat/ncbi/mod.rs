//! NCBI's psiblast and blastpgp. Each program's flags make a [`Job`], which runs either.

pub(crate) mod blastpgp;
mod flags;
mod hit_filters;
mod job;
mod legacy;
mod options;
mod order;
pub(crate) mod psi;
pub(crate) mod psiblast;
mod queries;
mod saving;
mod targets;
mod text;
mod values;

pub(crate) use self::flags::{Args, exit_code};
pub(crate) use self::job::Job;
