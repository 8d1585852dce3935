//! Targets as the scan reads them: each pair of residues is the number of a row of its table.

use crate::alphabet::{CODES, Residue};

/// The rows of a table.
pub(super) const PAIRS: usize = CODES * CODES;

/// The steps of a stride. The maximum is taken once in each stride.
pub(super) const STRIDE: usize = 2;

/// For each step, the first residue's index plus [`CODES`] times the second's.
pub(crate) type Stride = [u16; STRIDE];

/// Targets ready for any number of scans.
pub(crate) struct ScanTargets {
    strides: Vec<Stride>,
    /// Where each target's strides start, and where the last one's end.
    bounds: Vec<usize>,
}

impl ScanTargets {
    /// Each target is filled up in front, so that its last residue ends a stride.
    pub(crate) fn new(targets: &[&[Residue]]) -> Self {
        let count = |target: &&[Residue]| target.len().div_ceil(2 * STRIDE);
        let mut strides = Vec::with_capacity(targets.iter().map(count).sum());
        let mut bounds = vec![0];
        for target in targets {
            let (first, rest) = target.as_rchunks();
            if !first.is_empty() {
                let mut filled = [Residue::FILLER; 2 * STRIDE];
                filled[2 * STRIDE - first.len()..].copy_from_slice(first);
                strides.push(stride(&filled));
            }
            strides.extend(rest.iter().map(stride));
            bounds.push(strides.len());
        }
        Self { strides, bounds }
    }

    pub(crate) fn get(&self, index: usize) -> &[Stride] {
        &self.strides[self.bounds[index]..self.bounds[index + 1]]
    }

    pub(crate) fn each(&self) -> Vec<&[Stride]> {
        (1..self.bounds.len())
            .map(|next| self.get(next - 1))
            .collect()
    }
}

fn stride(residues: &[Residue; 2 * STRIDE]) -> Stride {
    let pairs: [u16; STRIDE] = bytemuck::cast(*residues);
    let code = |byte: u16| byte % CODES as u16;
    pairs
        .map(u16::from_le)
        .map(|pair| code(pair) + CODES as u16 * code(pair >> 8))
}
