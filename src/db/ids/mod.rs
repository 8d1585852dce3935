//! What a sequence is called, and which organism it comes from.

pub(super) mod defline;
pub(in crate::db) mod profile_names;
pub(crate) mod seq_id;
pub(crate) mod taxonomy;
