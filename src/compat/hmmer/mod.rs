//! A round's hits in jackhmmer's files.

mod alignment;
pub(crate) mod options;
pub(crate) mod outputs;
mod tables;

use self::options::Verdicts;
use crate::db::Database;
use crate::search::Hit;
use crate::sequence::Sequence;

/// One query's reported hits, best first.
#[derive(Clone, Copy)]
pub(crate) struct Results<'a> {
    pub query: &'a Sequence,
    pub hits: &'a [Hit],
    pub verdicts: Verdicts,
    pub database: &'a Database,
}
