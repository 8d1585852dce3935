//! NCBI's taxonomy: the taxa of sequences, their descent and their names.

mod names;
mod taxa;
pub(super) mod taxdb;
pub(super) mod taxdump;
mod title;

pub(super) use self::names::TaxonNames;
pub(crate) use self::taxa::Taxa;
pub(super) use self::title::taxid_in;
