//! Sequences and stretches of them, by id.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::Database;
use crate::db::select::{Restriction, Sense, key, keys};
use crate::error::{Error, Result};
use crate::sequence::{Sequence, parse_range, stretch_id, stretch_title};
use crate::units::Ordinal;

type ByKey = HashMap<String, BTreeSet<Ordinal>>;

impl Database {
    /// What each request names, in one pass over the titles. A request is an id in any form that
    /// [`Restriction::ids`] takes, or `ID/START-END`. An id that several sequences have gives all.
    pub(crate) fn fetch<'a>(
        &'a self,
        requests: &'a [impl AsRef<str>],
    ) -> impl Iterator<Item = Result<Vec<Sequence>>> {
        let requests = requests.iter().map(|it| it.as_ref().trim());
        let stems = (requests.clone()).filter_map(|it| Some(split(it)?.0));
        let mut by_key = ByKey::new();
        for ordinal in self.admitted(&Restriction::ids(
            requests.clone().chain(stems),
            Sense::Only,
        )) {
            for key in self.defline(ordinal).entries().flat_map(keys) {
                by_key.entry(key).or_default().insert(ordinal);
            }
        }
        by_key.remove("");
        requests.map(move |request| self.answer(request, &by_key))
    }

    fn answer(&self, request: &str, by_key: &ByKey) -> Result<Vec<Sequence>> {
        let fault = |cause: String| Error::input(cause).in_file(&self.name);
        // A database of domains has ids that look like stretches, so the whole request comes first.
        let (id, range) = match split(request).filter(|_| !by_key.contains_key(&key(request))) {
            Some((id, range)) => (id, Some(range)),
            None => (request, None),
        };
        let missing = || fault(format!("no sequence has the id {id:.80}"));
        let named = by_key.get(&key(id)).ok_or_else(missing)?;
        // The chains of a structure may differ in case alone.
        let has_exact = named.iter().any(|&ordinal| self.id(ordinal) == id);
        let named = (named.iter().copied()).filter(|&ordinal| !has_exact || self.id(ordinal) == id);
        let sequence = |ordinal| {
            let (title, residues) = (self.title(ordinal), self.residues(ordinal));
            let Some(range) = &range else {
                return Ok(Sequence::new(title.into_owned(), residues.to_vec()));
            };
            let stretch = residues.get(range.clone()).ok_or_else(|| {
                let request = stretch_id(&format!("{id:.80}"), range);
                fault(format!(
                    "{request} goes past the sequence's end at {}",
                    residues.len()
                ))
            })?;
            Ok(Sequence::new(
                stretch_title(&title, range),
                stretch.to_vec(),
            ))
        };
        named.map(sequence).collect()
    }
}

fn split(request: &str) -> Option<(&str, Range<usize>)> {
    let (id, range) = request.rsplit_once('/')?;
    Some((id, parse_range(range).ok()?))
}
