//! BLAST protein databases of versions 4 and 5, read in place.

mod alias;
mod ber;
mod header;
mod locate;
#[cfg(test)]
mod tests;
mod volume;

use std::path::PathBuf;
use std::sync::OnceLock;

#[cfg(fuzzing)]
pub(super) use self::alias::Alias;
pub(super) use self::header::read_defline;
pub(super) use self::volume::Volume;
use super::defline::Defline;
use super::identity::{Digest, Identity};
use crate::alphabet::Residue;
use crate::error::Result;
use crate::files::with_suffix;
use crate::units::Ordinal;

/// About how many records a fingerprint samples. Reading all would take as long as a search.
const SAMPLED_RECORDS: u64 = 256;

/// The size of a database.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub sequences: u64,
    pub residues: u64,
}

/// What a volume or an alias says about itself.
#[derive(Default)]
struct Description {
    title: String,
    totals: Totals,
}

/// One or more volumes, whose sequences are numbered consecutively across them.
pub(super) struct BlastDb {
    volumes: Vec<Volume>,
    /// Each volume's first ordinal, then the end.
    starts: Vec<u64>,
    aliases: Vec<PathBuf>,
    description: Description,
    identity: OnceLock<Identity>,
}

impl BlastDb {
    fn new(mut volumes: Vec<Volume>, aliases: Vec<PathBuf>, description: Description) -> Self {
        // BLAST numbers volumes in the order of their names, and ordinals break ties between hits.
        volumes.sort_by(|a, b| {
            (a.name().file_name(), a.name()).cmp(&(b.name().file_name(), b.name()))
        });
        let mut starts = vec![0];
        for volume in &volumes {
            starts.push(starts[starts.len() - 1] + volume.len());
        }
        Self {
            volumes,
            starts,
            aliases,
            description,
            identity: OnceLock::new(),
        }
    }

    #[cfg(any(test, fuzzing))]
    pub(super) fn of_volume(volume: Volume) -> Self {
        let description = volume.description();
        Self::new(vec![volume], Vec::new(), description)
    }

    pub(super) fn len(&self) -> u64 {
        self.starts[self.volumes.len()]
    }

    /// The size that statistics take, which an alias may state.
    pub(super) fn totals(&self) -> Totals {
        self.description.totals
    }

    pub(super) fn title(&self) -> &str {
        &self.description.title
    }

    pub(super) fn date(&self) -> &str {
        self.volumes.first().map_or("", |volume| &volume.index.date)
    }

    pub(super) fn longest(&self) -> u64 {
        self.volumes
            .iter()
            .map(|volume| volume.index.longest)
            .max()
            .unwrap_or_default()
    }

    pub(super) fn format(&self) -> String {
        let version = self
            .volumes
            .first()
            .map_or(0, |volume| volume.index.version);
        match self.volumes.len() {
            1 => format!("BLAST protein database, version {version}"),
            count => format!("BLAST protein database, version {version}, {count} volumes"),
        }
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        let of_volumes = (self.volumes.iter())
            .flat_map(|volume| volume::SUFFIXES.map(|suffix| with_suffix(volume.name(), suffix)));
        self.aliases.iter().cloned().chain(of_volumes).collect()
    }

    #[inline]
    pub(super) fn residues(&self, ordinal: Ordinal) -> Option<&[Residue]> {
        let (volume, place) = self.locate(ordinal)?;
        volume.residues(place)
    }

    /// A sequence whose header is damaged is named by its number.
    pub(super) fn defline(&self, ordinal: Ordinal) -> Defline {
        self.header(ordinal)
            .and_then(|header| read_defline(header, ordinal))
            .unwrap_or_else(|| Defline::unparsed(&format!("BL_ORD_ID:{}", ordinal.0), ordinal))
    }

    /// Covers the sizes, every volume's date and a sample of the records.
    pub(super) fn identity(&self) -> Identity {
        *self.identity.get_or_init(|| {
            let mut digest = Digest::default();
            digest.add_number(self.totals().sequences);
            digest.add_number(self.totals().residues);
            for volume in &self.volumes {
                digest.add(volume.index.date.as_bytes());
            }
            let step = (self.len() / SAMPLED_RECORDS).max(1);
            for ordinal in (0..self.len()).step_by(step as usize).map(Ordinal) {
                digest.add(self.header(ordinal).unwrap_or_default());
                digest.add(bytemuck::cast_slice(
                    self.residues(ordinal).unwrap_or_default(),
                ));
            }
            Identity {
                sequences: self.len(),
                residues: self
                    .volumes
                    .iter()
                    .map(|volume| volume.index.totals.residues)
                    .sum(),
                digest: digest.finish(),
            }
        })
    }

    pub(super) fn verify(&self) -> Result<()> {
        self.volumes.iter().try_for_each(Volume::verify)
    }

    fn header(&self, ordinal: Ordinal) -> Option<&[u8]> {
        let (volume, place) = self.locate(ordinal)?;
        volume.header(place)
    }

    /// A sequence's volume, and its place there.
    #[inline]
    fn locate(&self, ordinal: Ordinal) -> Option<(&Volume, u64)> {
        let volume = self.starts.partition_point(|&start| start <= ordinal.0) - 1;
        Some((self.volumes.get(volume)?, ordinal.0 - self.starts[volume]))
    }
}
