//! Sixteen floats, whatever the back end.
//!
//! Rounding depends on the order of operations, and so on the number of lanes. One fixed width, and
//! no fused multiply-add, make every back end agree to the last bit.

use std::ops::{Add, Mul};

use super::Simd;

#[derive(Clone, Copy)]
pub(crate) struct Floats<S: Simd> {
    simd: S,
    line: S::Line,
}

impl<S: Simd> Floats<S> {
    const REGISTERS: usize = 64 / S::BYTES;

    #[inline(always)]
    pub(crate) fn splat(simd: S, value: f32) -> Self {
        Self::load(simd, &[value; 16])
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, values: &[f32; 16]) -> Self {
        const { assert!(size_of::<S::Line>() == size_of::<[f32; 16]>()) };
        // SAFETY: the sizes are equal, and any bytes make a line of registers.
        let line = unsafe { values.as_ptr().cast::<S::Line>().read_unaligned() };
        Self { simd, line }
    }

    #[inline(always)]
    pub(crate) fn to_array(self) -> [f32; 16] {
        // SAFETY: `load` checks that the sizes are equal, and any bytes make floats.
        unsafe { std::mem::transmute_copy(&self.line) }
    }

    /// Lane k takes lane k + `offset`, or zero where there is none.
    #[inline(always)]
    pub(crate) fn shifted(self, offset: isize) -> Self {
        let zero = Self::splat(self.simd, 0.0);
        let (width, bytes) = (S::BYTES as isize, offset * size_of::<f32>() as isize);
        let mut result = zero;
        for index in 0..Self::REGISTERS {
            let source = index as isize + bytes.div_euclid(width);
            let (low, high) = (
                self.register_or(source, zero),
                self.register_or(source + 1, zero),
            );
            result.line.as_mut()[index] =
                self.simd
                    .window(low, high, bytes.rem_euclid(width) as usize);
        }
        result
    }

    #[inline(always)]
    fn register_or(self, index: isize, other: Self) -> S::Register {
        let inside = 0 <= index && index < Self::REGISTERS as isize;
        if inside {
            self.line.as_ref()[index as usize]
        } else {
            other.line.as_ref()[0]
        }
    }

    /// The sum of the lanes, in a fixed order: one half is added to the other, repeatedly.
    #[inline(always)]
    pub(crate) fn sum(self) -> f32 {
        let halves = self + self.shifted(8);
        let quarters = halves + halves.shifted(4);
        let pairs = (quarters + quarters.shifted(2)).to_array();
        pairs[0] + pairs[1]
    }

    /// The greater of each pair of lanes. No lane may be negative: the others order as their bits do.
    #[inline(always)]
    pub(crate) fn max(mut self, other: Self) -> Self {
        for index in 0..Self::REGISTERS {
            let (a, b) = (self.line.as_ref()[index], other.line.as_ref()[index]);
            self.line.as_mut()[index] = self.simd.max_i32(a, b);
        }
        self
    }

    /// The greatest value and its lane, to within the last four bits. No lane may be negative.
    #[inline(always)]
    pub(crate) fn greatest(self) -> (f32, usize) {
        let mut best = 0;
        for (lane, value) in self.to_array().into_iter().enumerate() {
            best = best.max(value.to_bits() & !15 | lane as u32);
        }
        (f32::from_bits(best & !15), best as usize % 16)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Floats<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for index in 0..Self::REGISTERS {
                    let (a, b) = (self.line.as_ref()[index], other.line.as_ref()[index]);
                    self.line.as_mut()[index] = self.simd.$instruction(a, b);
                }
                self
            }
        }
    };
}

operator!(Add, add, add_f32);
operator!(Mul, mul, mul_f32);
