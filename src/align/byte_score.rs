//! The result of the 8-bit kernels.

/// A score that saturates at 255.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ByteScore(pub u8);

impl ByteScore {
    pub(crate) const ZERO: Self = Self(0);
    /// The true score is this or more; only wider lanes can tell.
    pub(crate) const SATURATED: Self = Self(u8::MAX);

    /// The score of a lane, where -128 stands for zero.
    #[inline(always)]
    pub(super) fn of_lane(lane: i8) -> Self {
        Self(lane.cast_unsigned() ^ 0x80)
    }
}
