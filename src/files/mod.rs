//! Reading and writing files safely.

mod atomic;
mod decompress;
mod ids;
mod inputs;
mod lock;
mod messages;
#[cfg(feature = "cli")]
mod output;
mod read_ahead;
#[cfg(feature = "cli")]
mod stems;
mod text;
mod unicode;

use std::path::{Path, PathBuf};

pub(crate) use atomic::AtomicFile;
#[cfg(feature = "serve")]
pub(crate) use decompress::read_decompressed;
pub(crate) use ids::listed_ids;
pub(crate) use inputs::{Inputs, refuse_overwriting};
pub(crate) use messages::{printable, warn};
pub(crate) use text::Text;
#[cfg(feature = "cli")]
pub(crate) use {
    ids::read_ids,
    inputs::refuse_shared_stdin,
    lock::{LockedFile, most_locks, remove_locked_files},
    output::{Output, write_atomically},
    stems::FileStems,
};

/// Unlike `Path::with_extension`, this keeps the `.00` of `nr.00`.
pub(crate) fn with_suffix(name: &Path, suffix: &str) -> PathBuf {
    let mut path = name.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}
