//! Parsers for the values of flags.

use std::ops::RangeBounds;

/// Parses a number, if it is within `range`.
pub(super) fn number_in(text: &str, range: impl RangeBounds<f64>) -> Option<f64> {
    text.parse().ok().filter(|number| range.contains(number))
}
