//! What a library stores of a profile. Records need no memory alignment, and any bytes are valid.

use bytemuck::{Pod, Zeroable};

use crate::alphabet::{AMINO_ACIDS, Residue};
use crate::db::ids::profile_names::ProfileNames;
use crate::sequence::Sequence;
use crate::units::Ordinal;

/// A number from 0 to 65,520, to within a part in 4,000. Its 16 little-endian bits are a float with
/// 5 bits of exponent, from 2^-16 up, and 11 of fraction. All zeros stand for 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Rounded([u8; 2]);

impl Rounded {
    /// The bits of an `f32` that are dropped.
    const SHIFT: u32 = 12;

    /// The value that the steps count up from. The least value above zero is one step higher.
    const FLOOR: f32 = 1.0 / 65536.0;

    /// Rounds `value` to the nearest representable number.
    pub(crate) fn new(value: f64) -> Self {
        let above = (value as f32).max(Self::FLOOR).to_bits() - Self::FLOOR.to_bits();
        let steps = (above + (1 << (Self::SHIFT - 1))) >> Self::SHIFT;
        Self((steps.min(u16::MAX.into()) as u16).to_le_bytes())
    }

    /// The number, with 2^-16 in place of zero. Even damaged bytes give a positive, finite value.
    #[inline(always)]
    pub(crate) fn positive(self) -> f32 {
        let steps = u32::from(u16::from_le_bytes(self.0));
        f32::from_bits(Self::FLOOR.to_bits() + (steps << Self::SHIFT))
    }

    pub(crate) fn get(self) -> f64 {
        match self.0 {
            [0, 0] => 0.0,
            _ => self.positive().into(),
        }
    }
}

/// The data of one profile position that do not depend on the method of comparing profiles.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SourceColumn {
    /// The target frequencies. They sum to less than 1 at an unknown residue.
    pub target: [Rounded; AMINO_ACIDS],
    /// The weighted residue frequencies in the alignment's rows.
    pub observed: [Rounded; AMINO_ACIDS],
    /// The number of independent observations behind `observed`, or 0 if the profile had no counts.
    pub observations: Rounded,
    /// The share of the rows that open a gap after this position.
    pub gap_opening: Rounded,
}

/// One position as a search scores it.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ScoredColumn {
    pub frequencies: [Rounded; AMINO_ACIDS],
    /// The factor by which this position multiplies the weight of a gap after it.
    pub gap_preference: Rounded,
}

/// The class of columns that a position is most like. The filter reads it in place of a residue.
pub(crate) type ColumnType = Residue;

/// The distribution of a profile's scores against unrelated profiles, in nats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Calibration {
    pub mean: Rounded,
    pub deviation: Rounded,
}

/// All that the method derives from a profile's [`SourceColumn`]s.
pub(crate) struct Derived {
    pub columns: Vec<ScoredColumn>,
    pub types: Vec<ColumnType>,
    pub calibration: Calibration,
}

/// A profile to be written to a library.
pub(crate) struct LibraryEntry {
    pub sequence: Sequence,
    pub names: ProfileNames,
    /// One column for each residue.
    pub sources: Vec<SourceColumn>,
    pub derived: Derived,
}

/// What is kept of a written profile until all can be linked.
pub(crate) struct Linkable {
    pub residues: Vec<Residue>,
    pub columns: Vec<ScoredColumn>,
}

/// A profile's relatives in its own library.
pub(crate) type Links = Vec<Ordinal>;

/// A profile borrowed from a library's file. Each slice has an item for each residue.
#[derive(Clone, Copy, Default)]
pub(crate) struct StoredProfile<'a> {
    pub sources: &'a [SourceColumn],
    pub columns: &'a [ScoredColumn],
    pub types: &'a [ColumnType],
    pub calibration: Calibration,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits_within_their_range() {
        for value in [2e-5, 0.0123, 1.0, 17.3, 60_000.0] {
            assert!((Rounded::new(value).get() / value - 1.0).abs() < 3e-4);
        }
        let outside = [0.0, -1.0, f64::NAN, f64::INFINITY];
        assert_eq!(
            outside.map(|value| Rounded::new(value).get()),
            [0.0, 0.0, 0.0, 65_520.0]
        );
    }
}
