//! Sequence databases.
