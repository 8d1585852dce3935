//! A profile's fingerprint.

use xxhash_rust::xxh3::xxh3_64;

use super::FrequencyProfile;
use crate::alphabet::Frequencies;

impl FrequencyProfile {
    /// Tells one starting profile from another by its residues and target frequencies.
    ///
    /// Checkpoints record it, so a profile's digest must be the same in every release.
    pub(crate) fn digest(&self) -> u64 {
        let codes: &[u8] = bytemuck::cast_slice(&self.query.residues);
        let targets: Vec<&Option<Frequencies>> = self.columns.iter().map(|it| &it.target).collect();
        let mut cbor = Vec::new();
        ciborium::into_writer(&(codes, targets), &mut cbor).expect("plain data, written to memory");
        xxh3_64(&cbor)
    }
}
