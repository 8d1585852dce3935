//! HMMER's jackhmmer, as AlphaFold and EVcouplings call it.

mod alignment;
mod calibration;
mod flags;
mod job;
mod model;
mod options;
mod outputs;
mod scale;
mod tables;
mod verdicts;

pub(crate) use self::flags::Args;
pub(crate) use self::job::run;
use self::verdicts::Verdicts;
use crate::db::Database;
use crate::search::Hit;
use crate::sequence::Sequence;

/// One query's reported hits, best first.
#[derive(Clone, Copy)]
struct Results<'a> {
    pub query: &'a Sequence,
    pub hits: &'a [Hit],
    pub verdicts: Verdicts,
    pub database: &'a Database,
}
