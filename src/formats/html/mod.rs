//! Pages for the browser, and the sequence logo.
//!
//! A page needs no other file. Its figures are plain SVG; its table is data, of which a script
//! shows a screenful at a time. Users' text enters through `escape::xml` or [`document::data`].

mod document;
mod glyphs;
mod hits;
mod index;
mod logo;
mod overview;
mod page;
mod strip;

pub(crate) use index::{Entry, is_index, write_index};
pub(crate) use logo::write_logo;
pub(crate) use page::write_page;

use crate::db::Database;
use crate::search::{Hit, Round, State, Steering};

/// What a search has found for one query, besides its profile.
pub(crate) struct Findings<'a> {
    pub state: &'a State,
    /// The last round.
    pub round: &'a Round,
    pub database: &'a Database,
    pub steering: &'a Steering,
    /// Labelled values.
    pub settings: Vec<(&'static str, String)>,
}

impl Findings<'_> {
    /// The round that first included a hit, if any did.
    fn discovery(&self, hit: &Hit) -> Option<u32> {
        self.state.discovered.get(&hit.ordinal).copied()
    }
}
