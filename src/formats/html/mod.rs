//! Pages for the browser, and the sequence logo.
//!
//! A page needs no other file. Its figures are plain SVG; its table is data, of which a script
//! shows a screenful at a time. Users' text enters through `escape::xml` or [`document::data`].

mod document;
mod domains;
mod entry;
mod glyphs;
mod heat_map;
mod hits;
#[cfg(feature = "cli")]
mod index;
mod logo;
mod overview;
mod page;
mod rounds;
mod strip;

pub(crate) use logo::write_logo;
pub(crate) use page::write_page;
#[cfg(feature = "cli")]
pub(crate) use {
    entry::Entry,
    index::{is_index, write_index},
};

use crate::db::Database;
use crate::search::{CheckpointData, Round, State};
use crate::settings::SearchSettings;

/// What a search has found for one query, besides its profile.
pub(crate) struct SearchResults<'a> {
    pub state: &'a State,
    /// The last round.
    pub round: &'a Round,
    pub database: &'a Database,
    pub settings: &'a SearchSettings,
}

impl<'a> SearchResults<'a> {
    pub(crate) fn new(
        checkpoint: &'a CheckpointData,
        round: &'a Round,
        database: &'a Database,
    ) -> Self {
        Self {
            state: &checkpoint.state,
            round,
            database,
            settings: &checkpoint.settings,
        }
    }
}
