//! Quantities that are easy to mix up.

/// How many hits this good a search of unrelated sequences is expected to give.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct EValue(pub f64);

impl EValue {
    /// A threshold that a user has given.
    pub(crate) fn threshold(number: f64) -> Result<Self, &'static str> {
        let is_valid = number > 0.0 && number.is_finite();
        (is_valid.then_some(Self(number))).ok_or("an E-value is a positive number, such as 1e-3")
    }
}

impl std::str::FromStr for EValue {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::threshold(text.parse().unwrap_or(f64::NAN))
    }
}

/// Parses a flag's number, if it is within `range`.
#[cfg(feature = "cli")]
pub(crate) fn number_in(text: &str, range: impl std::ops::RangeBounds<f64>) -> Option<f64> {
    text.parse().ok().filter(|number| range.contains(number))
}

/// A score or an amount of information, in bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Bits(pub f64);

/// A score in natural-log units.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Nats(pub f64);

impl From<Nats> for Bits {
    fn from(nats: Nats) -> Self {
        Self(nats.0 / std::f64::consts::LN_2)
    }
}

/// A sequence's place in its database, counted from 0 in input order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ordinal(pub u64);

impl Ordinal {
    /// A key that orders sequences as if at random, and the same way every time.
    pub(crate) fn scattered(self) -> u64 {
        self.0.wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }
}
