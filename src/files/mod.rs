//! Reading and writing files safely.

mod claim;
mod decompress;
mod inputs;
mod messages;
mod names;
mod output;
mod text;
mod unicode;

pub(crate) use claim::{Claim, abandon_claims};
pub(crate) use inputs::{Inputs, refuse_overwriting};
pub(crate) use messages::{Progress, complain, inform, printable, set_quiet, silently, warn};
pub(crate) use names::{FileStems, with_suffix};
pub(crate) use output::{AtomicFile, Output, write_atomically};
pub(crate) use text::Text;
