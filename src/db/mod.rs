//! Databases behind one type: our `.psdb` of sequences or profiles, FASTA, and BLAST's volumes.
//!
//! Start with `database/`, which holds every method of [`Database`]. Each module in this table uses
//! only the modules above it.
//!
//! | Module | Job |
//! |---|---|
//! | `interruption` | Cancelling a build from another thread |
//! | `progress` | Telling how far a build has come |
//! | `parallel` | Spreading a stream of work over threads, in bounded memory |
//! | `disk/` | Mapped files, the memory for them, external sorting, and NCBI's search path |
//! | `ids/` | Sequence ids, deflines and taxonomy |
//! | `select/` | The conditions that choose a subset, and the list files that state them |
//! | `grouping/` | Clustering similar sequences under representatives |
//! | `store/` | The storage formats: `.psdb`, which is read and written, and BLAST's, which is read |
//! | `index/` | The lists of windows and samples that seeds and copies are found by, and the file that stores them |
//! | `database/` | Opening a [`Database`], reading it, and taking subsets of it |
//! | `inputs` | Reading the inputs of a build |
//! | `build` | Writing a database, a library or a seed index to a file |
//! | `exercise` | Entry points for fuzzers and damage tests |

mod build;
mod database;
mod disk;
#[cfg(any(test, fuzzing))]
pub(crate) mod exercise;
mod grouping;
mod ids;
mod index;
mod inputs;
pub(crate) mod interruption;
mod parallel;
pub(crate) mod progress;
mod select;
mod store;

pub(crate) use self::build::{add_index, make, save, save_library};
pub(crate) use self::database::{Database, Needs, Stretch};
pub(crate) use self::ids::{
    defline::Defline, profile_names::ProfileNames, seq_id, taxonomy::Species,
};
pub(crate) use self::index::{
    Block, BlockBuilder, Gatherer, Lists, MIN_RESIDUES_TO_SEED, Representatives, SAMPLE_STRIDE,
    Sample, windows,
};
pub(crate) use self::store::columns::{
    Calibration, ColumnType, Derived, LibraryEntry, Linkable, Links, Rounded, ScoredColumn,
    SourceColumn, StoredProfile,
};
pub(crate) use self::store::{identity::Identity, record::Record, source::BadRecords};
#[cfg(feature = "cli")]
pub(crate) use self::{
    build::make_indexed,
    disk::search_path::find_file,
    ids::taxonomy,
    select::{Restriction, Sense, lists},
};
