//! A query's search, saved between two rounds.

use std::io::Write;
use std::path::Path;

use super::output;
use super::profile::Profile;
use crate::error::{Error, Result};
use crate::files::Text;
use crate::{search, settings};

/// One query's search between two rounds, with its settings: what a `.ckpt` file holds.
///
/// [`crate::IterativeSearch::checkpoint`] makes one, and [`crate::Search::resume`] continues it.
#[derive(Clone, Debug)]
pub struct Checkpoint(pub(super) search::CheckpointData);

impl Checkpoint {
    /// Reads a file that this or any earlier release has written.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        search::CheckpointData::read(Text::open(path.as_ref())?).map(Self)
    }

    /// As [`Self::load`], for a file's bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        search::CheckpointData::read(Text::from_bytes("checkpoint", bytes.into())?).map(Self)
    }

    /// A checkpoint that holds a profile alone, as `psifer profile` writes. It cannot be resumed.
    pub fn from_profile(profile: &Profile) -> Self {
        let settings = settings::SearchSettings::new(
            profile.scoring.clone(),
            settings::MethodSettings::Forward,
        );
        Self(search::CheckpointData::of_profile(
            profile.inner.clone(),
            settings,
        ))
    }

    /// The same search before its first round, to be resumed in a new release of the database, as
    /// `--update` does. It keeps its settings, its steering and its number of rounds, and sets
    /// [`crate::Hit::new`].
    pub fn for_update(&self) -> Result<Self> {
        self.0.for_update().map(Self)
    }

    /// Writes the bytes of a `.ckpt` file.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        self.0.write(&mut out).map_err(Error::output)
    }

    /// Replaces the file `path` atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::replace(path.as_ref(), |out| self.write(out))
    }

    /// How many rounds are finished.
    pub fn rounds(&self) -> u32 {
        self.0.state.history.len() as u32
    }

    /// The profile that the next round searches with.
    pub fn profile(&self) -> Profile {
        Profile::of_checkpoint(&self.0)
    }
}
