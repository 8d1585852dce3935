//! How many queries share a pass.

use super::query::Query;
use crate::db::Database;

/// What keeps four threads busy, and fills the vectors of their seeds.
const QUERIES: usize = 128;
const COLUMNS: usize = 48_000;

/// Each pass lays a library's profiles out anew, and its queries take little memory.
const LIBRARY_SCALE: usize = 3;

/// About the most memory that a query takes for each of its positions, unless its family is huge.
const COLUMN_BYTES: u64 = 12_000;

/// The size of a batch that shares a pass well. A larger one would only take more memory.
#[derive(Clone, Copy)]
pub(crate) struct Capacity {
    pub queries: usize,
    /// The summed length of the queries.
    pub columns: usize,
}

impl Capacity {
    /// For rayon's current thread pool. If every round must read the database from the disk, a batch
    /// is as large as the memory allows.
    pub(crate) fn of(database: &Database) -> Self {
        let scale = if database.is_library() {
            LIBRARY_SCALE
        } else {
            1
        };
        let by_threads = scale * COLUMNS * rayon::current_num_threads().div_ceil(4);
        let by_memory = (database.room_for_batch()).map(|bytes| (bytes / COLUMN_BYTES) as usize);
        let columns = by_memory.map_or(by_threads, |columns| columns.max(COLUMNS));
        Self {
            queries: columns * QUERIES / COLUMNS,
            columns,
        }
    }

    /// How many of the first queries it takes to fill a batch, if they do.
    pub(crate) fn filled_by<'a>(self, queries: impl Iterator<Item = &'a Query>) -> Option<usize> {
        let (mut count, mut columns) = (0, 0);
        for query in queries {
            count += 1;
            columns += query.checkpoint.state.profile.columns.len();
            if count >= self.queries || columns >= self.columns {
                return Some(count);
            }
        }
        None
    }
}
