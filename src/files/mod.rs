//! Reading and writing files safely.

mod claim;
mod decompress;
mod messages;
mod names;
mod output;
mod text;
mod unicode;

pub(crate) use claim::{Claim, abandon_claims};
pub(crate) use messages::{Progress, complain, inform, printable, set_quiet, warn};
pub(crate) use names::{FileStems, file_stem};
pub(crate) use output::{AtomicFile, Output, refuse_overwriting, write_atomically};
pub(crate) use text::Text;
