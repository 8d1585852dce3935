//! Buffers that start on a cache line, so that no vector load straddles two.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// A growable slice of lanes, aligned to 64 bytes.
#[derive(Clone, Default)]
pub(crate) struct Aligned<T> {
    lines: Vec<CacheLine>,
    len: usize,
    lane: PhantomData<T>,
}

impl<T: Pod + Default> Aligned<T> {
    pub(crate) fn filled(len: usize, value: T) -> Self {
        let mut buffer = Self::default();
        buffer.reset(len, value);
        buffer
    }

    /// Sets the length. Lanes past the old length hold whatever they last held.
    #[inline]
    pub(crate) fn set_len(&mut self, len: usize) {
        let lines = (len * size_of::<T>()).div_ceil(size_of::<CacheLine>());
        if lines > self.lines.len() {
            self.lines.resize(lines, CacheLine::zeroed());
        }
        self.len = len;
    }

    /// Becomes `len` copies of `value`, reusing its memory.
    #[inline]
    pub(crate) fn reset(&mut self, len: usize, value: T) {
        self.set_len(len);
        self.fill(value);
    }
}

impl<T: Pod> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &bytemuck::cast_slice(&self.lines)[..self.len]
    }
}

impl<T: Pod> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut bytemuck::cast_slice_mut(&mut self.lines)[..self.len]
    }
}
