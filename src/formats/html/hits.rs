//! The data of the hit table.

use std::collections::BTreeMap;

use serde::Serialize;

use super::SearchResults;
use super::document::shortened;
use super::overview::round_class;
use crate::alphabet::Residue;
use crate::formats::accessions::url;
use crate::formats::numbers::scientific;
use crate::matrix::Matrix;
use crate::search::{Hit, Hsp};
use crate::sequence::description_of;

#[derive(Serialize)]
pub(super) struct Row {
    id: String,
    /// The id as an exclusion list needs it, where `id` has shortened it.
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    url: Option<String>,
    /// Whether the run that this one updates lacked it.
    #[serde(skip_serializing_if = "Option::is_none")]
    new: Option<bool>,
    description: String,
    length: usize,
    /// The round that first included it; 0 if none did.
    round: u32,
    /// Its E-value in that round.
    entered: Option<String>,
    colour: String,
    included: bool,
    /// Whether the user has decided on its inclusion.
    forced: bool,
    alignments: Vec<Aligned>,
}

#[derive(Serialize)]
struct Aligned {
    /// Rounded text, so that a page's bytes do not depend on the last bits of a logarithm.
    evalue: String,
    bits: String,
    identities: usize,
    /// First and last positions, counted from 1.
    query: [usize; 2],
    target: [usize; 2],
    /// As in A3M: lower case is inserted, `-` deleted. An inserted stop is `.`.
    letters: String,
}

impl Row {
    pub(super) fn new(hit: &Hit, results: &SearchResults) -> Self {
        let SearchResults {
            database, settings, ..
        } = results;
        let steering = &settings.steering;
        let query = &results.state.profile.query.residues;
        let target = database.residues(hit.ordinal);
        let (id, round) = (database.id(hit.ordinal), hit.discovery.map(|it| it.round));
        let title = database.title(hit.ordinal);
        // A library's hits enter no profile, so round 1's colour marks those that are assigned.
        let is_assigned = database.is_library() && hit.hsps.iter().any(Hsp::is_assigned);
        Self {
            forced: steering.include.contains(&id) || steering.exclude.contains(&id),
            id: shortened(&id),
            url: url(&id),
            exact: Some(id).filter(|id| shortened(id) != *id),
            new: hit.is_new,
            description: shortened(description_of(&title)),
            length: target.len(),
            round: round.unwrap_or(0),
            entered: hit
                .discovery
                .and_then(|it| Some(scientific(it.evalue?.0, 2))),
            colour: round_class(round.or(is_assigned.then_some(1))),
            included: hit.included,
            alignments: (hit.hsps.iter().map(|hsp| Aligned::new(hsp, query, target))).collect(),
        }
    }
}

impl Aligned {
    fn new(hsp: &Hsp, query: &[Residue], target: &[Residue]) -> Self {
        let alignment = &hsp.alignment;
        let letters = alignment.pairs().map(|pair| {
            let letter = pair.target.map_or(Residue::GAP, |at| target[at]).letter();
            match (pair.query, letter) {
                (Some(_), _) => letter,
                (None, '*' | '-') => '.',
                (None, _) => letter.to_ascii_lowercase(),
            }
        });
        Self {
            evalue: scientific(hsp.evalue.0, 2),
            bits: format!("{:.1}", hsp.bits.0),
            identities: alignment.identities(query, target),
            query: [alignment.query.start + 1, alignment.query.end],
            target: [alignment.target.start + 1, alignment.target.end],
            letters: letters.collect(),
        }
    }
}

/// For each letter, those that it scores above zero with.
pub(super) fn similar_letters(matrix: &Matrix) -> BTreeMap<char, String> {
    let similar = |a| Residue::all().filter(move |&b| matrix.score(a, b) > 0);
    Residue::all()
        .map(|a| (a.letter(), similar(a).map(Residue::letter).collect()))
        .collect()
}
