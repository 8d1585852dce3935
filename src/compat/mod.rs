//! What stands in for other programs: their options, orders, hit filters and files.

pub(crate) mod hmmer;
pub(crate) mod ncbi;
