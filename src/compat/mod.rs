//! What stands in for other programs: their flags, orders, hit filters and files.

pub(crate) mod hmmer;
pub(crate) mod ncbi;
