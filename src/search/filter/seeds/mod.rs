//! The seeded filter, whose cost hardly grows with the query's length times the database's.
//!
//! A seed is a word of a target that scores high against some columns of the profile. A seed with
//! another one shortly before it on its diagonal is extended without gaps, as in BLAST (Altschul et
//! al. 1997). [`indexed`] looks the profile's words up in a stored index, and [`streamed`] looks the
//! database's words up among the profiles'. Both only propose seeds to [`SeedProfile::extend`], and
//! neither misses a seed that would be accepted, so their results are the same.

mod indexed;
mod profile;
mod streamed;
mod words;

pub(super) use self::indexed::search_block;
pub(super) use self::profile::{SeedProfile, UngappedHit};
pub(super) use self::streamed::WordTable;
