//! NCBI's checkpoint: a `PssmWithParameters` in ASN.1 text.

mod ids;
mod parser;
mod read;
mod write;

pub(crate) use read::{read, starts};
pub(crate) use write::{Details, write};

const TYPE: &str = "PssmWithParameters";
