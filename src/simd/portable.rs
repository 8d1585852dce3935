//! Vectors as plain arrays, for CPUs that have no other back end.

use std::array::from_fn;

use bytemuck::{Pod, cast};

use super::Simd;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

type Bytes = [u8; 16];

#[inline]
fn zip<T: Pod, const LANES: usize>(a: Bytes, b: Bytes, operation: impl Fn(T, T) -> T) -> Bytes
where
    [T; LANES]: Pod,
{
    let (a, b): ([T; LANES], [T; LANES]) = (cast(a), cast(b));
    cast::<[T; LANES], _>(from_fn(|lane| operation(a[lane], b[lane])))
}

// SAFETY: the register is an array of bytes.
unsafe impl Simd for Portable {
    type Register = Bytes;
    type Line = [Bytes; 4];

    fn add_i8(self, a: Bytes, b: Bytes) -> Bytes {
        zip::<_, 16>(a, b, i8::saturating_add)
    }

    fn max_i8(self, a: Bytes, b: Bytes) -> Bytes {
        zip::<_, 16>(a, b, i8::max)
    }

    fn add_i16(self, a: Bytes, b: Bytes) -> Bytes {
        zip::<_, 8>(a, b, i16::saturating_add)
    }

    fn max_i16(self, a: Bytes, b: Bytes) -> Bytes {
        zip::<_, 8>(a, b, i16::max)
    }

    fn add_i32(self, a: Bytes, b: Bytes) -> Bytes {
        zip::<_, 4>(a, b, i32::wrapping_add)
    }

    fn max_i32(self, a: Bytes, b: Bytes) -> Bytes {
        zip::<_, 4>(a, b, i32::max)
    }

    fn add_f32(self, a: Bytes, b: Bytes) -> Bytes {
        zip::<f32, 4>(a, b, |a, b| a + b)
    }

    fn mul_f32(self, a: Bytes, b: Bytes) -> Bytes {
        zip::<f32, 4>(a, b, |a, b| a * b)
    }

    fn fill_below_i32(self, a: Bytes, floor: Bytes, fill: Bytes) -> Bytes {
        let [a, floor, fill] = [a, floor, fill].map(cast::<_, [i32; 4]>);
        cast::<[i32; 4], _>(from_fn(|lane| {
            if a[lane] < floor[lane] {
                fill[lane]
            } else {
                a[lane]
            }
        }))
    }

    fn window(self, low: Bytes, high: Bytes, bytes: usize) -> Bytes {
        let both: [u8; 32] = cast([low, high]);
        from_fn(|byte| both[bytes + byte])
    }

    fn lookup(self, table: &[i8; 32], codes: Bytes) -> Bytes {
        codes.map(|code| table[usize::from(code) % table.len()].cast_unsigned())
    }

    fn same(self, a: Bytes, b: Bytes) -> bool {
        a == b
    }
}
