//! The limits that have cut a round's result. None may do so in silence.

use super::filter::MAX_CANDIDATES;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cuts {
    /// Whether the filters passed more targets than a round keeps.
    pub candidates: bool,
    /// The depth, if it has kept any relative from the profile.
    pub depth: Option<usize>,
    /// The report, if it has no room for all the hits that are good enough.
    pub hits: Option<Shortened>,
}

/// A list of hits that a limit has cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shortened {
    pub kept: usize,
    /// Candidates that were never scored are not among them.
    pub found: usize,
}

impl Shortened {
    pub(crate) fn to(kept: usize, found: usize) -> Option<Self> {
        (found > kept).then_some(Self { kept, found })
    }
}

impl Cuts {
    /// What the user must know of the limit that no flag sets.
    pub(crate) fn warning(self) -> Option<String> {
        self.candidates.then(|| {
            format!(
                "over {MAX_CANDIDATES} targets passed the filters, so some were dropped from the \
                 most crowded parts of the query and levels of score"
            )
        })
    }

    /// A remark for each limit that the user can raise.
    pub(crate) fn remarks(self) -> impl Iterator<Item = String> {
        let depth = (self.depth).map(|depth| {
            format!("the profile's maximum depth of {depth} leaves some relatives out")
        });
        let hits = self.hits.map(|Shortened { kept, .. }| {
            format!("the report's maximum of {kept} hits leaves some out")
        });
        depth.into_iter().chain(hits)
    }
}
