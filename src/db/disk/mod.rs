//! Finding files, mapping them, and sorting on disk, whatever the database's format.

pub(super) mod bytes;
pub(super) mod search_path;
pub(super) mod sorter;
