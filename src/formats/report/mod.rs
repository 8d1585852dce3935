//! Hit reports.
