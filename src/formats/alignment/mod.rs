//! Multiple alignment files.
