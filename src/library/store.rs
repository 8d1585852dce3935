//! Making a library, and reading the profiles of one.

use std::path::Path;
use std::sync::LazyLock;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::model::Model;
use super::tuning::FITTED;
use super::{columns, links, types};
use crate::db::{
    Database, Derived, LibraryEntry, ProfileNames, SourceColumn, StoredProfile, save_library,
};
use crate::error::Result;
use crate::files::warn;
use crate::matrix::Matrix;
use crate::profile::FrequencyProfile;
use crate::sequence::Sequence;
use crate::simd::Backend;
use crate::units::Ordinal;

/// Raised by any change to the code that [`derive()`] runs.
const REVISION: u32 = 1;

/// The profiles that are made at once. Each may hold an open file, of which some systems allow 256.
const BATCH: usize = 128;

/// A hash of all that [`derive()`] depends on.
static STAMP: LazyLock<u64> = LazyLock::new(|| {
    let parts = (
        REVISION,
        &FITTED.columns,
        types::TYPES_FILE,
        types::DECOYS_FILE,
    );
    xxh3_64(&serde_json::to_vec(&parts).expect("plain data"))
});

/// What a library keeps of a profile, whatever the method.
pub(crate) struct ProfileSource {
    pub sequence: Sequence,
    pub names: ProfileNames,
    columns: Vec<SourceColumn>,
}

impl ProfileSource {
    /// `matrix` stands in where a position has no data.
    pub(crate) fn new(profile: &FrequencyProfile, matrix: &Matrix) -> Self {
        Self {
            sequence: profile.query.clone(),
            names: ProfileNames::of_title(&profile.query.title),
            columns: columns::sources(profile, matrix),
        }
    }

    /// A profile of a library that has been verified.
    pub(crate) fn stored(library: &Database, ordinal: Ordinal) -> Self {
        Self {
            sequence: Sequence::new(
                library.title(ordinal).into_owned(),
                library.residues(ordinal).to_vec(),
            ),
            names: library.names(ordinal),
            columns: library.profile(ordinal).sources.to_vec(),
        }
    }
}

/// Calibrates and links the profiles that `finish` makes of `inputs`, and writes them as a library that
/// replaces `output` once it is whole. `finish` runs on every thread.
pub(crate) fn make_library<T: Send>(
    mut inputs: impl Iterator<Item = Result<T>>,
    finish: impl Fn(T) -> Result<Option<ProfileSource>> + Sync,
    output: &Path,
) -> Result<Database> {
    let backend = Backend::selected()?;
    let entry = |profile: ProfileSource| LibraryEntry {
        derived: derive(backend, &profile.columns),
        sequence: profile.sequence,
        names: profile.names,
        sources: profile.columns,
    };
    let batches = std::iter::from_fn(move || {
        let batch = Vec::from_iter(inputs.by_ref().take(BATCH));
        let is_over = batch.is_empty();
        let batch = batch.into_par_iter().with_max_len(1);
        let entries =
            batch.filter_map(|input| Some(input.and_then(&finish).transpose()?.map(entry)));
        (!is_over).then(|| entries.collect::<Vec<_>>())
    });
    let link = |profiles: &[_], stage: &_| links::find(backend, profiles, stage);
    save_library(batches.flatten(), *STAMP, link, output)
}

fn derive(backend: Backend, sources: &[SourceColumn]) -> Derived {
    let columns = columns::scored(sources);
    Derived {
        types: columns.iter().map(types::nearest).collect(),
        calibration: Model::new(backend, &columns).calibration,
        columns,
    }
}

/// A library's profiles, as this version of the method scores them.
pub(crate) struct Library {
    pub(super) database: Database,
    pub(super) backend: Backend,
    /// The derived sections, made anew if another version wrote those in the file.
    renewed: Option<Vec<Derived>>,
}

impl Library {
    /// The profiles of a database, if it has any.
    pub(crate) fn of(database: &Database, backend: Backend) -> Option<Self> {
        let renewed = (database.stamp()? != *STAMP).then(|| {
            warn(format_args!(
                "{0}: another version of psifer calibrated this library, so each run does it again; \
                 `psifer makedb --profiles {0} -o NEW.psdb` does it once",
                database.name()
            ));
            let ordinals = (0..database.len()).into_par_iter().map(Ordinal);
            let derived = ordinals.map(|target| derive(backend, database.profile(target).sources));
            derived.collect()
        });
        Some(Self {
            database: database.clone(),
            backend,
            renewed,
        })
    }

    pub(super) fn profile(&self, ordinal: Ordinal) -> StoredProfile<'_> {
        let stored = self.database.profile(ordinal);
        match self.renewed.as_ref().map(|all| &all[ordinal.0 as usize]) {
            None => stored,
            Some(derived) => StoredProfile {
                columns: &derived.columns,
                types: &derived.types,
                calibration: derived.calibration,
                ..stored
            },
        }
    }
}
