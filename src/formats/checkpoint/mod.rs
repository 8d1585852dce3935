//! psifer's own checkpoint.
